"""Each plot's forecast of each aim: all larvae, the large ones, and those that will transform.

    an aim's density = the density of all larvae × the aim's share
    share = the river's share × the plot's own factor × what treatments have left of those ages

Treatments leave a plot with young larvae, so the aim's share recovers more slowly than the whole.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying
from sealamprey.larvae.model.population import AGES, TRANSFORMING
from sealamprey.larvae.planning import hindcasts
from sealamprey.larvae.planning.assumed import latest_ranking
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pooled import MEMORY, pooled_forecast, share_spared
from sealamprey.stats.estimates import estimates_table, stacked

#: By aim, its column of `grown_catches`.
AIMS = {"larvae": "adjusted_catch", "large_larvae": "large", "transformers": "transformers"}
#: The share of each age that belongs to an aim. That of large larvae is from the St. Marys key.
_OF_AGES = {"large_larvae": np.array([0, 0.15, 0.85, 1, 1, 1]), "transformers": TRANSFORMING}
#: A plot's own factor leans on the river's as on so many larvae of the aim, corrected for the gear.
#: A judgement: it is three that were caught.
PRIOR_LARVAE = 10
COLUMNS = ["year", "plot", "area_ha", "forecast", *AIMS, *(f"observed_{aim}" for aim in AIMS)]
COLUMNS += ["assumed", "commission_rank", "pooled", "shape", "relative", "status", "tied"]


def aim_forecasts(
    history: History, assumed: pd.DataFrame, forecasts: pd.DataFrame, ranking: pd.DataFrame
) -> pd.DataFrame:
    """For each year of `plot_forecasts`, from the surveys and the test of the years before it.

    `history` has `grown_catches`, and `assumed` the treatments that it lacks.
    """
    whole = replace(history, treatments=pd.concat([history.treatments, assumed], ignore_index=True))
    scored, frames = hindcasts.scores(forecasts, 1, history.mortality), []
    for year, by_method in forecasts.groupby("year"):
        earlier, plots = whole.before(year), history.plots["plot"]
        if not earlier.surveys["larvae"].any():
            continue
        densities = by_method.pivot(index="plot", columns="method", values="density").loc[plots]
        method = hindcasts.chosen(scored[scored["year"] < year])
        method = method if densities.reindex(columns=[method])[method].sum() else hindcasts.DEFAULT
        pooled = pooled_forecast(earlier, year)
        larvae = _shared_out(densities, method, pooled.density, history.plots["area_ha"].to_numpy())
        theirs = latest_ranking(ranking, year).set_index("plot")
        table = history.plots[["plot", "area_ha"]].assign(
            year=year,
            forecast=method,
            larvae=larvae,
            **{aim: larvae * _share(earlier, year, aim) for aim in _OF_AGES},
            **{f"observed_{aim}": plots.map(_observed(history, year, aim)) for aim in AIMS},
            assumed=plots.isin(assumed.loc[assumed["year"] == year, "plot"]),
            commission_rank=plots.map(theirs["rank"]),
            tied=plots.map(theirs["estimate"]) == 0,
            pooled=densities[hindcasts.DEFAULT].to_numpy(),
            shape=pooled.shape,
            relative=pooled.relative,
            status=_doubts(history.before(year), year, converged=pooled.converged),
        )
        frames.append(table)
    return stacked(frames, COLUMNS)


def _shared_out(
    densities: pd.DataFrame, method: str, pooled: np.ndarray, hectares: np.ndarray
) -> np.ndarray:
    """The method shares the `pooled` total among the plots, since some forecast only a median.

    No method knows of the assumed treatments, so each plot gains what they add to its `pooled`.
    """
    own = densities[method].to_numpy() * pooled / densities[hindcasts.DEFAULT].to_numpy()
    return np.asarray(own * (pooled @ hectares) / (own @ hectares))


def _share(history: History, year: int, aim: str) -> np.ndarray:
    samples = history.samples[history.samples["larvae"] > 0]
    when, position = samples["year"].to_numpy(), samples["position"].to_numpy()
    plots = np.arange(len(history.plots))

    def left(year: np.ndarray, position: np.ndarray, post: np.ndarray | bool) -> np.ndarray:
        spared = partial(share_spared, history, year, position, post)
        return spared(_OF_AGES[aim]) / spared()

    weight = MEMORY ** (when.max() - when)
    expected = samples["adjusted_catch"] * left(
        when, position, (samples["period"] == "post").to_numpy()
    )
    found, expected = (
        np.bincount(position, weight * own, len(plots)) for own in (samples[AIMS[aim]], expected)
    )
    of_river = found.sum() / expected.sum()
    own_factor = (found + PRIOR_LARVAE) / (of_river * expected + PRIOR_LARVAE)
    return np.minimum(of_river * own_factor * left(np.full(len(plots), year), plots, False), 1)


def _observed(history: History, year: int, aim: str) -> pd.Series:
    """As `hindcasts` observes all larvae."""
    of_year = history.samples[history.samples["year"] == year]
    first = of_year[of_year["period"] == of_year.groupby("plot")["period"].transform("max")]
    sums = first.groupby("plot")[["adjusted_catch", AIMS[aim]]].sum().to_numpy(float).T
    share = pd.Series(sums[1] / np.maximum(sums[0], 1e-9), np.unique(first["plot"]))
    return hindcasts.observed_before_treatment(history, year) * share


def _doubts(history: History, year: int, *, converged: bool) -> np.ndarray:
    """A wrong guess at the plots treated misleads about those guessed and those passed over."""
    last_sampled = history.plots["plot"].map(history.surveys.groupby("plot")["year"].max())
    faults = {
        "not_converged": not converged,
        "never_sampled": last_sampled.isna(),
        "old_survey": last_sampled <= year - AGES,
        "passed_over": history.plots.get("years_missed", 0) > 0,
        "inferred_treatments": history.lately_guessed.any(),
    }
    return np.asarray(applying(faults))


def aim_test(forecasts: pd.DataFrame, treated_share: float, mortality: float) -> pd.DataFrame:
    """The share of each aim that the next survey found in the first plots of each ranking.

    `undone` first restores what the assumed treatments would have killed. That favours the
    Commission's ranking, since they follow it.
    """
    rankings = {"commission": -forecasts["commission_rank"].astype(float).fillna(1e9)}
    restored, rows = 1 / (1 - mortality * forecasts["assumed"].astype(float)), []
    for aim in AIMS:
        observed, found = forecasts[f"observed_{aim}"], {}
        for method, by in ({"recommended": forecasts[aim]} | rankings).items():
            as_found, undone = (
                hindcasts.scores(
                    forecasts.assign(method=method, density=by, observed=own), treated_share
                ).set_index("year")["share_found"]
                for own in (observed, observed * restored)
            )
            found[method] = as_found
            rows.append(
                {"aim": aim, "method": method, "years": len(as_found), "undone": undone.mean()}
                | hindcasts.mean_share(as_found)
            )
        rows[-2]["years_ahead"] = (found["recommended"] > found["commission"]).sum()
        rows[-1]["years_ahead"] = (found["recommended"] < found["commission"]).sum()
    return estimates_table(rows, ["aim", "method"], ["years", "years_ahead", "undone"])
