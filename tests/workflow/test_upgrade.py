"""A folder that the first release built is opened, rebuilt and compared with today's code."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from filelock import FileLock
from first_release import GAINED_METHOD, TARGETS, Release, as_it_was, python, result_tables
from support import CHECKOUT, Assessment

from sealamprey import api
from sealamprey.results.catalog import RESULTS

INTERVAL = "lower upper"
ERROR = f"se {INTERVAL}"
VALUE = f"estimate {ERROR}"

# The cells that may differ: by table, the columns of each method, or of every row under None.
# Each must differ in this folder, and CHANGELOG.md must say why.
CORRECTED = {
    "stream_runs": {"recommended": VALUE, "efficiency": VALUE},
    "estimator_ratios": {None: "marked_share schaefer petersen"},
    "lake_spawners": {"published": VALUE, "recommended": f"{VALUE} measured_share"},
    "lake_bootstrap": {None: VALUE},
    "integrated_abundance": {None: VALUE},
    "scaling_constants": {None: VALUE},
    "index_contributions": {"recommended": VALUE},
    "adult_index": {"recommended": f"{VALUE} three_year_mean target"},
    "adult_status": {
        "recommended": f"{VALUE} three_year_mean target trend trend_lower trend_upper",
        None: "sentence",
    },
    "ricker_parameters": {None: VALUE},
    "ricker_residuals": {None: "fitted residual"},
    "ricker_autocorrelation": {None: f"estimate {INTERVAL}"},
    "ricker_correlations": {None: "correlation"},
    "reference_points": {None: f"{VALUE} asymptotic_se"},
    "harvest_projection": {None: VALUE},
    "harvest_outcomes": {None: VALUE},
    "plot_density": {None: INTERVAL},
    "age_density": {None: INTERVAL},
    "river_abundance": {"commission": INTERVAL, "recommended": VALUE},
    "forecast_test": {None: "upper"},
    "yearling_recruitment": {None: INTERVAL},
    "control_outcomes": {None: "lower status"},
    "matching_cut": {None: "status"},
    "wound_tests": {None: "dispersion"},
    "catch_timing": {None: INTERVAL},
    "final_sites": {None: VALUE},
    "site_transitions": {None: f"{VALUE} status"},
    "route_choice": {None: VALUE},
    "detection_rates": {None: "status"},
    "treatment_plan": {None: "rank"},
}
# The seed gives the same draws as it did, so random results get no allowance. These tables rest
# on a search that now stops nearer its optimum.
SEARCHED = {"plot_forecasts", "forecast_scores", "forecast_test", "treatment_plan", "plan_total"}

INTERFACE = """
import inspect, json, typer
from sealamprey import api, cli

functions = {
    name: [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(getattr(api, name)).parameters.values()
    ]
    for name in api.__all__
}
main = typer.main.get_command(cli.app)
commands = {
    name: [
        [word if p.param_type_name == "option" else place, getattr(p, "is_flag", False), p.required]
        for place, p in enumerate(command.params)
        for word in p.opts
    ]
    for name, command in {"sealamprey": main, **main.commands}.items()
}
print(json.dumps({"file": api.__file__, "functions": functions, "commands": commands}))
"""


@pytest.fixture(scope="session")
def release(shared_folder):
    with FileLock(shared_folder / "first release.lock"):
        return Release.unpacked(shared_folder / "first release")


@pytest.fixture(scope="session")
def new(release, built_once, shared_folder):
    """Built by the first release, and then rebuilt in place by today's code."""

    def prepare(assessment):
        release.build(assessment)
        shutil.copytree(assessment.folder, shared_folder / "not upgraded", dirs_exist_ok=True)

    return built_once("upgraded", prepare, *TARGETS)


@pytest.fixture(scope="session")
def old(new, shared_folder):
    """The same folder, as the first release left it."""
    return Assessment(shared_folder / "not upgraded")


def documented(heading):
    """The result tables that the first column names, under a heading of any release."""
    page = (CHECKOUT / "CHANGELOG.md").read_text("utf-8")
    section = "".join(part.split("\n#")[0] for part in page.split(f"\n### {heading}\n")[1:])
    return set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|(.*?)\|", section, re.M))))


def paired(old, new):
    """Each old table's name and rows, beside today's rows of the same keys."""
    today = result_tables(new)
    for path, (before, key) in result_tables(old).items():
        after = as_it_was(Path(path).stem, today[path][0])
        if key:
            after = before[key].merge(after, how="left", on=key, validate="1:1")
        yield Path(path).stem, before, after


def differs(before, after, tolerance):
    numbers = (pd.to_numeric(cells, errors="coerce") for cells in (after, before))
    return (before != after) & ~np.isclose(*numbers, rtol=tolerance, atol=1e-12)


