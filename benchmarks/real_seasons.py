"""Whole seasons of two salmon traps, with each pair of weeks blanked in turn."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, record, show
from sealamprey import api
from sealamprey.adults.traps.mark_recapture import Season, petersen
from sealamprey.adults.traps.season.model import estimate_seasons
from sealamprey.adults.traps.season.records import TrapSeason, trap_seasons


def blanked(season: TrapSeason, first: int) -> TrapSeason:
    """Nothing is caught or marked in this week and the next."""
    fished = ~np.isin(np.arange(len(season.weeks)), [first, first + 1])
    counts = season.counts
    kept = Season(counts.caught * fished, counts.marked * fished, counts.recaptured * fished)
    return replace(season, counts=kept, effort=season.effort * fished)


def against_whole_seasons(tables: dict[str, pd.DataFrame], every: int = 1) -> pd.DataFrame:
    """Each blanked season's run beside the whole one's, with the share of the fish in the gap."""
    seasons = trap_seasons(tables["trap_catches"], tables["recaptures"])
    whole = [season for season in seasons if season.effort.all()]
    gappy, rows = [], []
    for number, found in enumerate(estimate_seasons(whole, borrow=False)):
        season, run = found.season, float(found.totals.run.estimate)
        for first in range(number % every, len(season.weeks) - 1, every):
            if (gaps := blanked(season, first)).counts.recaptured.sum() >= 3:
                share = found.totals.weekly_run.estimate[first : first + 2].sum() / run
                unfilled = petersen(gaps.counts).estimate / petersen(season.counts).estimate * run
                gappy.append(gaps)
                rows.append({"truth": run, "share": share, "unfilled": unfilled})
    runs = [found.totals.run.columns() for found in estimate_seasons(gappy, borrow=False)]
    return pd.DataFrame(rows).join(pd.DataFrame(runs, dtype=float))


def main() -> None:
    folder = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", ""), "public/unfished_weeks")
    if not folder.is_dir():
        record("Skipped", "SEALAMPREY_REFERENCE_DATA names no folder with public/unfished_weeks")
        return
    files = {name: folder / f"{name}.csv" for name in ("trap_catches", "recaptures")}
    runs = against_whole_seasons(api.read_tables(**files))
    unfilled = runs.assign(estimate=runs["unfilled"], lower=np.nan, method="petersen")
    both = pd.concat([runs.assign(method="recommended"), unfilled])
    show(accuracy(both, ["method"]), "any two weeks")
    show(accuracy(both[both["share"] > 0.1], ["method"]), "weeks with over a tenth of the run")
