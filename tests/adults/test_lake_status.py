"""Each lake's three metrics, from the Commission's files as they are."""

import numpy as np
import pandas as pd
import pytest
from dialects import xlsx
from scipy import stats
from support import row

from sealamprey.adults.status.metrics import lake_metrics
from sealamprey.adults.status.report_card import lake_status
from sealamprey.wounding.marking_rules import rules_table

RATES = [9.0, 7.5, 6.4, 4.6, 4.0]
TROUT = "year,cpe,wound\n" + "".join(
    f"{2010 + n},{cpe},{rate}\n"
    for n, (cpe, rate) in enumerate(zip([5, 7, 4, 6, 5], RATES, strict=True))
)


@pytest.fixture
def surveys(read, tmp_path):
    for lake in ("Superior", "Ontario"):
        (tmp_path / f"Trout{lake}.csv").write_text(TROUT)
    return read(trout_surveys=sorted(tmp_path.glob("Trout*.csv")))["trout_surveys"]


def status_of(surveys, marking=None, method="commission", chosen=None):
    rules = rules_table(surveys["lake"].unique(), chosen or {})
    metrics = lake_metrics(rules, None, surveys, marking, None, method)
    return lake_status(metrics, None).set_index(["lake", "metric"])


def test_means_targets_trends_and_years_of_spawning(surveys):
    status = status_of(surveys)
    columns = ["year", "target", "against_target", "direction", "status"]
    assert status.loc[("Superior", "marks"), columns].tolist() == [2014, 5, "met", "falling", "ok"]
    assert status.loc[("Ontario", "marks"), columns].tolist() == [2015, 2, "above", "falling", "ok"]
    assert status.loc[("Superior", "marks"), "trend"] == pytest.approx(
        stats.linregress(range(5), RATES).slope
    )
    trout = status.loc["Superior", "trout"]
    assert trout[["three_year_mean", "against_target", "direction"]].tolist() == [5, "", "unclear"]


def test_gaps_and_old_figures_show(surveys):
    gappy = surveys.assign(marks=surveys["marks"].mask(surveys["year"] == 2013))
    gappy["cpe"] = gappy["cpe"].mask(gappy["year"] > 2011)
    status = status_of(gappy).loc["Superior"]
    assert status["status"].to_dict() == {"marks": "years_missing", "trout": "years_missing"}
    assert "other figures reach 2014" in status.loc["trout", "sentence"]
    assert status.loc["marks", "three_year_mean"] == pytest.approx(5.2)


def test_an_earlier_mean_that_lacks_a_year_shows_it(surveys):
    gappy = surveys[surveys["year"] != 2012]
    metrics = lake_metrics(rules_table(["Superior", "Ontario"], {}), None, gappy)
    marks = metrics.query("lake == 'Superior' and metric == 'marks'").set_index("year")
    assert marks["years_in_mean"].dropna().to_dict() == {2011: 2, 2013: 2, 2014: 2}
    assert marks["years_in_mean"].isna().equals(marks["three_year_mean"].isna())


def test_the_trout_file_stands_and_submissions_add_the_new_year(surveys):
    marking = pd.DataFrame({"year": [2014, 2015] * 2, "estimate": [4.2, 7.0, 1, 2]})
    marking = marking.assign(lake="Superior", method=np.repeat(["commission", "recommended"], 2))
    marking["status"] = ["ok", "few_lifts", "ok", "ok"]
    theirs = status_of(surveys, marking).loc["Superior", "marks"]
    assert theirs[["three_year_mean", "status"]].tolist() == [pytest.approx(5.2), "few_lifts"]
    doubled = marking.assign(estimate=2 * marking["estimate"], status="ok")
    assert status_of(surveys, doubled).loc[("Superior", "marks"), "status"] == "sources_disagree"
    ours = status_of(surveys, marking, "recommended")["three_year_mean"]
    assert [ours["Superior", "marks"], ours["Ontario", "marks"]] == pytest.approx([1.5, 5])


def test_another_lake_or_limit_has_no_target_until_it_is_given(surveys):
    champlain = surveys.replace("Ontario", "Champlain")
    marks = status_of(champlain).loc["Champlain", "marks"]
    assert (marks["status"], marks["against_target"]) == ("assumed_rule", "")
    chosen = {"champlain": {"target": 25, "season": "autumn"}, "1": {"over_mm": 431}}
    status = status_of(champlain, chosen=chosen)
    assert status.loc[("Champlain", "marks"), ["year", "status"]].tolist() == [2015, "ok"]
    assert np.isnan(status.loc[("Superior", "marks"), "target"])


HEADER = ["Year", *["Field Days", "TFM (kg)", "Bayer (kg)"] * 3]
EFFORT = [2012, 100, 2000, 30, 400, 5000, "", 500, 7000, 30]


@pytest.mark.parametrize(
    "lakes",
    [
        ["", "Superior", "", "", "Lake Erie", "", "", "Total"],
        ["", "", "Superior", "", "", "Lake Erie", "", "", "TOTAL", ""],
        ["", *["Superior"] * 3, *["Lake Erie"] * 3, *["Total"] * 3],
    ],
)
@pytest.mark.parametrize("as_workbook", [False, True])
def test_the_control_table_with_its_row_of_lakes(read, tmp_path, lakes, as_workbook):
    rows = [["Control effort"], lakes, HEADER, EFFORT]
    file = "".join(",".join(map(str, cells)) + "\n" for cells in rows)
    if as_workbook:
        (file := tmp_path / "ControlTable.xlsx").write_bytes(xlsx(rows))
    reading = read(control_effort=file)
    effort = reading["control_effort"]
    assert effort.fillna(-1).to_numpy().tolist() == [
        ["Erie", 2012, 400, 5000, -1],
        ["Superior", 2012, 100, 2000, 30],
    ]
    assert (reading.counts("control_effort"), len(reading.problems("warning"))) == ((1, 1, 0), 0)
    metrics = lake_metrics(rules_table([], {}), effort=effort)
    assert row(metrics, lake="Superior", metric="tfm_kg")[["year", "field_year"]].tolist() == [
        2014,
        2012,
    ]


def test_slips_in_the_commissions_files(read):
    control = ",Erie,,,Total,,\n" + ",".join(HEADER[:7]) + "\n2012,1,2000,3,1,9000,3\n"
    assert (
        read(control_effort=control).only("warning", "not the sum")["column"] == "Total | TFM (kg)"
    )
    assert read(control_effort=control.partition("\n")[2]).study.has_errors
    noted = read(control_effort=control + "\nNote: 2012 is provisional\n")
    assert (len(noted["control_effort"]), noted.only("warning", "is a note")["row"]) == (1, 5)
    assert read(trout_surveys="year,cpe,wound\n2010,5,0.06\n").study.has_errors
    one_share = read(trout_surveys=TROUT + "2015,5,0.05\n")
    assert one_share.only("warning", "far below")["row"] == 7
    assert one_share["trout_surveys"]["marks"].count() == 5
    read(trout_surveys="year,cpe,wound,lo,hi\n2010,5,6,6,7\n").only("warning", "two limits")
