"""Every forecast of every year, against that year's survey: Robinson (2013), chapter 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.planning.forecasts import METHODS, plot_forecasts
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.survey.treatments import times_treated
from sealamprey.stats.estimates import estimates_table, stacked, symmetric

DEFAULT = "pooled"
#: A year is scored if it sampled this many plots. A judgement: the top five must leave some out,
#: and the paper's smaller test has ten.
MIN_PLOTS = 8
#: Another method displaces the default if it leads over this many years, by this many standard
#: errors. A judgement: a few noisy years would otherwise pick a winner by luck.
MIN_YEARS, CLEAR_LEAD_SES = 3, 2
#: Densities that agree to this many decimals are tied.
_TIE_DECIMALS = 6
#: The paper's three criteria. The second has two forms.
CRITERIA = ["median_absolute_error", "top_3", "top_5", "kill_lost_per_ha"]


def rolling_forecasts(
    history: History, by_model: pd.DataFrame | None = None, by_surface: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each plot's forecasts for each surveyed year but the first, and for the next, from the years
    before. `by_model` holds the population model's, from `model.refits.rolling_forecasts`, and
    `by_surface` the spatial model's.
    """
    surveyed, frames = np.unique(history.surveys["year"]), []
    for year in [*surveyed[1:], history.next_year] if len(surveyed) else []:
        table = plot_forecasts(history.before(year), year)
        for method, made in (("population_model", by_model), ("density_surface", by_surface)):
            if made is not None and (made["year"] == year).any():
                table[method] = made[made["year"] == year].set_index("plot")["density"]
        table["observed"] = observed_before_treatment(history, year)
        table = table.assign(year=year, area_ha=history.plots["area_ha"].to_numpy()).reset_index()
        about_plot = ["year", "plot", "area_ha", "observed"]
        frames.append(table.melt(about_plot, var_name="method", value_name="density"))
    return stacked(frames, ["year", "plot", "method", "density", "observed", "area_ha"])


def observed_before_treatment(history: History, year: int) -> pd.Series:
    """Each plot's first density of the year / (1 − mortality)^(recorded treatments before it).

    Inferred treatments are not undone: they would favour the method most like the guess.
    """
    recorded = history.treatments
    if recorded is not None:
        recorded = recorded[~recorded["inferred"].astype(bool)]
    of_year = history.surveys[history.surveys["year"] == year]
    first = of_year.drop_duplicates("plot").set_index("plot")
    in_year = times_treated(recorded, np.array([year]), first.index)[0]
    before_survey = in_year * (first["period"] == "post")
    return first["estimate"] / (1 - history.mortality) ** before_survey


def scores(forecasts: pd.DataFrame, treated_share: float, mortality: float = 0.51) -> pd.DataFrame:
    """The paper's three criteria in each year, over the plots sampled, and two shares.

    1. `median_absolute_error` = median |forecast − observed|, in larvae a hectare: equation 2.7.
    2. `top_3`, `top_5`: how many of the densest plots the forecast also ranks there.
    3. `kill_lost_per_ha`: the area between the curves of kill on hectares treated, by the observed
       ranking and by the forecast's, over the plots' hectares.

    `share_lost` is the third as a share of the kill in all these plots. `share_found` is the share
    of their larvae that is in the `treated_share` of their area ranked densest.
    """
    compared = forecasts.dropna(subset="observed").groupby(["year", "method"], sort=False)
    rows = [
        {"year": year, "method": method} | _score(plots, treated_share, mortality)
        for (year, method), plots in compared
        if len(plots) >= MIN_PLOTS and plots["observed"].any()
    ]
    columns = ["year", "method", "plots", *CRITERIA, "share_found", "share_lost"]
    return stacked([pd.DataFrame(rows)], columns)


