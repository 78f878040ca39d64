"""What is known of each stream and year before any run is predicted: its catch and its estimate."""

import pandas as pd

from sealamprey.adults.keys import SEASON, among
from sealamprey.adults.traps.runs import best_runs
from sealamprey.adults.traps.stakes import season_stakes
from sealamprey.adults.traps.statuses import (
    BELOW_CATCH,
    BORROWED,
    RUN_SET_ASIDE,
    run_doubts,
    season_doubts,
)
from sealamprey.doubts.reasons import has
from sealamprey.stats.estimates import VALUES, lognormal

#: For an estimate without a CV, in a lake that has none. A judgement: what 16 recaptures give.
TYPICAL_CV = 0.25


def season_records(runs: pd.DataFrame) -> pd.DataFrame:
    """One row a stream-year: its gear, its catch without recaptures, and any recommended run.

    `unmarked` is true where fish were caught and none was marked, which explains a missing run.
    `refused_recaptures` are those of a season that had too few for an estimate of its own.
    `doubt` is what is in doubt about the measured run, or else about the catch, which is filled,
    and `stake` is the share of the season that it could move.
    """
    measured = best_runs(runs, ["recommended"])
    superseded = (runs["method"] == "reported") & among(runs, measured)
    seasons = runs[~superseded].drop_duplicates(SEASON).reset_index(drop=True)
    catches = seasons.reindex(columns=["catch", "filled_catch", "filled_catch_se"]).astype(float)
    recaptured = seasons["recaptured"].astype(float)
    catch = catches["filled_catch"].fillna(catches["catch"]) - recaptured.fillna(0)
    records = seasons[[*SEASON, "gear"]].assign(
        catch=catch,
        catch_se=catches["filled_catch_se"].fillna(0),
        unmarked=(seasons["marked"].astype(float) == 0) & (catch > 0),
        refused_recaptures=recaptured.where(has(seasons, "few_recaptures", BORROWED)),
    )
    measured = measured.assign(doubt=run_doubts(measured))
    records = records.merge(measured[[*SEASON, *VALUES, "doubt"]], how="left")
    # A run below its catch is passed over, but the slip may have been in the catch.
    slipped = among(seasons, runs[(runs["method"] == "recommended") & has(runs, BELOW_CATCH)])
    of_catch = season_doubts(seasons).mask(slipped, RUN_SET_ASIDE)
    records["doubt"] = records["doubt"].fillna(of_catch)
    records["stake"] = season_stakes(seasons, records["doubt"])
    with_intervals = lognormal(records["estimate"], records["estimate"] * cv_or_usual(records))
    return records.fillna(pd.DataFrame(with_intervals))


def cv_or_usual(runs: pd.DataFrame) -> pd.Series:
    """Each estimate's CV; or else the median of its lake's; or else a typical one."""
    cv = runs["se"] / runs["estimate"]
    return cv.fillna(cv.groupby(runs["lake"]).transform("median")).fillna(TYPICAL_CV)
