"""Scenarios, the retrospective and the bridge, through the command."""

import json
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from support import Assessment, row

from sealamprey.pipeline.archive import refuse_edited, unpacked
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.errors import InputFault
from sealamprey.results.what_if import STAGES

INDEX = {"adult_index": {"lakes": {"Erie": {"streams": ["A", "B", "C"], "target": 4000}}}}
LARVAE = {name: f"{name}.csv" for name in ("larval_samples", "larval_lengths", "plots")}
BOAT = {"table": "larval_samples", "where": {"boat": 2}, "exclude": True, "reason": "Its gear"}
LATE = {"table": "larval_samples", "where": {"year": 2024, "sample": 0}, "exclude": True}
LATE |= {"reason": "Aground"}


def write_runs(folder, last, name="runs.csv"):
    """Some runs of C are missing, so that later years move earlier estimates."""
    rng, rows = np.random.default_rng(1), []
    for year in range(2012, last + 1):
        level = rng.lognormal(7, 0.3)
        for size, stream in enumerate("ABC", start=1):
            run = round(size * level * rng.lognormal(0, 0.3))
            rows += [("Erie", stream, year, run, 10)] * (
                stream != "C" or year not in (2015, 2022, 2023)
            )
    table = pd.DataFrame(rows, columns=["lake", "stream", "year", "estimate", "cv_percent"])
    table.to_csv(folder / name, index=False)


def write_river(folder, last):
    """Plot 5 is first listed in 2024."""
    rng, samples, lengths, plots = np.random.default_rng(2), [], [], []
    for year in range(2021, last + 1):
        for plot in range(1, 5 + (year == 2024)):
            plots.append((year, plot, 10))
            for number in range(6):
                catch, sample = rng.poisson(0.4 * plot), 6 * (plot - 1) + number
                samples.append((year, sample, plot, 1 + number % 2, catch))
                lengths += [(year, sample, length) for length in rng.integers(40, 140, catch)]
    columns = ("year sample plot boat catch", "year sample length_mm", "year plot area_ha")
    for name, rows, own in zip(LARVAE.values(), (samples, lengths, plots), columns, strict=True):
        pd.DataFrame(rows, columns=own.split()).to_csv(folder / name, index=False)


def study(budget=90_000, corrections=(), must=(), **more):
    return {
        "inputs": {"stream_estimates": "runs.csv", **LARVAE},
        "settings": INDEX | {"treatment": {"budget_usd": budget, "must_treat": list(must)}},
        "corrections": list(corrections),
    } | more


@pytest.fixture(scope="session")
def compared(built_once):
    def prepare(folder):
        write_runs(folder, 2025)
        write_river(folder, 2024)
        scenarios = {
            "richer": {
                "title": "Twice the money",
                "settings": {"treatment": {"budget_usd": 180e3}},
            },
            "one_boat": {"corrections": [BOAT]},
            "in_2023": {"through": 2023},
            "idle": {"settings": {"harvest": {"years": 5}}},
        }
        own = study(corrections=[LATE], must=["5"], scenarios=scenarios)
        folder.configure(settings={"retrospective": {"years": 2}}, studies={"both": own})

    return built_once("what if", prepare, "scenarios", "retrospective")


def steps_of(folder, derived):
    return {path.stem for path in (folder / f"results/both/{derived}/provenance").glob("*")}


@pytest.mark.parametrize(
    ("name", "last", "written_out"),
    [
        ("in_2023", 2023, study()),
        ("one_boat", 2025, study(corrections=[LATE, BOAT], must=["5"])),
    ],
)
def test_a_scenario_is_the_study_written_out_in_full(compared, empty, name, last, written_out):
    write_runs(empty, last)
    write_river(empty, min(last, 2024))
    empty.configure(studies={"both": written_out})("run", "headlines")
    full, columns = empty.table("both", "headlines"), ["quantity", "year", "estimate", "upper"]
    own = compared.table("both", "scenarios").query("scenario == @name").reset_index()
    assert set(full["quantity"]) == {"adult_index", "plan_kill"}
    pd.testing.assert_frame_equal(own[columns], full[columns])


def test_only_what_a_change_reaches_is_computed_again(compared):
    assert steps_of(compared, "scenarios/richer") == {"plot_costs", "treatment_plan", "headlines"}
    assert not (compared / "results/both/scenarios/idle").exists()
    assert "larval_catches" in (of_boat := steps_of(compared, "scenarios/one_boat"))
    assert "adult_index" not in of_boat
    assert "treatment_plan" not in steps_of(compared, "retrospective/1")
    written = {path.suffix for path in (compared / "results/both").glob("*/*/**/*.*")}
    assert written == {".csv", ".json"}


