"""The Commission's year of adults: its histories to 2014 and the file of 2015 go in."""

import shutil
import subprocess

import pandas as pd
import pytest
from dialects import xlsx
from support import adult_index_files, public, row

from sealamprey.headlines import words

TROUT = "year,cpe,wound,lo,hi,wound.lower,wound.upper\n2012,9,6,8,10,5,7\n2013,8,4,7,9,3,5\n"
CONTROL = (
    ",Michigan,,,Total,,\nYear" + ",Field Days,TFM,Bayer" * 2 + "\n2012,900,8000,60,900,8000,60\n"
    "2011,700,5000,40,700,5000,40\n"
)


def as_text(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def submission():
    gear = [["LiftID", "Lake", "Year"], *([lift, "MI", 2014] for lift in range(1, 6))]
    fish = [[1 + n % 5, n, "Lake Trout", 600, 1 if n < 4 else ""] for n in range(200)]
    biodata = [["LiftID", "FishID", "SpeciesName", "Length(mm)", "A1-A3"], *fish]
    return xlsx(Gear=gear, Biodata=biodata)


@pytest.fixture(scope="session")
def year(built_once):
    def prepare(folder):
        folder.write("TroutMichigan.csv", TROUT)
        folder.write("ControlTable.csv", CONTROL)
        (folder / "wounds.xlsx").write_bytes(submission())
        folder.study(
            "lakes",
            stream_estimates=adult_index_files(),
            index_history=public("adult_index", "AdultLakeThru2014.csv"),
            trout_surveys="TroutMichigan.csv",
            control_effort="ControlTable.csv",
            trout_lifts="wounds.xlsx",
            trout_marks="wounds.xlsx",
        )

    public()
    return built_once("adult_year", prepare)


def test_a_published_year_keeps_its_index_and_interval(year):
    record = pd.read_csv(public("adult_index", "AdultLakeThru2014.csv"))
    record["lake"] = record["lake"].map({1: "Superior", 2: "Michigan", 3: "Huron"})
    both = record.merge(year.table("lakes", "adult_index").query("method == 'commission'"))
    assert (len(both), set(both["origin"])) == (77, {"record"})
    assert both[["estimate", "lower", "upper"]].to_numpy() == pytest.approx(
        both[["index", "ilo", "ihi"]].to_numpy()
    )


@pytest.mark.parametrize("name", ["AdultStreamThru", "AdultLakeThru"])
def test_old_rows_pass_through_unchanged(year, name):
    old = as_text(public("adult_index", f"{name}2014.csv"))
    ours = as_text(year / f"results/lakes/commission/{name}2015.csv")
    assert set(ours["year"][len(old) :]) == {"2015"}
    pd.testing.assert_frame_equal(ours.head(len(old))[list(old)], old)


def test_the_rows_of_2015(year):
    folder = year / "results/lakes/commission"
    lakes = pd.read_csv(folder / "AdultLakeThru2015.csv").query("year == 2015")
    wanted = [[14743.8, 14226.7, 15261.0], [14695, 13870.7, 15519.3], [23968, 22497.6, 25438.4]]
    assert lakes[["index", "ilo", "ihi"]].round(1).to_numpy().tolist() == wanted
    assert lakes["pehi"].tolist() == pytest.approx((lakes["ihi"] * [4.64, 1.89, 2.86]).tolist())
    targets = pd.read_csv(folder / "AdultTarget2015.csv")
    assert targets["targInd"].round().tolist() == [9664, 24874, 24113]
    streams = pd.read_csv(folder / "AdultStreamThru2015.csv").query("year == 2015")
    sums = streams.groupby("lake")["indexContrib"].sum()
    assert sums.tolist() == pytest.approx(lakes["index"].tolist())
    middle = row(streams, lscode=1.032)
    assert middle[["strname", "lat", "country", "trapcatch"]].tolist() == ["Middle", 46.69, "US", 1]
    assert middle["comments"].startswith("no recaptures")


def test_the_status_files_join_all_three_metrics_by_the_year_of_spawning(year):
    metrics = pd.read_csv(year / "results/lakes/commission/StatusMetrics.csv")
    michigan = metrics.query("lake == 2").set_index("spawner.year")
    columns = ["treat.year", "tfmkgai", "trout.year", "trout", "rate", "season"]
    assert michigan.loc[2014, columns].tolist() == [2012, 8000, 2013, 8, 4, "fall"]
    assert set(michigan["season"] + " " + michigan["wound.unit"]) == {"fall A1-A3"}
    assert (michigan["treat.year"] + 1).equals(michigan["trout.year"])
    assert michigan.loc[2013:2015, "tfmkgai.3mn"].fillna(0).tolist() == [0, 6500, 6500]
    assert michigan.loc[2015, ["rate", "rate.3mn", "index"]].tolist() == pytest.approx(
        [2, 4, 14695]
    )
    marks = row(year.table("lakes", "lake_status"), lake="Michigan", metric="marks")
    assert marks[["year", "target", "against_target"]].tolist() == [2015, 5, "met"]
    assert "Michigan trout, commission rate" in set(year.table("lakes", "wound_mortality")["group"])
    assert (year / "results/lakes/lake_pages.pdf").read_bytes().count(b"/Type /Page ") == 3


def test_where_traps_failed_the_estimate_lies_between_both_readings(year):
    status = row(year.table("lakes", "adult_status"), lake="Superior", method="recommended")
    theirs = row(year.table("lakes", "adult_status"), lake="Superior", method="commission")
    assert 1.5 * status["lower"] < status["estimate"] < theirs["estimate"] < status["upper"]
    summary = (year / "results/report.html").read_text(encoding="utf-8").partition("<figure")[0]
    assert "the trap may have failed" in summary
    assert summary.index(words.amount(status)) < summary.index("14,700")


def test_fed_back_in_our_files_give_the_same_results_and_files(year, empty):
    shutil.copytree(year / "results/lakes/commission", empty / "data")
    names = {
        "stream_estimates": "AdultStreamThru2015.csv",
        "index_history": "AdultLakeThru2015.csv",
    }
    empty.study("lakes", **{table: f"data/{name}" for table, name in names.items()})
    empty("run", "results/lakes/tables/adult_files.csv")
    for name in (*names.values(), "AdultTarget2015.csv"):
        again = empty / f"results/lakes/commission/{name}"
        pd.testing.assert_frame_equal(pd.read_csv(again), pd.read_csv(empty / f"data/{name}"))
    for name in ("adult_index", "adult_status"):
        tables = [folder.table("lakes", name).drop(columns="origin") for folder in (year, empty)]
        pd.testing.assert_frame_equal(*tables, rtol=1e-8)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_finds_the_columns_and_types_that_the_commissions_code_uses(year):
    script = """
    theirs <- read.csv(commandArgs(TRUE)[1])
    setwd(commandArgs(TRUE)[2])
    streams <- read.csv("AdultStreamThru2015.csv")
    filled <- colSums(!is.na(theirs)) > 0
    stopifnot(identical(names(streams), names(theirs)), sum(filled) == 17)
    stopifnot(identical(sapply(streams[filled], class), sapply(theirs[filled], class)))
    for (name in c("AdultLakeThru2015", "AdultTarget2015", "StatusTargets", "StatusMetrics")) {
      ours <- read.csv(paste0(name, ".csv"))
      cat(paste0(names(ours), ifelse(sapply(ours, is.numeric), "", "*")), "\\n")
    }
    """
    folders = [adult_index_files()[0], year / "results/lakes/commission"]
    done = subprocess.run(["Rscript", "-e", script, *folders], capture_output=True, text=True)
    assert [line.strip() for line in done.stdout.splitlines()] == [
        "lake year index ilo ihi i2pe pe pelo pehi",
        "lake targInd",
        "lake wound.target wound.units* index.target intarg.lo intarg.hi",
        "lake spawner.year index index.lo index.hi treat.year staff.days tfmkgai bayerkgai "
        "trout.year trout trout.lo trout.hi rate rate.lo rate.hi season* wound.unit* "
        "index.3mn rate.3mn trout.3mn staff.days.3mn tfmkgai.3mn bayerkgai.3mn",
    ], done.stderr


@pytest.mark.parametrize(
    "header", ["lscode,year,trapcatch,PEmr,CVmr", "stream,year,catch,estimate,cv_percent"]
)
def test_an_excluded_estimate_goes_out_with_its_catch(empty, header):
    rows = [f"1.00{n},{year},{n}0,{n}00,10" for n in (1, 2, 3) for year in range(2020, 2026)]
    empty.write("runs.csv", "\n".join([header, *rows]))
    where = {"stream": ["1.002", "1.003"], "year": 2025}
    correction = {"table": "stream_estimates", "where": where, "exclude": True, "reason": "Flood"}
    study = {
        "inputs": {"stream_estimates": {"path": "runs.csv", "values": {"lake": "Superior"}}},
        "settings": {"adult_index": {"lakes": {"Superior": {"streams": ["1.001", "1.002"]}}}},
        "corrections": [correction],
    }
    empty.configure(studies={"a": study})("run", "results/a/tables/adult_files.csv")
    new = as_text(empty / "results/a/commission/AdultStreamThru2025.csv").query("year == '2025'")
    assert new[["trapcatch", "PEmr", "index"]].to_numpy().tolist() == [
        ["10", "100", "TRUE"],
        ["20", "NA", "TRUE"],
        ["30", "NA", "FALSE"],
    ]
