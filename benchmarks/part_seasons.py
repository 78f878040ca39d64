"""Real and simulated seasons that are stopped part of the way, beside the whole."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import record
from sealamprey import api
from sealamprey.adults.traps.mark_recapture import Season
from sealamprey.adults.traps.season.course import RunCourse, courses
from sealamprey.adults.traps.season.extent import extents
from sealamprey.adults.traps.season.model import estimate_seasons
from sealamprey.adults.traps.season.records import TrapSeason, trap_seasons
from sealamprey.synthetic.trapping import Trapping, trapped

SHARES = {"a third": 1 / 3, "half": 1 / 2, "two thirds": 2 / 3}


def stopped(season: TrapSeason, weeks: int) -> TrapSeason:
    counts, kept = season.counts, slice(weeks)
    by_week = {n: getattr(season, n)[kept] for n in ("weeks", "effort", "length", "conditions")}
    counts = Season(counts.caught[kept], counts.marked[kept], counts.recaptured[kept, kept])
    return replace(season, counts=counts, **by_week)


def fitted(seasons: list[TrapSeason]) -> list[RunCourse]:
    estimates = estimate_seasons(seasons)
    return courses(estimates, [e.season.counts.recaptured.sum() >= 3 for e in estimates])


def simulated(
    rng: np.random.Generator, streams: int = 12, years: int = 8, run_sd: float = 0.3
) -> list[TrapSeason]:
    """Each spring is early or late by an SD of a week, which its water's warmth mostly shows."""
    seasons = []
    for stream, year in np.ndindex(streams, years):
        run, late = int(3000 * rng.lognormal(0, 0.45)), round(rng.normal())
        season = trapped(run, rng.normal(-1, 0.4), Trapping(weeks=12, run_sd=run_sd), rng)
        conditions = season.conditions + np.array([rng.normal(-late, 0.4), 0])
        named = {"stream": str(stream), "year": 2000 + year, "conditions": conditions}
        seasons.append(replace(season, weeks=season.weeks + 14 + late, **named))
    return seasons


def against_the_whole(
    seasons: list[TrapSeason], share: float, of: str, *, alone: bool = False
) -> Iterator[dict[str, float]]:
    """Each in turn is stopped at this share of its `weeks` or its `fish`, and nobody says so.

    A season without enough marks by then is judged by its catch. `alone` hides its stream's others.
    """
    whole = fitted(seasons)
    weeks = [
        round(share * len(season.weeks))
        if of == "weeks"
        else np.abs(course.arrived[1:] / course.arrived[-1] - share).argmin() + 1
        for season, course in zip(seasons, whole, strict=True)
    ]
    parts = fitted([stopped(season, max(n, 3)) for season, n in zip(seasons, weeks, strict=True)])
    for truth, part in zip(whole, parts, strict=True):
        others = [c for c in whole if c is not truth and not (alone and c.stream == part.stream)]
        projection = extents([*others, part])[-1].projection
        size, seen, true = (
            ("run", part.run, truth.run) if part.run > 0 else ("catch", part.catch, truth.catch)
        )
        limits = seen * np.exp(1.96 * np.nan_to_num(part.log_sd) * np.array([0, -1, 1]))
        estimate, lower, upper = vars(getattr(projection, size)).values() if projection else limits
        yield {
            "error": np.log((estimate + 0.5) / true),
            "unprojected": np.log((seen + 0.5) / true),
            "covered": lower <= true <= upper,
        }


def _record(what: str, trials: Iterator[dict[str, float]]) -> None:
    rows = pd.DataFrame(trials)
    mean, rmse = rows.mean(), np.sqrt((rows["error"] ** 2).mean())
    figures = f"{mean.unprojected:+.2f}; {mean.error:+.2f}, {rmse:.2f}, {mean.covered:.0%}"
    record(f"{what} ({len(rows)}): log bias as it stood; log bias, RMSE, coverage", figures)


def main() -> None:
    lampreys = simulated(np.random.default_rng(1))
    cold = [replace(season, conditions=0 * season.conditions) for season in lampreys]
    worlds = {"simulated": cold, "simulated, with temperature": lampreys}
    folder = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", ""), "public/unfished_weeks")
    if folder.is_dir():
        tables = api.read_tables(**{n: folder / f"{n}.csv" for n in ("trap_catches", "recaptures")})
        worlds["real"] = trap_seasons(tables["trap_catches"], tables["recaptures"])
    for name, share in SHARES.items():
        for world, seasons in worlds.items():
            for of in ("weeks", "fish") if world == "real" else ("fish",):
                _record(f"{world}, {name} of the {of}", against_the_whole(seasons, share, of))
            if world != "simulated, with temperature":
                alone = against_the_whole(seasons, share, "fish", alone=True)
                _record(f"{world}, {name} of the fish, by other streams", alone)
