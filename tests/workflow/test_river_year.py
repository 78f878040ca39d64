"""The Commission's year on the river: its histories to 2019 and the raw files of 2021 go in."""

import io
import shutil
import subprocess

import pandas as pd
import pytest
from dialects import xlsx
from support import public, row

HISTORIES = {
    "larval_samples": "CatchALL.csv",
    "larval_lengths": "LengthALL.csv",
    "plots": "BPlotEstsALL.csv",
    "river_history": "RiverEstsALL.csv",
}
FACTORS_OF_2021 = {"river": {"upper_factor": 0.570202977, "upper_se_factor": 0.517269331}}
#: No list is public. Of all sets of plots with a catch, only this one gives the figure on record
#: for the time before treatment; the record's SD, which is tested too, confirms it.
TREATED = [5, 7, 19, 22, 111, 112, 151, 152, 154, 361, 363, 366, 4002]
#: Enough history for a test.
FIRST_YEAR = 2017


def theirs(name, **options):
    return pd.read_csv(public("st_marys", name), low_memory=False, **options)


def as_text(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def workbook(frame):
    return xlsx([list(frame), *frame.astype(object).where(frame.notna(), -9999).values.tolist()])


def raw_files():
    catch = theirs("CatchALL.csv").query("year == 2021")
    day_first = catch["boat"] == 4
    first, second = (catch[a].where(day_first, catch[b]) for a, b in (("dd", "mm"), ("mm", "dd")))
    kept = "sampid boat sample latitude longitude depth hab.type sub.major sub.minor1 sub.minor2"
    kept += " ab.total i.total new.numb inbplot region"
    catch = catch[kept.split()].assign(
        gpsdate=[f"{a:02.0f}/{b:02.0f}/2021" for a, b in zip(first, second, strict=True)],
        stime=[f"{time // 100:02.0f}:{time % 100:02.0f}:30" for time in catch["stime"]],
        sl_total=catch["sl.larv.n"],
        comment=catch["comment"].replace("No comment", ""),
    )
    too_deep = catch.head(1).assign(sampid=1, sl_total=0, comment="Too deep to sample", latitude=46)
    catch = pd.concat([catch, too_deep]).rename(columns=lambda c: c.upper().replace(".", "_"))
    lengths = theirs("LengthALL.csv").query("year == 2021")[["sampid", "length"]]
    plots = theirs("BPlotEstsALL.csv").query("year == 2021")
    treated = plots["new.numb"].isin(TREATED).astype(int)
    plots = {"AREA": plots["area.ha"], "Plot_09": plots["new.numb"], "Treat_2021": treated}
    return {
        "catch.xlsx": workbook(catch),
        "lengths.xlsx": workbook(lengths.assign(CLASS="A")),
        "plots.xlsx": workbook(pd.DataFrame(plots)),
    }


@pytest.fixture(scope="session")
def year(built_once):
    def prepare(folder):
        for name in HISTORIES.values():
            header, *lines = public("st_marys", name).read_text().splitlines(keepends=True)
            first = 0 if name == "RiverEstsALL.csv" else FIRST_YEAR
            folder.write(name, header + "".join(x for x in lines if first <= int(x[:4]) < 2021))
        for name, content in raw_files().items():
            (folder / name).write_bytes(content)
        folder.study(
            "river",
            FACTORS_OF_2021,
            larval_samples=["CatchALL.csv", "catch.xlsx"],
            larval_lengths=["LengthALL.csv", "lengths.xlsx"],
            plots=["BPlotEstsALL.csv", "plots.xlsx"],
            plot_treatments="plots.xlsx",
            river_history="RiverEstsALL.csv",
            strata=public("st_marys", "strata.csv"),
        )

    public()
    return built_once("river_year", prepare, "results/river/commission/CatchALL.csv")


@pytest.mark.parametrize("name", HISTORIES.values())
def test_old_rows_pass_through_unchanged(year, name):
    old, ours = as_text(year / name), as_text(year / f"results/river/commission/{name}")
    assert len(ours) > len(old) > 0
    pd.testing.assert_frame_equal(ours.head(len(old)), old)


@pytest.mark.parametrize(
    ("history", "alone", "order"),
    [
        ("CatchALL.csv", "2021-CatchesSMR.csv", ["sampid"]),
        ("LengthALL.csv", "2021-LengthsSMR.csv", ["sampid", "length"]),
        ("BPlotEstsALL.csv", "2021-BPlotEstsSMR.csv", ["new.numb"]),
    ],
)
def test_the_rows_of_2021_are_those_of_the_agencies(year, history, alone, order):
    wanted = as_text(public("st_marys", history)).query("year == '2021'").to_csv(index=False)
    ours = year / f"results/river/commission/{alone}"
    tables = (pd.read_csv(source) for source in (ours, io.StringIO(wanted)))
    in_order = (table.sort_values(order, ignore_index=True) for table in tables)
    pd.testing.assert_frame_equal(*in_order, rtol=1e-8, atol=1e-9, check_dtype=False)
    assert (
        (year / f"results/river/commission/{history}")
        .read_text()
        .endswith(ours.read_text().partition("\n")[2])
    )


def test_the_plots_are_in_the_agencies_order(year):
    ours = pd.read_csv(year / "results/river/commission/2021-BPlotEstsSMR.csv")
    wanted = theirs("BPlotEstsALL.csv").query("year == 2021")
    assert ours["new.numb"].tolist() == wanted["new.numb"].tolist()


def test_the_river_before_and_after_treatment_is_as_on_record(year):
    ours = pd.read_csv(year / "results/river/commission/RiverEstsALL.csv")
    pd.testing.assert_frame_equal(ours, theirs("RiverEstsALL.csv"), rtol=1e-8)


def test_a_published_year_keeps_its_estimate_and_interval(year):
    totals = year.table("river", "river_abundance").query("method == 'commission'")
    record = theirs("RiverEstsALL.csv").dropna(subset="PE")
    assert totals[["estimate", "se", "lower", "upper"]].to_numpy() == pytest.approx(
        record[["PE", "SD", "LO", "HI"]].to_numpy(), rel=1e-8
    )
    assert set(totals.loc[totals["origin"] != "record", "year"]) == {2021}
    assert row(totals, year=2006, period="post")[["estimate", "status"]].tolist() == [1996859, "ok"]
    assert row(totals, year=2006, period="pre")["status"] == "assumed_kill"


def test_fed_back_in_our_files_give_the_same_results_and_files(year, empty):
    shutil.copytree(year / "results/river/commission", empty / "data")
    files = {table: f"data/{name}" for table, name in HISTORIES.items()}
    empty.study("river", strata=public("st_marys", "strata.csv"), **files)  # Today's factors.
    empty("run", "results/river/tables/river_files.csv")
    for path in (empty / "data").iterdir():
        assert (empty / f"results/river/commission/{path.name}").read_bytes() == path.read_bytes()
    for name, differs in (("river_abundance", ["origin"]), ("plot_ranking", ["times_treated"])):
        tables = [folder.table("river", name).drop(columns=differs) for folder in (year, empty)]
        if name == "river_abundance":  # The record has no survey's size for the time before.
            tables = [table.drop(columns=["samples", "area_ha"]) for table in tables]
            # The spatial model reads the treatments, which these four files do not hold.
            tables = [table.query("method != 'spatial'") for table in tables]
        pd.testing.assert_frame_equal(*tables, rtol=1e-9)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_finds_the_same_columns_and_types_as_in_the_agencies_files(year):
    script = """
    for (name in commandArgs(TRUE)[-(1:2)]) {
      theirs <- read.csv(file.path(commandArgs(TRUE)[1], name))
      ours <- read.csv(file.path(commandArgs(TRUE)[2], name))
      filled <- colSums(!is.na(ours)) > 0
      stopifnot(identical(names(ours), names(theirs)))
      stopifnot(identical(sapply(ours[filled], mode), sapply(theirs[filled], mode)))
      cat(sum(filled), "")
    }
    """
    folders = [public("st_marys"), year / "results/river/commission"]
    command = ["Rscript", "-e", script, *folders, *HISTORIES.values()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["23", "4", "15", "14"]


SAMPLES = "year,sample,plot,region,catch,date\n2025,a,1,1,1,2025-07-01\n2025,b,1,1,0,2025-07-02\n"


def test_the_files_are_kept_like_any_result_as_the_year_moves_on(empty):
    empty.write("samples.csv", SAMPLES)
    empty.write("lengths.csv", "sample,year,length_mm\na,2025,90\n")
    before = {"larvae": {"surveyed_before": {2025: [1]}}}
    empty.study("river", before, larval_samples="samples.csv", larval_lengths="lengths.csv")
    listing, folder = "results/river/tables/river_files.csv", empty / "results/river/commission"
    empty("run", listing)
    assert pd.read_csv(folder / "CatchALL.csv")["period"].tolist() == [-1, -1]
    empty.edit("results/river/commission/2025-CatchesSMR.csv", "No comment", "Checked")
    (folder / "LengthALL.csv").unlink()
    said = empty("verify", expect=1).said
    assert "commission/2025-CatchesSMR.csv" in said
    assert "missing: results/river/commission/LengthALL.csv" in said

    empty.write("samples.csv", SAMPLES + "2026,a,1,1,0,2026-07-01\n")
    empty("run", listing)
    assert {path.name[:4] for path in folder.iterdir()} == {"2026", "Catc", "Leng", "BPlo"}
    (kept,) = (empty / "edited").rglob("2025-CatchesSMR*.csv")
    assert "Checked" in kept.read_text()

    empty.study("river", larval_samples="results/river/commission/CatchALL.csv")
    assert "Copy it to your data" in empty("run", expect=2).said
