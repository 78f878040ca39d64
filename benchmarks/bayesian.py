"""The Bayesian models against the truth, in lakes that keep or break their assumptions."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchmarks.bayesian_worlds import AS_ASSUMED, WORLDS
from benchmarks.measure import in_parallel, record
from sealamprey.adults.bayesian import tables
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import INTEGRATED, METHODS, LakeRecords, lake_records
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.synthetic.simulation import Simulation

FIRST_SEED, LAKES_AS_ASSUMED, OTHER_LAKES = 2000, 80, 16
#: A lake fails if its estimates are out by this factor, as a root mean square of their logs.
FAR = 2


def records(lake: Simulation, method: str, runs: pd.DataFrame | None = None) -> LakeRecords:
    names = ["streams", "tag_releases", "tag_recoveries", "stream_treatments"]
    runs = _runs(lake) if runs is None else runs
    return lake_records(method, runs, *(lake.tables[name] for name in names))[0]


def _runs(lake: Simulation) -> pd.DataFrame:
    return stream_runs(*map(lake.tables.get, ["trap_catches", "recaptures", "stream_estimates"]))


def simulate(seed: int, world: str = AS_ASSUMED, methods: Sequence[str] = METHODS) -> pd.DataFrame:
    """One lake's yearly estimates beside the truth. As assumed, also what each source says alone.

    `change_covered` says whether the interval of `abundance_decline` holds the true change.
    """
    # JAX must not be loaded before a fork.
    from sealamprey.adults.bayesian.fit import fit_published, fit_recommended

    lake, rng, rows = WORLDS[world](seed), np.random.default_rng(seed), []
    runs, truth = _runs(lake), lake.truth["truth_lake"].set_index("year")["spawners"]
    for method in methods:
        data = records(lake, method, runs)
        with_sources = method == "recommended" and world == AS_ASSUMED
        if method == "published":
            fit = LakeFit(data, method, fit_published(data, rng))
        else:
            fit = LakeFit(data, method, fit_recommended(data, rng, traps_alone=with_sources))
        table = tables.abundance([fit]).assign(change_covered=_covers_the_change(fit, truth, rng))
        rows.append(table.assign(handled=table["year"].map(data.handled)))
        if with_sources:
            alone = tables.sources([fit], rng)
            scaled = alone["estimate"] / alone["scale"]
            named = alone["source"] + " alone"
            rows.append(alone[["year", "status"]].assign(method=named, estimate=scaled))
    table = pd.concat(rows, ignore_index=True)
    return table.assign(truth=table["year"].map(truth), seed=seed, world=world)


def _covers_the_change(fit: LakeFit, truth: pd.Series, rng: np.random.Generator) -> float:
    change = tables.decline([fit], None, None, rng).set_index("source").loc[INTEGRATED]
    logs = np.log(truth[fit.lake.years])
    before, after = (
        logs.loc[slice(*map(int, change[period].split(" to ")))].mean()
        for period in ("before", "after")
    )
    return float(change["lower"] <= np.expm1(after - before) <= change["upper"])


def by_lake(rows: pd.DataFrame) -> pd.DataFrame:
    """A lake's years share one error in the level, so the lake is the trial."""
    error = np.log(rows["estimate"] / rows["truth"])
    covered = rows["truth"].between(rows["lower"], rows["upper"])
    scored = rows.assign(
        error=error,
        square=error**2,
        covered=covered.astype(float).where(rows["lower"].notna()),
        span=rows["upper"] / rows["lower"],
        flagged=rows["use"] == "no",
        unconverged=rows["status"] == "not_converged",
    )
    lakes = scored.groupby(["world", "method", "seed"], sort=False).agg(
        error=("error", "mean"),
        log_rmse=("square", "mean"),
        about_the_level=("error", "std"),
        covered=("covered", "mean"),
        span=("span", "median"),
        change_covered=("change_covered", "first"),
        flagged=("flagged", "all"),
        unconverged=("unconverged", "any"),
    )
    return lakes.assign(log_rmse=np.sqrt(lakes["log_rmse"]))


def report(rows: pd.DataFrame) -> None:
    for (world, method), lakes in by_lake(rows).groupby(["world", "method"], sort=False):
        median, failed = lakes.median(), lakes["log_rmse"] > np.log(FAR)
        parts = [
            f"median bias {np.expm1(median['error']):+.1%}",
            f"median log RMSE {median['log_rmse']:.3f}",
            f"SD about the lake's level {median['about_the_level']:.3f}",
            f"{failed.sum()} failures ({(failed & lakes['flagged']).sum()} flagged)",
        ]
        if method in METHODS:
            parts += [
                f"{lakes['flagged'].sum()} flagged in all",
                f"{lakes['unconverged'].sum()} not converged",
                f"covers {lakes['covered'].mean():.1%} ± {lakes['covered'].sem():.1%}",
                f"upper ÷ lower {median['span']:.2f}",
                f"covers the change in {lakes['change_covered'].sum():.0f}",
            ]
        promised = (world, method) == (AS_ASSUMED, "recommended")
        record(f"{world}, {method} ({len(lakes)} lakes)", ", ".join(parts), "90 to 98%" * promised)

    # A milder status, such as a doubt about one week, would not excuse any of these.
    for method, own in rows[rows["method"].isin(METHODS)].groupby("method"):
        usable = own[own["use"] != "no"].dropna(subset="estimate")
        sound = np.isfinite(usable["upper"]) & ~(usable["estimate"] < usable["handled"])
        sound &= usable["estimate"].between(usable["lower"], usable["upper"])
        far = np.abs(np.log(usable["estimate"] / usable["truth"])) > np.log(FAR)
        what = f"{method}, of {len(usable):,} unflagged years"
        record(f"{what}: infinite, outside the interval or below the catch", (~sound).sum(), "0")
        record(f"{what}: out by a factor of {FAR}", far.sum())


def trials() -> list[tuple[int, str]]:
    """World by world, so that lakes of one shape follow each other and share a compiled model."""
    return [
        (FIRST_SEED + lake, world)
        for world in WORLDS
        for lake in range(LAKES_AS_ASSUMED if world == AS_ASSUMED else OTHER_LAKES)
    ]


def main() -> None:
    report(in_parallel(simulate, *zip(*trials(), strict=True)))
