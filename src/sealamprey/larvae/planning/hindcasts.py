"""Every forecast of every year, against that year's survey: Robinson (2013), chapter 2."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.planning.forecasts import METHODS, History
from sealamprey.larvae.survey.treatments import times_treated
from sealamprey.stats.estimates import estimates_table, stacked, symmetric

DEFAULT = "pooled"
#: A year is scored if it sampled this many plots, and a method is chosen over this many years.
MIN_PLOTS, MIN_YEARS = 8, 3
_SCORES = ["plots", "median_absolute_error", "top_3", "top_5", "kill_lost_per_ha", "share_found"]


def rolling_forecasts(history: History, by_model: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each plot's forecasts for each surveyed year but the first, and for the next, from the years
    before. `observed` is that year's first survey, with any recorded treatment before it undone.
    """
    frames, surveys, recorded = [], history.surveys, history.treatments
    if recorded is not None:  # Guessed treatments would favour the method most like the guess.
        recorded = recorded[~recorded["inferred"].astype(bool)]
    for year in [*np.unique(surveys["year"])[1:], history.years[-1]] if len(surveys) else []:
        table = history.before(year).forecasts(year)
        if by_model is not None and (by_model["year"] == year).any():
            table["population_model"] = by_model[by_model["year"] == year].set_index("plot")[
                "density"
            ]
        seen = surveys[surveys["year"] == year].drop_duplicates("plot").set_index("plot")
        times = times_treated(recorded, np.array([year]), seen.index)[0] * (
            seen["period"] == "post"
        )
        table["observed"] = seen["estimate"] / (1 - history.mortality) ** times
        table = table.assign(year=year, area_ha=history.plots["area_ha"].to_numpy()).reset_index()
        frames.append(
            table.melt(["year", "plot", "area_ha", "observed"], None, "method", "density")
        )
    return stacked(frames, ["year", "plot", "method", "density", "observed", "area_ha"])


def scores(forecasts: pd.DataFrame, treated_share: float, mortality: float = 0.51) -> pd.DataFrame:
    """The paper's three criteria in each year, over the plots sampled, and `share_found`: the
    share of their larvae that is in the `treated_share` of their area ranked densest.
    """
    rows = [
        {"year": year, "method": method} | _score(plots, treated_share, mortality)
        for (year, method), plots in forecasts.dropna(subset="observed").groupby(
            ["year", "method"], sort=False
        )
        if len(plots) >= MIN_PLOTS and plots["observed"].any()
    ]
    return stacked([pd.DataFrame(rows)], ["year", "method", *_SCORES, "share_lost"])


def _score(plots: pd.DataFrame, treated_share: float, mortality: float) -> dict[str, Any]:
    (area, found), (best_area, best) = (_curve(plots, by) for by in ("density", "observed"))
    lost = (np.trapezoid(best, best_area) - np.trapezoid(found, area)) / area[-1]
    top = {
        f"top_{n}": _among_top(plots["density"], n) @ _among_top(plots["observed"], n)
        for n in (3, 5)
    }
    return top | {
        "plots": len(plots),
        "median_absolute_error": (plots["density"] - plots["observed"]).abs().median(),
        "kill_lost_per_ha": mortality * lost,
        "share_found": np.interp(treated_share * area[-1], area, found) / found[-1],
        "share_lost": lost / found[-1],
    }


def _curve(plots: pd.DataFrame, by: str) -> np.ndarray:
    """Cumulative hectares and observed larvae, densest first. Tied plots count as their mean."""
    amounts = plots.assign(larvae=plots["observed"] * plots["area_ha"])[["area_ha", "larvae"]]
    return np.vstack([[0, 0], amounts.groupby(-plots[by].round(6)).sum().cumsum()]).T


def _among_top(values: pd.Series, places: int) -> pd.Series:
    """Each plot's chance of being among the densest, with ties broken at random."""
    first, last = (values.round(6).rank(ascending=False, method=m) for m in ("min", "max"))
    return ((places + 1 - first) / (last + 1 - first)).clip(0, 1)


def comparison(scored: pd.DataFrame) -> pd.DataFrame:
    """Each method's mean `share_found` over the years, and the one that the plan uses.

    That is `pooled`, unless another loses less kill over the same years by two standard errors.
    """
    rows = []
    lost, found = (
        scored.pivot_table(name, "year", "method") for name in ("share_lost", "share_found")
    )
    for method in (method for method in METHODS if method in lost):
        own, gain = scored[scored["method"] == method], (lost[DEFAULT] - lost[method]).dropna()
        against = found[["last_survey", method]].dropna().mean()
        rows.append(
            symmetric(own["share_found"].mean(), own["share_found"].sem(), max(len(own) - 1, 1))
            | own[_SCORES[1:-1]].mean().to_dict()
            | {
                "method": method,
                "years": len(own),
                "status": "ok" if len(own) >= MIN_YEARS else "few_years",
            }
            | {
                "times_last_survey": against.iloc[1] / against.iloc[0]
                if against.iloc[0]
                else np.nan
            }
            | {"lead": gain.mean() - 2 * gain.sem() if len(own) >= MIN_YEARS else np.nan}
        )
    rows = rows or [{"method": DEFAULT, "years": 0, "status": "few_years", "lead": np.nan}]
    best = max(rows, key=lambda row: np.nan_to_num(row["lead"], nan=-(row["method"] != DEFAULT)))
    extras = ["years", "times_last_survey", *_SCORES[1:-1], "chosen"]
    return estimates_table([row | {"chosen": row is best} for row in rows], ["method"], extras)
