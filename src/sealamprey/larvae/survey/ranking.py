"""The Commission's ranking of plots, by the larvae that will be large by autumn."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import qualified
from sealamprey.larvae.survey import timing
from sealamprey.larvae.survey.density import KEYS, plot_density
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.larvae.survey.transformers import with_doubts_of_growth
from sealamprey.stats.estimates import estimates_table

EXTRAS = [
    *("rank", "transformers_per_ha", "samples", "larvae", "larvae_per_ha", "sd_per_ha"),
    *("area_ha", "cumulative_area_ha", "times_treated"),
    *("total_larvae", "total_large", "total_transformers"),
]


def plot_ranking(
    grown: pd.DataFrame,
    sample_area_m2: float = 2.44,
    plots: pd.DataFrame | None = None,
    treatments: pd.DataFrame | None = None,
    kill: float = 0.75,
) -> pd.DataFrame:
    """Large larvae a hectare in each plot sampled, from `transformers.grown_catches`.

    Rank 1 has most. All larvae break a tie, and then the plot that is less well known comes first.
    A plot that was surveyed only before its treatment is also ranked after it, by the `kill`.
    """
    samples = _with_survivors(grown, treatments, kill)
    all_larvae = plot_density(samples, sample_area_m2)
    table = plot_density(samples, sample_area_m2, "large").assign(
        transformers_per_ha=plot_density(samples, sample_area_m2, "transformers")["estimate"],
        larvae_per_ha=all_larvae["estimate"],
        larvae=all_larvae["larvae"],
    )
    by_plot = initial_samples(samples).groupby(KEYS)
    table = table.join(
        by_plot.agg(sd=("adjusted_catch", "std"), survival=("survival", "min")), KEYS
    )
    area = np.nan if plots is None else table["plot"].map(plots.groupby("plot")["area_ha"].last())
    table = table.assign(
        sd_per_ha=table["sd"] * M2_A_HECTARE / sample_area_m2,
        area_ha=pd.Series(area, table.index, float),
        times_treated=np.nan if treatments is None else timing.times_treated(table, treatments),
        total_larvae=area * table["larvae_per_ha"],
        total_large=area * table["estimate"],
        total_transformers=area * table["transformers_per_ha"],
    )
    ascending = {"year": True, "period": False, "estimate": False, "larvae_per_ha": False}
    ascending |= {"samples": True, "area_ha": False}
    table = table.sort_values(list(ascending), ascending=list(ascending.values()))
    by_survey = table.groupby(SURVEY)
    table["rank"] = by_survey.cumcount() + 1
    table["cumulative_area_ha"] = by_survey["area_ha"].cumsum()
    table = qualified(table, "assumed_kill", table["survival"] < 1)
    return with_doubts_of_growth(estimates_table(table, KEYS, EXTRAS), samples)


def _with_survivors(
    grown: pd.DataFrame, treatments: pd.DataFrame | None, kill: float
) -> pd.DataFrame:
    """The samples before treatment as they are, and every sample that bears on the time after."""
    both = timing.both_periods(grown, treatments, kill)
    before = grown[grown["period"] == "pre"].assign(survival=1.0)
    return pd.concat([before, both[both["period"] == "post"]], ignore_index=True)
