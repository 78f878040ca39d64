"""The Commission's layouts, on made-up rows and on the public files."""

import pytest
from dialects import xlsx
from support import Reading, adult_index_files, st_marys_files

CATCH = ["SAMPID", "GPSDATE", "BOAT", "SAMPLE", "LATITUDE", "LONGITUDE", "DEPTH", "HAB_TYPE"]
CATCH += ["SL_TOTAL", "NEW_NUMB", "inplot", "Region"]
NEW_YEAR = [
    CATCH,
    [101, "28/06/2022", 1, 1, 46.50, -84.3, 10, 1, 2, 20, 1, 1],
    [102, "05/07/2022", 1, 1, 46.51, -84.3, 10, 2, 0, 0, 0, 2],
    [201, "06/29/2022", 2, 3, 46.52, -84.3, -9999, 1, 1, 20, 1, 1],
    [202, "07/05/2022", 2, 1, 46.53, -84.3, 10, -9999, -9999, -9999, 0, 1],
    [203, "07/06/2022", 2, 1, 46.54, -84.3, 10, 1, 0, -9999, 0, 5],
]
HISTORY = "year,mm,dd,sampid,period,region,inbplot,new.numb,sample,sl.larv.n,sl.larv.adj\n"


def test_a_new_years_workbooks_stack_under_the_history(read):
    lengths = ["SampID", "Length", "Class"]
    reading = read(
        larval_samples=[HISTORY + "2021,7,1,101,-1,1,1,20,1,1,1.556\n", xlsx(NEW_YEAR)],
        larval_lengths=[
            "year,sampid,length\n2021,101,50\n",
            xlsx([lengths, [101, 61, "A"], [101, 140, "T"]]),
            xlsx([lengths, [201, 33, "a"]]),
        ],
    )
    samples = reading["larval_samples"]
    assert samples[["year", "sample", "date", "period", "plot", "adaptive"]].values.tolist() == [
        [2021, "101", "2021-07-01", "pre", "20", False],
        [2022, "101", "2022-06-28", "post", "20", False],
        [2022, "102", "2022-07-05", "post", "", False],
        [2022, "201", "2022-06-29", "post", "20", True],
        [2022, "203", "2022-07-06", "post", "", False],
    ]
    assert samples["depth_m"][1] == pytest.approx(3.048)
    assert reading["larval_lengths"].values.tolist() == [
        [2021, "101", 50, False],
        [2022, "101", 61, False],
        [2022, "101", 140, True],
        [2022, "201", 33, False],
    ]
    assert reading.only("warning")["row"] == 5


def test_the_plots_workbook_gives_plots_and_their_treatments(read):
    book = xlsx([["AREA", "Plot_09", "Treat_2022"], [5.5, 1, 1], [5.5, 1, 1], [8, 20, 0]])
    reading = read(plots=book, plot_treatments=book)
    assert reading["plots"][["plot", "area_ha"]].values.tolist() == [["1", 5.5], ["20", 8]]
    assert reading["plot_treatments"].values.tolist() == [[2022, "1"], [2022, "1"]]
    assert reading.problems("warning").empty


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("Region", 9, "a region outside 1 to 6"),
        ("inplot", 0, "disagrees with the plot number"),
        ("DEPTH", 90, "an extreme depth"),
        ("GPSDATE", "31/02/2022", "not a date"),
        ("LATITUDE", 46.5101, "within 30 m"),
    ],
)
def test_the_commissions_checks_of_a_survey(read, column, value, words):
    rows = [list(row) for row in NEW_YEAR[:4]]
    rows[1][CATCH.index(column)] = value
    assert 2 in set(read(larval_samples=xlsx(rows)).problems("warning", words)["row"])


def test_their_gear_correction_is_compared_with_ours(read):
    reading = read(
        larval_samples=HISTORY + "2021,7,1,1,1,1,1,20,1,1,2.5\n",
        larval_lengths="year,sampid,length\n2021,1,50\n",
    )
    assert reading.only("warning", "differs from ours")["detail"] == "ours is 1.5560"


def test_adult_files_keep_their_stream_codes_and_name_their_lakes(read):
    header = ["year", "lake", "lscode", "trapcatch", "PEmr", "CVmr"]
    reading = read(
        stream_estimates=[
            ",".join(header) + ",indexContrib,indexContribCV\n2020,3,3.010,10,50,9,50,-2\n",
            xlsx([header, [2021, 3, 3.01, 12, "NA", "NA"]]),
        ]
    )
    table = reading["stream_estimates"]
    assert table[["lake", "stream", "catch"]].values.tolist() == [
        ["Huron", "3.010", 10],
        ["Huron", "3.010", 12],
    ]
    assert table["index_cv_percent"].isna().all()
    absent = reading.problems("warning", "an index stream has nothing")["value"]
    assert absent.tolist() == ["3.016", "3.027", "3.032", "3.038", "3.999"]


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return Reading(tmp_path_factory.mktemp("survey"), **st_marys_files())


def test_every_real_fault_of_the_st_marys_files_is_reported_and_survived(survey):
    samples, lengths = survey["larval_samples"], survey["larval_lengths"]
    repeats = survey.problems("warning", "an exact repeat")
    assert repeats["count"].sum() == (samples["year"] == 2019).sum() > 0
    assert (lengths["year"] == 2019).sum() == 122
    assert survey.problems("warning", "listed more than once")["count"].sum() == 122
    assert survey.problems("warning", "both are set aside")["count"].sum() == 2
    assert survey.problems("warning", "the length has no sample")["count"].sum() == 7
    assert survey.problems("warning", "the larva was not measured")["count"].sum() == 32
    assert survey.only("warning", "shorter than any larva")["value"] == "3"
    assert survey.problems("warning", "the strata table has no row")["count"].sum() == 828
    # The 308th without a region is one of the two samples that share an id.
    assert survey.problems("warning", "the sample has no region")["count"].sum() == 307
    assert not {1997, 1998, 2020} & set(samples["year"])


def test_check_reads_the_six_public_files_as_they_are(empty):
    said = empty.study("public", stream_estimates=adult_index_files(), **st_marys_files())("check")
    assert "0 errors" in said.said
    assert len(said.said.splitlines()) < 60


def test_sites_that_were_not_sampled_are_set_aside(read):
    sites = [
        (1, ""),
        (3, "Type 3"),
        (3, "Too DEEP to sample"),
        (2, "too shallow"),
        (-9999, ""),
        (0, ""),
    ]
    rows = [
        [n, "28/06/2022", 1, 1, 46.5 + n / 100, -84.3, 10, habitat, 0, 0, 0, 1, comment]
        for n, (habitat, comment) in enumerate(sites, 1)
    ]
    reading = read(larval_samples=xlsx([[*CATCH, "COMMENT"], *rows]))
    assert reading["larval_samples"]["sample"].tolist() == ["1", "2"]
