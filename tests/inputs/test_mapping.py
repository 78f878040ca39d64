"""`columns`, `values` and `where`, other headers, and advice that is safe to follow."""

import pytest
import yaml
from dialects import xlsx

from sealamprey import api

PLOTS = "Name,Size,Active,Zone\na,1,Yes,007\nb,2,No,7\nc,lots,Maybe,\n"
MAPPED = {"path": PLOTS, "columns": {"plot": "name", "area_ha": "Size"}}


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"active": "yes"}, ["a"]),
        ({"Active": False}, ["b"]),
        ({"Active": ["Yes", "No"]}, ["a", "b"]),
        ({"Active": ["Yes", "No"], "Zone": "007"}, ["a"]),
        ({"Zone": 7}, ["b"]),
    ],
)
def test_where_keeps_its_rows_and_accounts_for_the_rest(read, where, kept):
    reading = read(plots=MAPPED | {"where": where, "values": {"region": "1.030"}})
    assert reading["plots"]["plot"].tolist() == kept
    assert set(reading["plots"]["region"]) == {"1.030"}
    assert reading.counts("plots") == (3, len(kept), 3 - len(kept))
    assert reading.problems("warning").empty


@pytest.mark.parametrize(
    ("entry", "words", "remedy"),
    [
        ({"where": {"Activ": "Yes"}}, "`where` names this header", "Did you mean 'Active'?"),
        ({"where": {"Active": "Yess"}}, "keeps no row", "Did you mean 'Yes'?"),
        ({"where": {"Active": ["Yes", "Noo"]}}, "a value that no row has", "Did you mean 'No'?"),
        ({"where": {"Active": "Yes", "Name": "b"}}, "keeps no row", "list both"),
        ({"columns": {"plot": "Name", "area_ha": "Sise"}}, "`columns` names", "'Size'?"),
        ({"columns": {"Name": "plot"}}, "no column of plots", "{plot: Name}"),
        ({"values": {"year": "99"}, "where": {"Name": "a"}}, "`values`", "four digits"),
    ],
)
def test_a_mapping_that_does_not_fit_is_one_clear_error(read, entry, words, remedy):
    text = PLOTS.replace("lots", "3")
    error = read(plots=MAPPED | {"path": text} | entry).only("error")
    assert words in error["message"]
    assert remedy in error["remedy"]


def test_where_points_out_a_misspelling_that_it_leaves_out(read):
    text = "plot,area_ha,kind\na,1,Sea lamprey\nb,1,Sea lampry\nc,1,Silver lamprey\n"
    reading = read(plots={"path": text, "where": {"kind": "sea lamprey"}})
    assert reading.only("warning", "much like")["value"] == "Sea lampry"


def test_values_and_where_meet_workbooks_and_decimal_commas(read):
    book = xlsx([["code", "plot", "area_ha"], [1.03, "a", 1], [2.0, "b", 2]])
    assert read(plots={"path": book, "where": {"code": "1.030"}})["plots"]["plot"].tolist() == ["a"]
    entry = {"path": "year;proportion_female\n2020;0,4\n", "values": {"weight_g": 250.5}}
    assert read(spawner_biology=entry)["spawner_biology"]["weight_g"].tolist() == [250.5]


def test_a_mapped_header_loses_its_usual_meaning_and_can_serve_twice(read):
    reading = read(
        trap_catches={
            "path": "stream,year,week,caught,marked\nA,2021,1,50,20\n",
            "columns": {"unmarked": "caught"},
        },
        recaptures={
            "path": "stream,year,week,n\nA,2021,1,4\n",
            "columns": {"release_week": "week", "recovery_week": "week", "recaptured": "n"},
        },
    )
    assert reading["trap_catches"]["caught"].tolist() == [54]


def test_a_commission_layout_can_be_mapped(read):
    text = "lscode,trapcatch,PE,kind\n3.01,50,200,real\n3.02,1,2,test\n"
    entry = {"columns": {"estimate": "PE"}, "values": {"year": 2020}, "where": {"kind": "real"}}
    table = read(stream_estimates={"path": text} | entry)["stream_estimates"]
    columns = ["lake", "stream", "year", "estimate"]
    assert table[columns].to_numpy().tolist() == [["Huron", "3.010", 2020, 200]]


def test_detections_can_be_mapped(read):
    text = "fish,when,glatos_array,transmitter_id,receiver_sn,species\n"
    text += "x,never,DCK,9,1,walleye\n"
    text += "".join(f"a,2012-05-10 06:{m}:00,DCK,1,1,O'Brien's\n" for m in (10, 20))
    entry = {
        "path": text,
        "columns": {"animal_id": "fish", "detection_timestamp_utc": "when"},
        "values": {"transmitter_codespace": "A'69"},
        "where": {"species": "o'brien's"},
    }
    reading = read(detections=entry)
    assert reading["detections"][["animal_id", "detections"]].to_numpy().tolist() == [["a", 2]]
    assert reading.counts("detections") == (3, 2, 1)
    assert (
        read(detections=entry | {"where": {"species": "eel"}}).only("error", "keeps no row").any()
    )
    assert read(detections=entry | {"where": {"species": "walleye"}}).only("error")["row"] == 2


