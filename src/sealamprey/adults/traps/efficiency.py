"""The run of a season that has a catch but no estimate: Young (2005), chapter 3."""

import numpy as np
import pandas as pd

from sealamprey.adults.keys import STREAM, among
from sealamprey.adults.traps import statuses
from sealamprey.adults.traps.stakes import season_stakes
from sealamprey.adults.traps.statuses import DOUBTFUL_CATCH, OF_SEASONS
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying, doubts_of, each_joined, has, only
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import from_log, log_sd

#: A trap may have failed if it caught so many times fewer than its median in at least so many
#: years that measured it. A judgement: about two SDs of a stream's log catches.
LOW_CATCH_FACTOR, FEWEST_FOR_USUAL = 4, 3
#: The SD of a trap's log efficiency among years, and how many years that guess is worth. It is the
#: median of the Commission's streams, with their errors of measurement.
TYPICAL_SD, GUESS_YEARS = 0.45, 3


def by_efficiency(gaps: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    """Each gap's filled catch over its stream's mean efficiency in the `measured` seasons.

    The interval is that of one more year's efficiency, on the log scale, with Student's t.
    """
    known = _years_that_measure_the_trap(measured)
    gaps = gaps.merge(_usual_efficiency(known), how="left", on=STREAM)
    catch = gaps["filled_catch"].fillna(gaps["catch"]).astype(float)
    estimate = catch / gaps["efficiency"].astype(float)

    years = gaps["years"].astype(float)
    df = years - 1 + GUESS_YEARS
    variance = (gaps["squares"].astype(float) + GUESS_YEARS * TYPICAL_SD**2) / df * (1 + 1 / years)
    of_catch = log_sd((gaps["filled_catch_se"].astype(float) / catch).fillna(0))
    centre = np.log(catch.where(catch > 0)) - gaps["mean_log"].astype(float)
    values = from_log(centre, np.sqrt(variance + of_catch**2), df)
    least = np.fmin(np.maximum(values["lower"], gaps["catch"].astype(float)), estimate)
    values |= {"estimate": estimate, "lower": least.where(estimate > 0)}

    other_gear = gaps["gear"].notna() & ~among(gaps, known, [*STREAM, "gear"])
    other_gear &= among(gaps, known.dropna(subset="gear"), STREAM)
    low = catch * LOW_CATCH_FACTOR < gaps["usual_catch"].astype(float)
    faults = {
        "no_efficiency": estimate.isna(),
        "no_catch": gaps["catch"] == 0,
        "other_gear": other_gear,
        DOUBTFUL_CATCH: low & (gaps["catch"] > 0),
    }
    of_others = gaps["inherited"].astype(object).fillna(OK)
    status = each_joined(applying(faults), statuses.season_doubts(gaps), of_others)
    return gaps.assign(**values, method="efficiency", status=status)


def _years_that_measure_the_trap(measured: pd.DataFrame) -> pd.DataFrame:
    """Doubtful and gappy years count only for a stream that has no others."""
    known = measured[measured["catch"] > 0]
    troubled = has(known, statuses.DOUBTFUL_WEEK, statuses.WEEKS_FILLED)
    has_sound_years = among(known, known[~troubled], STREAM)
    return known[~troubled | ~has_sound_years]


def _usual_efficiency(known: pd.DataFrame) -> pd.DataFrame:
    """By stream: its efficiencies' mean and spread, the usual catch, and the doubt `inherited`."""
    counts = known[["catch", "filled_catch", "recaptured"]].astype(float)
    # A recommended run counts each fish once, so its catch must too.
    again = counts["recaptured"].fillna(0) * (known["method"] == "recommended")
    again *= known["marked_at"] != "elsewhere"
    efficiency = (counts["filled_catch"].fillna(counts["catch"]) - again) / known["estimate"]
    by_year = known.assign(efficiency=efficiency, log=np.log(efficiency), fish=counts["catch"])
    by_stream = by_year.groupby(STREAM, as_index=False)
    usual = by_stream.agg(
        efficiency=("efficiency", "mean"),
        mean_log=("log", "mean"),
        variance=("log", "var"),
        years=("log", "size"),
        usual_catch=("fish", "median"),
    )
    doubts = only(doubts_of(known), OF_SEASONS)
    stakes = season_stakes(known, doubts)
    return usual.assign(
        squares=usual["variance"].fillna(0) * (usual["years"] - 1),
        usual_catch=usual["usual_catch"].where(usual["years"] >= FEWEST_FOR_USUAL),
        inherited=[
            inherited(doubts[years.index], stakes[years.index] / len(years))["status"]
            for _, years in by_stream
        ],
    )