def test_scenarios_stand_beside_the_base_with_the_plots_that_enter(compared):
    table, plan = compared.table("both", "scenarios"), compared.table("both", "treatment_plan")
    base, richer = (row(table, scenario=s, quantity="plan_kill") for s in ("base", "richer"))
    assert richer["change"] == pytest.approx(richer["estimate"] / base["estimate"] - 1)
    assert len(entering := richer["enters"].split(", ")) == 2
    assert not plan.set_index("plot")["treat"][entering].any()
    assert pd.isna(richer["leaves"])
    assert not table.query("scenario == 'idle'")["differs"].any()


def test_mohns_rho_is_that_of_studies_with_fewer_years(compared):
    today = compared.table("both", "headlines").query("quantity == 'adult_index'")
    today, shares = today.set_index("year")["estimate"], []
    for dropped, year in ((1, 2024), (2, 2023)):
        peel = compared.table(f"both/retrospective/{dropped}", "headlines").iloc[-1]
        assert peel["year"] == year
        shares.append(peel["estimate"] / today[year] - 1)
    assert abs(shares[1]) > 0.001
    rho = row(compared.table("both", "retrospective"), quantity="adult_index")
    assert (rho["years"], rho["status"]) == (2, "few_years")
    assert rho["estimate"] == pytest.approx(np.mean(shares), abs=1e-9)


def test_a_faulty_scenario_is_named_at_its_line_and_one_taken_out_is_removed(compared, tmp_path):
    folder = compared.copy_to(tmp_path / "copy")
    config = yaml.safe_load((folder / "config.yaml").read_text())
    scenarios = config["studies"]["both"]["scenarios"]
    scenarios["one_boat"]["corrections"][0]["where"] = {"boat": 7}
    said = folder.configure(**config)("run", "scenarios", expect=2).said
    line = int(said.split("config.yaml, line ")[1].split(",")[0])
    assert "one_boat" in (folder / "config.yaml").read_text().splitlines()[line - 3]
    assert "matches no row" in said
    assert folder.hashes() == compared.hashes()
    del scenarios["one_boat"]
    assert folder.configure(**config)("run", "scenarios").steps == {"both: scenarios"}
    assert not (folder / "results/both/scenarios/one_boat").exists()


@pytest.fixture(scope="session")
def last_year(built_once, last_release):
    """This year's folder, with last year's archive from the last release."""

    def prepare(folder):
        old = Assessment(folder / "old")
        old.folder.mkdir()
        write_runs(old, 2022)
        old.study("lake", INDEX, stream_estimates="runs.csv")
        for command in (["run"], ["export", folder / "2022.zip"]):
            last_release.python("-m", "sealamprey", *command, folder=old.folder)
        write_runs(folder, 2025)
        runs = pd.read_csv(folder / "runs.csv")
        runs.loc[(runs["year"] == 2021) & (runs["stream"] == "A"), "estimate"] += 500
        runs.to_csv(folder / "runs.csv", index=False)
        folder.study("lake", INDEX, stream_estimates="runs.csv").configure(previous="2022.zip")

    return built_once("bridged", prepare)


def test_the_bridge_from_an_archive_of_the_last_release(last_year):
    bridge = last_year.table("lake", "bridge")
    assert list(bridge["stage"]) == [*STAGES] * 11
    by_stage = bridge.pivot(index="year", columns="stage", values="estimate")
    issued = Assessment(last_year / "old").table("lake", "adult_index")
    issued = issued.query("method == 'recommended'").set_index("year")["estimate"]
    today = last_year.table("lake", "headlines").set_index("year")["estimate"][issued.index]
    assert np.allclose(by_stage["as_issued"], issued)
    assert np.allclose(by_stage["new_data"], today)
    assert np.allclose(bridge.groupby("year")["change"].sum(), today - issued)
    changes = bridge.pivot(index="year", columns="stage", values="change")
    assert not changes["settings"].any()
    assert list(changes.loc[2021, ["revised_data", "new_data"]]) == pytest.approx([500, 0])
    assert abs(changes["new_data"][2022]) > 10  # Its run of C is predicted.
    assert "2022, Adult Index: given as" in (last_year / "results/briefing.html").read_text("utf-8")


def test_an_export_holds_its_previous_one_and_bridges_to_itself_without_change(last_year, tmp_path):
    folder = last_year.copy_to(tmp_path / "copy")
    assert "is the `previous`" in folder("export", "2022.zip", expect=2).said
    folder("export", "2025.zip")
    shutil.unpack_archive(folder / "2025.zip", tmp_path / "elsewhere")
    Assessment(tmp_path / "elsewhere")("verify")
    fewer = {"adult_index": {"lakes": {"Erie": {"streams": ["A", "B"], "target": 5000}}}}
    folder.study("lake", fewer, stream_estimates="runs.csv").configure(previous="2025.zip")
    said = folder("run", "bridge").said
    assert "its target: given as 4,000, it is now 5,000, because of changed settings" in said
    assert "Of the years before, 13 moved" in said
    changes = folder.table("lake", "bridge").groupby("stage")["change"].agg(lambda c: c.abs().sum())
    assert list(changes[changes > 0].index) == ["settings"]
    assert not (folder / "results/lake/bridge/revised_data").exists()


