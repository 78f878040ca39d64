"""The treatments that are assumed in the years without a record."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.treatments import COLUMNS, first_plots

#: Where no past budget is given: what about the St. Marys' own treats at its own prices, but never
#: more than this share of the plots. That is a judgement: there it is 13%.
USUAL_HA, MOST_SHARE = 500_000 / 4395.5, 0.25


def past_hectares(plots: pd.DataFrame, budget_usd: float | None, cost_per_ha_usd: float) -> float:
    if budget_usd is not None:
        return budget_usd / cost_per_ha_usd
    return float(min(USUAL_HA, MOST_SHARE * plots["area_ha"].sum()))


def latest_ranking(ranking: pd.DataFrame, before: int) -> pd.DataFrame:
    """The rows of `plot_ranking` by which the Commission would choose in that year, best first."""
    earlier = ranking[ranking["year"] < before]
    latest = earlier[earlier["year"] == earlier["year"].max()]
    return latest[latest["period"] == latest["period"].min()].sort_values("rank", kind="stable")


def assumed_treatments(
    ranking: pd.DataFrame, plots: pd.DataFrame, hectares: float, recorded_years: Collection[int]
) -> pd.DataFrame:
    """Each year's hectares go to the top of the ranking before it, up to the last survey.

    The records speak for all the years from their first to their last.
    """
    known = range(min(recorded_years, default=0), max(recorded_years, default=0) + 1)
    surveyed, rows = np.unique(ranking["year"]), []
    for year in range(surveyed[0] + 1, surveyed[-1] + 1) if len(surveyed) else ():
        if year not in known:
            ranked = latest_ranking(ranking, year)[["plot"]].merge(plots)
            rows += [(year, plot, 1, True) for plot in first_plots(ranked, hectares)]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"year": int, "plot": str, "times": int})
