"""`yes` is a promise: every table of estimates, built from awkward studies, is held to it."""

import contextlib
import tempfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import yaml

from benchmarks import awkward
from benchmarks.measure import in_parallel, record
from sealamprey.figures.plot import Plot
from sealamprey.pipeline import layout
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.pipeline.provenance.records import Records
from sealamprey.pipeline.steps import script
from sealamprey.results.catalog import RESULTS
from sealamprey.stats.estimates import stacked
from sealamprey.stats.resampling import substream
from sealamprey.synthetic.simulation import Simulation

SEEDS = range(100, 104)
#: An estimate is far from the truth beyond this factor, either way.
FAR = 3
Tables = dict[str, pd.DataFrame]
_COUNTS = ("lampreys", "larvae", "transformers", "wounds")


@dataclass(frozen=True)
class Truth:
    """Where a result's true values are. The two tables are joined on the keys that they share."""

    result: str
    table: str
    column: str
    #: The result's rows that estimate it.
    rows: str = "status == status"


TRUTHS = (
    Truth("stream_runs", "truth_streams", "run"),
    Truth("index_contributions", "truth_streams", "run"),
    Truth("adult_index", "truth_index", "run"),
    Truth("lake_spawners", "truth_lake", "spawners"),
    Truth("integrated_abundance", "truth_lake", "transformer"),
    Truth("bayesian_abundance", "truth_lake", "spawners"),
    # The other two methods are not meant for the whole river.
    Truth("river_abundance", "truth_river", "larvae", "period == 'post' & method == 'recommended'"),
    Truth("larval_abundance", "truth_river", "larvae"),
    Truth("marking_rates", "truth_trout", "marks", "method == 'recommended'"),
    Truth("yearling_recruitment", "truth_yearlings", "yearlings"),
    Truth("tributary_plan", "truth_units", "large"),
)


@dataclass(frozen=True)
class Built:
    inputs: Tables
    results: Tables
    truth: Tables


def build(subject: str, kind: str, seed: int, folder: Path, **which: Collection[str]) -> Built:
    simulated = awkward.SUBJECTS[subject](kind, substream(seed, subject, kind))
    return build_from(simulated, awkward.SETTINGS.get(subject, {}), seed, folder, **which)


