"""Each gear's catch in a season, had it been fished throughout."""

from dataclasses import replace

import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.season.model import ends_in_full_flow, estimate_seasons
from sealamprey.adults.traps.season.records import trap_seasons
from sealamprey.stats.estimates import stacked


def gear_seasons(catches: pd.DataFrame) -> pd.DataFrame:
    """A row for each season of each gear that fished: what it `caught` and `marked`, the catch
    `filled` for its gaps with that fill's variance, and a status.
    """
    seasons = [
        replace(season, gear=gear)
        for gear, rows in catches.groupby("gear")
        for season in trap_seasons(rows, None)
        if season.counted.any()
    ]
    # Without their recaptures the marks say nothing, so the fit sees the catch alone.
    with_gaps = {
        at: replace(season, counts=replace(season.counts, marked=0 * season.counts.marked))
        for at, season in enumerate(seasons)
        if season.gaps.any()
    }
    fills = dict(zip(with_gaps, estimate_seasons(list(with_gaps.values())), strict=True))
    rows = []
    for at, season in enumerate(seasons):
        row = season.keys | {
            "gear": season.gear,
            "caught": round(season.counts.caught.sum()),
            "marked": round(season.counts.marked.sum()),
        }
        if at in fills:
            missed = fills[at].totals.missed_catch.floats()
            fill = {"filled": missed["estimate"], "variance": missed["se"] ** 2}
            rows.append(row | fill | {"status": statuses.WEEKS_FILLED})
        else:
            cut_short = ends_in_full_flow(season, season.counts.caught)
            status = statuses.CUT_SHORT if cut_short else "ok"
            rows.append(row | {"filled": 0.0, "variance": 0.0, "status": status})
    columns = [*SEASON, "gear", "caught", "marked", "filled", "variance", "status"]
    return stacked([pd.DataFrame(rows)], columns)