def test_the_old_folder_opens_and_is_left_as_it_was(old, new, tmp_path):
    folder = Assessment(Path(shutil.copytree(old.folder, tmp_path / "kept")))
    traced = folder("trace", "results/lake/figures/lake_spawners.png").said
    assert "scripts/adults/lake_spawners.py" in traced  # Where the first release had it.
    assert "data/lake/trap_catches.csv" in traced

    verified = folder("verify", expect=1).said
    assert not re.findall(r"^edited: .*", verified, re.M)
    assert set(re.findall(r"^stale: (\S+)", verified, re.M)) >= set(result_tables(old))
    assert "stale: results/lake/" in folder("export", "old.zip", expect=1).said
    assert "lake: stream_runs: " in folder("run", "--dry-run", *TARGETS).said

    compared = folder("diff", "results", new / "results").said
    assert re.search(r"tables/stream_runs.csv: [1-9]\d* moved, 0 new, 0 gone", compared)
    assert not re.findall(r"^.*[1-9]\d* gone.*", compared, re.M)
    assert folder.hashes() == old.hashes()


def test_the_library_loads_every_old_table_as_it_was_stored(old):
    for path, (cells, _) in result_tables(old).items():
        table = api.load(old.folder, Path(path).parts[1], Path(path).stem)
        assert (list(table), len(table)) == (list(cells), len(cells))


def test_the_rebuild_replaces_every_record_and_loses_no_file(old, new):
    before, after = old.hashes(), new.hashes()
    assert set(before) - set(after) == {"results/trout/section.html"}  # A part of report.html.
    assert not [path for path in before if path.endswith(".json") and before[path] == after[path]]


def test_the_rebuild_takes_no_old_file_for_an_edited_one(new):
    """`wound_mortality`, for one, was written by another step in the first release."""
    assert not list(new.folder.glob("edited/**/*.*"))


def test_every_table_keeps_its_path_columns_key_and_rows(old, new):
    today, tables = result_tables(new), result_tables(old)
    assert len(tables) > 55
    for path, (before, key) in tables.items():
        after, key_today = today[path]
        if Path(path).stem in GAINED_METHOD:
            after = as_it_was(Path(path).stem, after)
            key_today = [column for column in key_today if column != "method"]
        assert len(before) or "doubtful_moves" in path, f"{path} has nothing to compare"
        assert key_today == key, path
        assert [column for column in after if column in before] == list(before), path
        if key:
            rows = [set(table[key].itertuples(index=False)) for table in (before, after)]
            assert not rows[0] - rows[1], path


def test_no_value_differs_but_those_that_were_corrected(old, new, release):
    statuses = (release.code / "docs/results.md").read_text("utf-8").split("## Statuses")[1]
    known = ["", *re.findall(r"`(\w+)`", statuses)]
    unexplained, found = [], set()
    for name, before, after in paired(old, new):
        for column in before:
            moved = differs(before[column], after[column], 1e-3 if name in SEARCHED else 1e-6)
            if column == "status":  # Any row may now name a doubt that had no status then.
                moved &= after[column].isin(known)
            for method, columns in CORRECTED.get(name, {}).items():
                covered = moved & (method is None or before["method"] == method)
                if column in columns.split() and covered.any():
                    found.add((name, method, column))
                    moved &= ~covered
            if moved.any():
                first = before.loc[moved.idxmax()]
                unexplained.append(
                    f"{name}: {first.to_dict()}: {column} is {after[column][first.name]}"
                )
    assert not unexplained, "\n".join(unexplained)
    assert found == {
        (name, method, column)
        for name, methods in CORRECTED.items()
        for method, columns in methods.items()
        for column in columns.split()
    }


def test_the_manual_lists_the_results_that_differ_and_no_others(old):
    built = {Path(path).stem for path in result_tables(old)}
    listed = documented("Corrected results")
    assert listed & built == set(CORRECTED)
    named = listed | documented("Corrections that only some studies meet")
    assert not named - set(RESULTS)


def test_every_function_argument_command_and_flag_is_still_there(release):
    then, now = json.loads(release.python("-c", INTERFACE)), json.loads(python("-c", INTERFACE))
    assert Path(then["file"]).is_relative_to(release.code)
    assert (len(then["functions"]), len(then["commands"])) == (7, 8)
    for name, arguments in then["functions"].items():
        today = now["functions"][name]
        by_position = [a for a in arguments if a[1] == "POSITIONAL_OR_KEYWORD"]
        assert today[: len(by_position)] == by_position, name
        assert not [a for a in arguments if a not in today], name
        assert not [a for a in today if a not in arguments and a[2] is None], name
    for name, words in then["commands"].items():
        today = now["commands"][name]
        assert not [word for word in words if word not in today], name
        assert not [word for word in today if word not in words and word[2]], name
