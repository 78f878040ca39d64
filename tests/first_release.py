"""The code of format version 1, taken from git, and an assessment of every subject for it."""

import compileall
import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from support import CHECKOUT, HUNG_AFTER_S, Assessment

COMMIT, LAST_RELEASE = "1f066df", "2077b1c"

# Its own simulators write the inputs, so that a change in today's cannot pass for one in a method.
_SIMULATE = """
from pathlib import Path
from numpy.random import default_rng
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.migration import Migration, simulate_migration
from sealamprey.synthetic.river import River, simulate_river

lake = Lake(streams=30, first_year=1984, first_marked_year=1990, marked_streams=7)
lake = simulate_lake(lake, default_rng(1))
# With an outside index, the Ricker fits do not follow the lake's total, which was corrected.
lake.tables["lake_abundance"] = lake.truth["truth_lake"][["lake", "year", "spawners"]]
river = River(plots=12, first_year=2006, first_treatment=2007, unsurveyed=())
river = simulate_river(river, default_rng(1))
del river.tables["female_spawners"]  # Or the plan would wait for the population model.
fish = simulate_migration(Migration(years=(2011, 2012), fish_a_year=60), default_rng(1))
for study, simulation in {"lake": lake, "river": river, "fish": fish}.items():
    Path("data", study).mkdir(parents=True)
    for name, table in simulation.tables.items():
        table.to_csv(f"data/{study}/{name}.csv", index=False)
"""

_SETTINGS = {
    "bootstrap": {"replicates": 100, "shards": 1},
    "simulation": {"runs": 20},
    "adult_index": {
        "lakes": {"Simulated lake": {"target_years": [1991, 1995], "target_factor": 0.5}}
    },
    "harvest": {"years": 8, "rates": [0.3, 0.6]},
    "wounds": {"sums": {"A1-A3": ["A1", "A2", "A3"]}},
}

# These and what they rest on are built. What needs MCMC or JAX is left out, for its time.
_WANTED = {
    "lake": "estimator_ratios adult_index lake_bootstrap integrated_abundance reference_points "
    "ricker_tests harvest_outcomes",
    "river": "plot_density river_abundance plot_ranking river_transformers treatment_plan",
    "fish": "detection_summary final_sites catch_timing",
    "streams": "matching_cut cohort_growth",
}
TARGETS = [
    "trout",  # A whole study, with its report.
    *(f"results/{s}/tables/{name}.csv" for s, names in _WANTED.items() for name in names.split()),
]


@dataclass
class Release:
    """Its pinned packages are among today's, so this Python runs it."""

    code: Path

    @classmethod
    def unpacked(cls, folder, commit=COMMIT):
        if not shutil.which("git"):
            pytest.skip("git is not installed, and the first release comes from its history")
        git = ["git", "-C", CHECKOUT]
        if subprocess.run([*git, "cat-file", "-e", commit], capture_output=True).returncode:
            pytest.skip(f"this copy of the project lacks commit {commit}, an earlier release")
        if not folder.exists():
            archive = subprocess.check_output([*git, "archive", "--format=zip", commit])
            with zipfile.ZipFile(io.BytesIO(archive)) as files:
                files.extractall(folder)
            compileall.compile_dir(folder / "src", quiet=1)
        return cls(folder)

    def python(self, *arguments, folder=None):
        return python(*arguments, folder=folder, source=self.code / "src")

    def build(self, assessment: Assessment):
        self.python("-c", _SIMULATE, folder=assessment.folder)
        shutil.copy(self.code / "resources/cayuga/wounds.csv", assessment / "data")
        studies = {
            study.name: {
                "inputs": {f.stem: f"data/{study.name}/{f.name}" for f in sorted(study.iterdir())}
            }
            for study in sorted(filter(Path.is_dir, (assessment / "data").iterdir()))
        }
        studies["streams"] = {"simulate": "streams"}
        studies["trout"] = {"inputs": {"wounds": "data/wounds.csv"}}
        assessment.configure(format_version=1, settings=_SETTINGS, studies=studies)
        self.python("-m", "sealamprey", "run", *TARGETS, folder=assessment.folder)


def python(*arguments, folder=None, source=CHECKOUT / "src"):
    """What Python prints, with the package of this source folder."""
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(source)},
        capture_output=True,
        text=True,
        timeout=HUNG_AFTER_S,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def result_tables(assessment):
    """Each result table's cells as text, and its key, by its path."""
    return {
        path: (pd.read_csv(assessment / path, dtype=str, keep_default_na=False), about.get("keys"))
        for record in assessment.folder.glob("results/*/provenance/*.json")
        for path, about in json.loads(record.read_bytes())["outputs"].items()
        if Path(path).parent.name == "tables"
    }


# The changelog's steps for the tables that gained a `method`: which rows each had before.
GAINED_METHOD = {
    **dict.fromkeys(
        ["gear_catchability", "integrated_abundance", "scaling_constants"], "published"
    ),
    **dict.fromkeys(
        ["final_sites", "site_transitions", "route_choice", "passage_checks"], "recommended"
    ),
}


def as_it_was(name, table):
    if name not in GAINED_METHOD:
        return table
    return table[table["method"] == GAINED_METHOD[name]].reset_index(drop=True)