def test_an_archive_that_was_edited_is_refused(last_year, tmp_path):
    refuse_edited(last_year / "2022.zip")
    with (
        zipfile.ZipFile(last_year / "2022.zip") as old,
        zipfile.ZipFile(tmp_path / "a.zip", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name) + b"Erie,A,2011,5,5\n" * (name == "runs.csv"))
    with pytest.raises(InputFault, match=r"runs\.csv was edited"):
        refuse_edited(tmp_path / "a.zip")


def archive_of(folder, config, **members):
    record = {"results/lake/provenance/check_inputs.json": json.dumps({"inputs": {}})}
    with zipfile.ZipFile(folder / "old.zip", "w") as archive:
        for name, text in ({"config.yaml": config} | record | members).items():
            archive.writestr(name, text)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ("studies: {lake: {inputs: {stream_estimates: ../runs.csv}}}", "lacks its file '../runs"),
        ("studies: {lake: {inputs: {stream_estimates: runs.csv}}}", "lacks its file 'runs.csv'"),
        ("studies: {other: {simulate: lake}}", "has none of these studies. It has other"),
        ("studies: !!python/object/apply:os.getcwd []", "old.zip: config.yaml, line 1"),
        ("format_version: 2", "old.zip: config.yaml, line 1"),
    ],
)
def test_an_archive_reaches_no_file_outside_it_and_its_faults_are_named(tmp_path, config, cause):
    folder = Assessment(tmp_path)
    write_runs(folder, 2025)
    folder.configure(previous="old.zip").study("lake", stream_estimates="runs.csv")
    archive_of(folder, config)
    with pytest.raises(InputFault, match=r"config.yaml, line 1, column 1: previous") as fault:
        load_config(tmp_path)
    assert cause in str(fault.value)


def test_a_members_name_does_not_decide_where_it_is_unpacked(tmp_path):
    names = ["../../up.csv", str(tmp_path / "absolute.csv"), "a/../../b.shp", "a/../../b.DBF"]
    archive_of(tmp_path, "", **dict.fromkeys(names, "text"))
    with unpacked(tmp_path / "old.zip", names) as paths:
        assert [path.name for path in paths.values()] == ["0", "1", "2.shp", "2.DBF"]
        (folder,) = {path.parent for path in paths.values()}
        assert {path.read_text() for path in paths.values()} == {"text"}
    assert not folder.exists()
    assert [path.name for path in tmp_path.iterdir()] == ["old.zip"]


@pytest.mark.parametrize(
    ("scenarios", "cause"),
    [
        ("{Base: {through: 2020}}", "stands for the study itself"),
        ("{a: {through: 2020}, A: {through: 2021}}", "differ only in letter case"),
        ("{../a: {through: 2020}}", "becomes a folder's name"),
        ("{a: {trough: 2020}}", "Did you mean through?"),
        ("{a: {corrections: [{table: plots, reviewed: true, reason: x}]}}", "has no table 'plots'"),
    ],
)
def test_a_scenarios_faults_have_their_line(tmp_path, scenarios, cause):
    text = f"studies:\n  lake:\n    simulate: lake\n    scenarios: {scenarios}\n"
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputFault, match=r"config.yaml, line [24]") as fault:
        load_config(tmp_path)
    assert cause in str(fault.value)


def test_diff_gives_a_switch_of_forecasts_as_the_reason_and_blames_no_row(compared, tmp_path):
    folder = compared.copy_to(tmp_path / "copy")
    shutil.copytree(folder / "results", folder / "before")
    used = folder.table("both", "plan_total")["forecast"][0]
    folder.edit("before/both/tables/plan_total.csv", used, "gam")
    folder.configure(studies={"both": study(corrections=[BOAT])})("run", "plan_total")
    said = folder("diff", "before", "results").said
    assert f"both: The plan's forecast switched from gam to {used}." in said
    of_plan = said.split("tables/treatment_plan.csv")[1].split("\n\n")[0]
    assert f"\n  because the plan's forecast switched from gam to {used}" in of_plan
    assert "from larval_samples" not in of_plan


def test_a_study_without_headlines_has_empty_comparisons(small):
    small("export", "last.zip")
    tags = yaml.safe_load((small / "config.yaml").read_text())["studies"]["tags"]
    tags["scenarios"] = {"early": {"through": 1998}}
    small.configure(previous="last.zip", studies={"tags": tags})("run")
    for name in ("scenarios", "bridge"):
        assert small.table("tags", name).empty