def _score(plots: pd.DataFrame, treated_share: float, mortality: float) -> dict[str, Any]:
    forecast, observed, hectares = (plots[n].to_numpy() for n in ("density", "observed", "area_ha"))
    by_forecast, best = (_Curve.ranked_by(by, hectares, observed) for by in (forecast, observed))
    all_hectares, all_larvae = by_forecast.hectares[-1], by_forecast.larvae[-1]
    larvae_missed = (best.area_under - by_forecast.area_under) / all_hectares
    larvae_found = np.interp(treated_share * all_hectares, by_forecast.hectares, by_forecast.larvae)
    return {
        "plots": len(plots),
        "median_absolute_error": np.median(np.abs(forecast - observed)),
        "top_3": _among_top(forecast, 3) @ _among_top(observed, 3),
        "top_5": _among_top(forecast, 5) @ _among_top(observed, 5),
        "kill_lost_per_ha": mortality * larvae_missed,
        "share_found": larvae_found / all_larvae,
        "share_lost": larvae_missed / all_larvae,
    }


@dataclass(frozen=True)
class _Curve:
    """Cumulative hectares and observed larvae, from zero, as plots are taken densest first."""

    hectares: np.ndarray
    larvae: np.ndarray

    @classmethod
    def ranked_by(cls, density: np.ndarray, hectares: np.ndarray, observed: np.ndarray) -> "_Curve":
        """Tied plots are taken together."""
        _, rank = np.unique(-density.round(_TIE_DECIMALS), return_inverse=True)
        sums = (np.bincount(rank, amount) for amount in (hectares, hectares * observed))
        return cls(*(np.append(0, amount.cumsum()) for amount in sums))

    @property
    def area_under(self) -> Any:
        return np.trapezoid(self.larvae, self.hectares)


def _among_top(densities: np.ndarray, places: int) -> np.ndarray:
    """Each plot's chance of being among the densest, with ties broken at random."""
    _, rank, tied = np.unique(
        -densities.round(_TIE_DECIMALS), return_inverse=True, return_counts=True
    )
    denser = tied.cumsum() - tied
    return ((places - denser) / tied).clip(0, 1)[rank]


def chosen(scored: pd.DataFrame) -> str:
    """`pooled`, unless another loses less kill over the same years by two standard errors."""
    lost = scored.pivot_table("share_lost", "year", "method").reindex(columns=METHODS)
    gain = lost.rsub(lost[DEFAULT], axis=0).astype(float)
    lead = (gain.mean() - CLEAR_LEAD_SES * gain.sem())[gain.count() >= MIN_YEARS]
    return str(lead.idxmax()) if (lead > 0).any() else DEFAULT


def comparison(scored: pd.DataFrame) -> pd.DataFrame:
    """Each method's mean `share_found` over the years, and the one that the plan uses."""
    found = scored.pivot_table("share_found", "year", "method")
    rows = [
        {
            "method": method,
            "years": len(own),
            "times_last_survey": _times_last_survey(found, method),
        }
        | mean_share(own["share_found"])
        | own[CRITERIA].mean().to_dict()
        for method in METHODS
        if len(own := scored[scored["method"] == method])
    ]
    rows, best = rows or [{"method": DEFAULT, "years": 0, "status": "few_years"}], chosen(scored)
    return estimates_table(
        [row | {"chosen": row["method"] == best} for row in rows],
        ["method"],
        ["years", "times_last_survey", *CRITERIA, "chosen"],
    )


def mean_share(shares: pd.Series) -> dict[str, Any]:
    mean = symmetric(shares.mean(), shares.sem(), df=max(len(shares) - 1, 1))
    limits = {limit: np.clip(mean[limit], 0, 1) for limit in ("lower", "upper")}
    return mean | limits | {"status": OK if len(shares) >= MIN_YEARS else "few_years"}


def _times_last_survey(found: pd.DataFrame, method: str) -> float:
    """A method's mean share found over that of `last_survey`, in the years that scored both."""
    by_last_survey, by_method = found[["last_survey", method]].dropna().mean()
    return by_method / by_last_survey if by_last_survey else np.nan