@pytest.mark.parametrize("stock", ["spawners", "SSB"])
def test_common_headers_are_known(read, stock):
    reading = read(stock_recruit=f"Brood Year,{stock},recruits\n2001,200,896\n")
    assert reading["stock_recruit"].loc[0, ["year", "stock"]].tolist() == [2001, 200]
    assert reading.problems("warning").empty


def test_another_header_never_spoils_a_file_that_is_sound_without_it(read):
    for years in (("2001", "2001"), ("2001/02", "2002/03")):
        text = "brood_year,stock,spawners,recruits\n{},1,7,2\n{},3,7,4\n".format(*years)
        pairs = read(stock_recruit=text)["stock_recruit"]
        assert pairs["stock"].tolist() == [1, 3]
        assert pairs["year"].isna().all()


def test_the_line_to_paste_works(read):
    text = "visitTime,Fork: mm,n,stream\n2021-05-03T09:00:00Z,35,4,A\n"
    remedy = read(trap_catches=text).problems("error")["remedy"].iloc[0]
    entry = yaml.safe_load(remedy[remedy.index("columns: {") :])
    assert entry == {"columns": {"date": "visitTime", "caught": "n"}}
    assert read(trap_catches={"path": text} | entry)["trap_catches"]["caught"].tolist() == [4]
    errors = read(recaptures="stream,batch,visitTime,n\nA,1,2021-05-03,4\n").problems("error")
    assert len(errors) == 2
    assert errors["remedy"].str.endswith("{recaptured: n, recovery_date: visitTime}").all()


@pytest.mark.parametrize(
    ("table", "text", "unsafe"),
    [
        (
            "recaptures",
            "stream,year,releaseNo_ID,atCaptureRun,recovery_week,n\nA,2021,1,Spring,2,12\n",
            ["releaseNo_ID'?", "atCaptureRun'?"],
        ),
        ("streams", "stream,watershed_mi2\nA,5\n", ["Did you mean"]),
        ("streams", "stream,watershed\nA,Upper basin\n", ["Did you mean"]),
        ("trap_catches", "stream,year,week,caught,temperature_f\nA,2021,1,5,39\n", ["If it is,"]),
    ],
)
def test_no_header_is_proposed_against_its_contents_or_unit(read, table, text, unsafe):
    advice = " ".join(read(**{table: text}).checks["remedy"])
    assert not any(words in advice for words in unsafe)


def test_rows_that_differ_in_an_ignored_column_are_no_exact_repeats(read):
    head = "feeding_year,stage,released,{}\n"
    rows = "2000,parasitic,50,{}\n2000,parasitic,50,{}\n"
    reading = read(tag_releases=head.format("site") + rows.format("north", "south"))
    assert reading["tag_releases"]["released"].tolist() == [100]
    assert reading.counts("tag_releases") == (2, 2, 0)
    assert reading.only("warning", "added up")["detail"].endswith("another site")
    reading = read(tag_releases=head.format("row") + rows.format(1, 2))
    assert reading["tag_releases"]["released"].tolist() == [50]

    for tables in (
        {"streams": "stream,watershed_km2,county\nA,5,x\nA,5,y\n"},
        {"plots": "plot,area_ha,side\n1,5,x\n1,5,y\n"},
    ):
        assert "exact repeat" not in read(**tables).only("warning")["message"]
    reading = read(
        larval_samples="year,sample,catch\n2010,a,1\n",
        larval_lengths="year,sample,length_mm,vial\n2010,a,50,x\n2010,a,50,y\n",
    )
    assert len(reading["larval_lengths"]) == 2


def test_the_library_takes_the_same_entries(tmp_path):
    (tmp_path / "catch.csv").write_text("day,n\n2021-12-29,4\n2022-01-05,6\n")
    entry = {
        "path": tmp_path / "catch.csv",
        "columns": {"date": "day", "caught": "n"},
        "values": {"stream": "A", "marked": 9},
    }
    with pytest.warns(UserWarning, match="season_start_month|more were marked"):
        api.read_tables(trap_catches=[entry])
    tables = api.read_tables(trap_catches=entry, season_start_month=10, marked_at="elsewhere")
    assert tables["trap_catches"][["year", "week"]].to_numpy().tolist() == [[2022, 52], [2022, 1]]
    for wrong in ({"season_start_month": 13}, {"plots": {"sheet": "A"}}):
        with pytest.raises(ValueError, match=r"season_start_month|path"):
            api.read_tables(**wrong)
