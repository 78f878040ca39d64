"""The Commission's ranking of plots by large larvae, and its count of transformers."""

from dataclasses import dataclass

import pandas as pd
from scipy import special

from sealamprey.larvae.survey.density import KEYS, plot_density
from sealamprey.larvae.survey.gear import (
    SAMPLE,
    SURVEY,
    gear_correction,
    measured_larvae,
    summed_by_sample,
)
from sealamprey.larvae.survey.river import stratum_totals, surveyed_total
from sealamprey.stats.estimates import VALUES, estimates_table

#: Growth stops on 23 November. A sample in a survey without dates is put at 1 August.
END_OF_GROWTH, USUAL_DAY = 327, 213
TRANSFORMATION = (-19.22319, 0.1343101)


@dataclass(frozen=True)
class Growth:
    growth_mm_a_day: float = 0.135
    large_mm: float = 100


def grown_catches(
    catches: pd.DataFrame, lengths: pd.DataFrame, growth: Growth, correction: str = "st_marys"
) -> pd.DataFrame:
    """Add the adjusted catch that will be `large` by the end of growth, and its `transformers`."""
    date = pd.to_datetime(catches["date"].replace("", None), format="ISO8601")
    day = date.dt.day_of_year - (date.dt.is_leap_year & (date.dt.month > 2))
    day = day.fillna(day.groupby([catches[name] for name in SURVEY]).transform("median"))
    days = catches[SAMPLE].assign(days=(END_OF_GROWTH - day.fillna(USUAL_DAY)).clip(lower=0))
    larvae = measured_larvae(lengths).merge(days)
    final = larvae["length_mm"] + growth.growth_mm_a_day * larvae["days"]
    adjusted = gear_correction(larvae["length_mm"], correction)
    values = {
        "large": adjusted * (final > growth.large_mm),
        "transformers": adjusted * special.expit(TRANSFORMATION[0] + TRANSFORMATION[1] * final),
    }
    sums = summed_by_sample(catches, larvae, pd.DataFrame(values), 0.0)
    return catches.assign(**sums, dated=day.notna())


def _doubts(table: pd.DataFrame, grown: pd.DataFrame) -> pd.DataFrame:
    """Mark the surveys without dates. If no larva was ever measured, nothing can be said."""
    if grown["larvae"].any() and not grown["measured"].any():
        return table.assign(**dict.fromkeys(VALUES, float("nan")), status="no_lengths")
    dated = set(grown.loc[grown["dated"], SURVEY].itertuples(index=False, name=None))
    undated = [survey not in dated for survey in table[SURVEY].itertuples(index=False, name=None)]
    return table.assign(status=table["status"].mask(pd.Series(undated, dtype=bool), "no_dates"))


def plot_ranking(grown: pd.DataFrame, sample_area_m2: float = 2.44) -> pd.DataFrame:
    """Large larvae a hectare in each plot sampled. Rank 1 has most; all larvae break a tie."""
    large, transformers, everything = (
        plot_density(grown, sample_area_m2, counted)
        for counted in ("large", "transformers", "adjusted_catch")
    )
    table = large.assign(transformers_per_ha=transformers["estimate"], all=everything["estimate"])
    table = table.sort_values([*SURVEY, "estimate", "all"], ascending=[True, False, False, False])
    table["rank"] = table.groupby(SURVEY).cumcount() + 1
    return _doubts(estimates_table(table, KEYS, ["rank", "transformers_per_ha", "samples"]), grown)


def river_transformers(
    grown: pd.DataFrame, strata: pd.DataFrame, sample_area_m2: float
) -> pd.DataFrame:
    """The larvae of the strata sampled that are expected to transform."""
    rows = [
        dict(zip(SURVEY, survey, strict=True)) | surveyed_total(cells)
        for survey, cells in stratum_totals(grown, strata, sample_area_m2, "transformers").groupby(
            SURVEY
        )
    ]
    return _doubts(estimates_table(rows, SURVEY, ["samples", "area_ha"]), grown)
