"""The published Adult Index stands, and a new year goes out in the Commission's layouts."""

import pandas as pd
import pytest
from support import row

from sealamprey.adults.index import record
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.series import factor_cautions, with_targets, years_by_lakes
from sealamprey.adults.index.status import status
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.commission.adults import AdultYears, adult_files

CODES = ["4.001", "4.002", "4.003", "4.007", "4.009"]
HEADER = "lscode,year,trapcatch,PEmr,CVmr"
HISTORY = f"{HEADER},strname,indexContrib,indexContribCV,crew\n" + "".join(
    f"{code},{year},50,{200 + n},10,Creek {n},{200 + n},10,=A{n}\n"
    for year in range(1991, 1997)
    for n, code in enumerate(CODES)
)
NEW_YEAR = (
    f"{HEADER},Weather\n4.001,1997,50,300,10,wet\n4.002,1997,50,301,10,\n4.050,1997,7,NA,NA,\n"
)
#: Far from the sums of the streams, which are 1,010. It passes over 1993.
RECORD = "lake,year,index,ilo,ihi,i2pe\n" + "".join(
    f"4,{year},{index},{index - 500},{index + 500},1.45\n"
    for year, index in ((1991, 2000), (1992, 3000), (1994, 3000), (1995, 4000), (1996, 1000))
)


def index_of(study):
    reported = study.study.tables.get("stream_estimates")
    runs = None if reported is None else stream_runs(reported=reported)
    return adult_index(runs, reported, record=study.study.tables.get("index_history")), runs


def test_the_target_and_the_mean_come_from_the_record(read):
    index, _ = index_of(read(stream_estimates=[HISTORY, NEW_YEAR], index_history=RECORD))
    series = with_targets(index).query("method == 'commission'").set_index("year")
    assert series["origin"].tolist() == [*["record"] * 2, "recomputed", *["record"] * 3, ""]
    margin = 1.959964 * pd.Series([2000, 3000, 3000, 4000]).sem()
    assert series.loc[1997, ["target", "target_upper"]].tolist() == pytest.approx(
        [3000, 3000 + margin]
    )
    new = series.loc[1997]
    assert new["three_year_mean"] == pytest.approx((4000 + 1000 + new["estimate"]) / 3)
    assert series["years_in_mean"].isna().equals(series["three_year_mean"].isna())
    assert (series["years_in_mean"].min(), new["years_in_mean"]) == (2, 3)
    assert new["change"] == pytest.approx(new["estimate"] / 1000 - 1)
    assert series.loc[1996, ["lake_wide", "lake_wide_upper"]].tolist() == pytest.approx(
        [1450, 2175]
    )
    assert "1.45 in index_history, and 1.2 in 1997" in factor_cautions(with_targets(index))[0]
    assert factor_cautions(with_targets(index, "schaefer")) == []
    assert 1993 not in set(years_by_lakes(with_targets(index))["year"])
    assert record.note(index.index, ["Erie"]) == ""


def test_without_the_record_old_years_say_that_they_were_recomputed(read):
    index, _ = index_of(read(stream_estimates=[HISTORY, NEW_YEAR]))
    assert "List its AdultLakeThru" in record.note(index.index, ["Erie"])
    by_lake = years_by_lakes(with_targets(index))
    assert row(by_lake, quantity="index", year=1996).tolist()[2:] == [1010, "Erie recomputed"]


def test_the_record_alone_gives_a_status(read):
    index, _ = index_of(read(index_history=RECORD))
    latest = status(index).iloc[0]
    assert latest[["lake", "year", "target", "against_target"]].tolist() == [
        "Erie",
        1996,
        3000,
        "met",
    ]
    assert latest["sentence"].startswith(
        "Erie: the 1996 index is 1,000 (500 to 1,500); that is 75% below"
    )


def streams_file(study):
    index, runs = index_of(study)
    cells = study.study.as_written["stream_estimates"]
    years = AdultYears(
        with_targets(index),
        index.contributions,
        runs,
        study["stream_estimates"],
        stream_cells=cells,
    )
    return adult_files(years)[0].cells


def test_the_new_year_has_every_index_stream_and_keeps_other_columns(read):
    cells = streams_file(read(stream_estimates=[HISTORY, NEW_YEAR]))
    new = cells.query("year == '1997'").set_index("lscode")
    assert new.index.tolist() == [*CODES, "4.050"]
    assert new.loc["4.001", ["strname", "Weather", "crew"]].tolist() == ["Creek 0", "wet", "NA"]
    assert new.loc["4.009", ["trapcatch", "index"]].tolist() == ["NA", "TRUE"]
    assert float(new.loc["4.009", "indexContrib"]) == pytest.approx(204 * 1.5, rel=0.01)
    assert new.loc["4.050", ["index", "strcode", "indexContrib"]].tolist() == ["FALSE", "50", "NA"]
    assert cells["crew"][0] == "=A0"


def test_a_new_year_that_was_typed_into_the_history_is_filled_there(read):
    typed = HISTORY + "4.001,1997,50,300,10,,,,\n4.002,1997,50,301,10,,,,\n"
    cells = streams_file(read(stream_estimates=typed))
    assert cells.query("year == '1997'")["indexContrib"][:2].tolist() == ["300", "301"]
    assert len(cells) == 7 * len(CODES)


def test_a_corrected_estimate_under_an_old_contribution_is_pointed_out(read):
    corrected = HISTORY.replace("4.001,1996,50,200", "4.001,1996,50,900")
    assert read(stream_estimates=corrected).only("warning", "index keeps it")["row"] == 27
    assert read(stream_estimates=corrected, index_history=RECORD).problems("warning", "keeps").empty


@pytest.mark.parametrize(
    ("slip", "wanted"), [("50,300,0.1", "odd_cv"), ("50,30000,10", "odd_efficiency")]
)
def test_a_slip_in_a_new_run_reaches_both_methods_of_the_index(read, slip, wanted):
    study = read(stream_estimates=[HISTORY, NEW_YEAR.replace("50,300,10", slip)])
    assert set(index_of(study)[0].index.query("year == 1997")["status"]) == {wanted}


def test_a_wild_run_of_an_earlier_year_draws_a_warning(read):
    runs = "".join(f"A,{2000 + n},400,{run},10\n" for n, run in enumerate([900, 95_000, 1100, 980]))
    reading = read(stream_estimates="stream,year,catch,estimate,cv_percent\n" + runs)
    assert reading.only("warning", "usually means")["row"] == 3