def build_from(
    simulated: Simulation,
    settings: dict,
    seed: int,
    folder: Path,
    without: Collection[str] = (),
    only: Collection[str] = (),
) -> Built:
    """Run the workflow's own steps in this process. Figures are drawn, but not rendered.

    `without` names steps to leave out, with all that read from them. `only` names the result
    tables to build, where not all are wanted.
    """
    for name, table in simulated.tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    study = {
        "inputs": {name: f"{name}.csv" for name in simulated.tables},
        "settings": settings,
    }
    few = {"bootstrap": {"replicates": 200, "shards": 1}, "simulation": {"runs": 40}}
    config = {"seed": seed, "settings": few, "studies": {"awkward": study}}
    (folder / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    with contextlib.chdir(folder), mock.patch.object(Plot, "save"):
        plan, left_out = load_plan(), {*without, "study_report"}
        wanted = (plan.maker.get(layout.table(name).format(study="awkward")) for name in only)
        for job in plan.upstream(filter(None, wanted)) if only else plan.jobs_of("awkward"):
            if left_out & {job.recipe.step, *(made.recipe.step for made in plan.sources_of(job))}:
                left_out.add(job.recipe.step)
            elif script.run(layout.workflow_root(), job):
                log = Path(job.log)
                raise RuntimeError(f"{job.name} failed: {log.exists() and log.read_text()}")
        records = Records(Path(layout.RESULTS), "awkward")
        inputs, results = (
            {path.stem: records.read(path.as_posix()) for path in Path().glob(pattern)}
            for pattern in ("results/awkward/inputs/*.csv", "results/awkward/tables/*.csv")
        )
    truth = dict(simulated.truth)
    if "truth_streams" in truth and "index_contributions" in results:
        streams = results["index_contributions"][["stream"]].drop_duplicates()
        runs = truth["truth_streams"].merge(streams)
        truth["truth_index"] = runs.groupby("year", as_index=False)["run"].sum()
    return Built(inputs, results, truth)


def broken_promises(name: str, table: pd.DataFrame) -> Iterator[str]:
    """What is wrong with one result on its face."""
    if not {"estimate", "status"} <= set(table):
        return
    ok, unit = table[table["use"] == "yes"], RESULTS[name].columns["estimate"].unit
    values = ok[["estimate", "lower", "upper"]].astype(float)
    estimate, lower, upper = (values[column] for column in values)
    rounding = 1e-9 * estimate.abs()
    faults = {
        # A step's last guard has caught what its method should have named.
        "unsound": table["status"] == "unsound",
        "not finite": ~np.isfinite(estimate),
        "outside its interval": (estimate < lower - rounding) | (estimate > upper + rounding),
        "with half an interval": lower.isna() != upper.isna(),
        "negative": (estimate < 0) & (unit.startswith(_COUNTS) or unit == "probability"),
        "a chance above 1": (upper > 1) & (unit == "probability"),
    }
    for fault, rows in faults.items():
        if rows.any():
            first = table.loc[rows.idxmax()].dropna().to_dict()
            yield f"{name}: {rows.sum()} {fault}, such as {first}"


def _handled(built: Built) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each estimate of a number of animals, those that were `handled`, beside its keys."""
    inputs, results = built.inputs, built.results
    if "stream_runs" in results:
        runs = results["stream_runs"].drop_duplicates(["stream", "year"])
        runs = runs.assign(handled=runs["catch"] - runs["recaptured"].fillna(0))
        for name in ("stream_runs", "index_contributions"):
            yield name, runs[["stream", "year", "handled"]]
        for name in (
            "lake_spawners",
            "integrated_abundance",
            "bayesian_abundance",
        ):
            yield name, runs.groupby("year", as_index=False)["handled"].sum()
    if "tag_abundance" in results:
        tags = results["tag_abundance"].eval("handled = released + examined - recovered")
        yield "tag_abundance", tags[["feeding_year", "stage", "handled"]]
    if "larval_catches" in results:
        larvae = results["larval_catches"].rename(columns={"larvae": "handled"})
        by_survey = larvae.groupby(["year", "period"], as_index=False)["handled"].sum()
        yield "river_abundance", by_survey
        yield "larval_abundance", by_survey[by_survey["period"] == "post"][["year", "handled"]]
    if "trap_seasons" in inputs:
        seasons = inputs["trap_seasons"].rename(columns={"unmarked_catch": "handled"})
        yield "river_spawners", seasons.groupby("year", as_index=False)["handled"].sum()
        trapped = awkward.SETTINGS["counts"]["passage"]["unmarked_catch"]
        yield "passage_parameters", pd.DataFrame([{"parameter": "abundance", "handled": trapped}])


def faults(built: Built) -> list[str]:
    found = [f for name, table in built.results.items() for f in broken_promises(name, table)]
    for name, handled in _handled(built):
        if name in built.results:
            below = built.results[name].merge(handled).query("use == 'yes' & estimate < handled")
            if len(below):
                first = below.iloc[0].dropna().to_dict()
                found.append(f"{name}: {len(below)} below the animals handled, such as {first}")
    return found


def against_truth(built: Built) -> pd.DataFrame:
    """A row for each estimate whose truth is known, and whether it is `far` from that."""
    columns = ["result", "method", "estimate", "lower", "upper", "use", "truth"]
    frames = []
    for truth in TRUTHS:
        if truth.table in built.truth and len(built.results.get(truth.result, ())):
            rows = built.results[truth.result].query(truth.rows)
            true = built.truth[truth.table].rename(columns={truth.column: "truth"})
            keys = [key for key in RESULTS[truth.result].key_names if key in true]
            frames.append(rows.merge(true[[*keys, "truth"]]).assign(result=truth.result))
    rows = stacked(frames, columns).astype(dict.fromkeys(["result", "method", "use"], object))
    rows["method"] = rows["method"].fillna("")
    return rows.assign(far=~(rows["estimate"] / rows["truth"]).between(1 / FAR, FAR))


def _trial(subject: str, kind: str, seed: int) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        built = build(subject, kind, seed, Path(folder))
    found = [f"{kind} {subject}, seed {seed}: {fault}" for fault in faults(built)]
    return pd.concat([against_truth(built), pd.DataFrame({"fault": found}, dtype=object)])


def main() -> None:
    trials = list(product(awkward.SUBJECTS, awkward.KINDS, SEEDS))
    rows = in_parallel(_trial, *zip(*trials, strict=True))
    record(f"Broken promises in {len(trials)} studies", rows["fault"].count(), "0")
    for fault in rows["fault"].dropna():
        record("Broken", fault)
    for names, own in rows[rows["use"] == "yes"].groupby(["result", "method"]):
        what = f"{', '.join(filter(None, names))}: `yes` but over {FAR} times from the truth"
        record(what, f"{own['far'].sum():d} of {len(own)}", "5%")
