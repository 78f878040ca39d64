"""The larvae that will be large by autumn, and the Commission's count of transformers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey import coverage, timing
from sealamprey.larvae.survey.gear import (
    SAMPLE,
    SURVEY,
    gear_correction,
    measured_larvae,
    summed_by_sample,
)
from sealamprey.larvae.survey.strata import stratum_totals, surveyed_total
from sealamprey.stats.estimates import VALUES, estimates_table

#: The day of the year on which the Commission takes growth to stop: 23 November.
END_OF_GROWTH = 327
#: For a survey without any date. A judgement: 1 August, in the middle of the field season.
USUAL_DAY = 213
#: The Commission's curve: the log odds of transforming, as a line in the final length in mm.
TRANSFORMING_INTERCEPT, TRANSFORMING_SLOPE = -19.22319, 0.1343101


@dataclass(frozen=True)
class Growth:
    """The defaults are the Commission's."""

    growth_mm_a_day: float = 0.135
    large_mm: float = 100


def grown_catches(
    catches: pd.DataFrame, lengths: pd.DataFrame, growth: Growth, correction: str = "st_marys"
) -> pd.DataFrame:
    """Add the adjusted catch that will be `large` by the end of growth, and its `transformers`.

        final length = length + growth a day × the days left to grow

    The gear correction is that of the length when caught.
    """
    day = _day_of_year(catches)
    days_left = (END_OF_GROWTH - day.fillna(USUAL_DAY)).clip(lower=0)
    larvae = measured_larvae(lengths).merge(catches[SAMPLE].assign(days_left=days_left))
    final_mm = larvae["length_mm"] + growth.growth_mm_a_day * larvae["days_left"]
    chance = special.expit(TRANSFORMING_INTERCEPT + TRANSFORMING_SLOPE * final_mm)
    stands_for = gear_correction(larvae["length_mm"], correction)
    values = pd.DataFrame(
        {"large": stands_for * (final_mm > growth.large_mm), "transformers": stands_for * chance}
    )
    sums = summed_by_sample(catches, larvae, values, stand_in=0.0)
    return catches.assign(**sums, dated=day.notna())


def _day_of_year(catches: pd.DataFrame) -> pd.Series:
    """As in a year of 365 days. A sample without a date gets its survey's median, if any."""
    date = pd.to_datetime(catches["date"].replace("", None), format="ISO8601")
    after_leap_day = date.dt.is_leap_year & (date.dt.month > 2)
    day = date.dt.day_of_year - after_leap_day
    return day.fillna(day.groupby([catches[name] for name in SURVEY]).transform("median"))


def with_doubts_of_growth(table: pd.DataFrame, grown: pd.DataFrame) -> pd.DataFrame:
    """Mark the surveys without dates. If no larva was ever measured, nothing can be said."""
    if grown["larvae"].any() and not grown["measured"].any():
        return qualified(table.assign(**dict.fromkeys(VALUES, float("nan"))), "no_lengths")
    dated = set(grown.loc[grown["dated"], SURVEY].itertuples(index=False, name=None))
    undated = [survey not in dated for survey in table[SURVEY].itertuples(index=False, name=None)]
    return qualified(table, "no_dates", np.array(undated, bool))


def river_transformers(
    grown: pd.DataFrame,
    strata: pd.DataFrame,
    sample_area_m2: float,
    plots: pd.DataFrame | None = None,
    treatments: pd.DataFrame | None = None,
    kill: float = 0.75,
) -> pd.DataFrame:
    """The larvae of the strata sampled that are expected to transform.

    A survey that cannot give the river's larvae cannot give its transformers either.
    """
    grown = timing.joined(grown, treatments, kill)
    cells = stratum_totals(grown, strata, sample_area_m2, "transformers")
    of_all_larvae = coverage.survey_cells(grown, strata, sample_area_m2, plots)
    rows, assumed = [], timing.surveys_with_assumed_kill(grown)
    for (year, period), own in cells.groupby(SURVEY):
        doubt = coverage.doubt_about(of_all_larvae.loc[own.index], sample_area_m2)
        total = surveyed_total(own).with_doubt(doubt)
        total = total.with_doubt("assumed_kill" if (year, period) in assumed else OK)
        rows.append({"year": year, "period": period} | total.row())
    return with_doubts_of_growth(estimates_table(rows, SURVEY, ["samples", "area_ha"]), grown)
