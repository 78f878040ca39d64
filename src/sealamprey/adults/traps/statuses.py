"""What is in doubt about a season."""

import pandas as pd

from sealamprey.doubts.reasons import applying, doubts_of, only

DOUBTFUL_WEEK, BORROWED = "doubtful_week", "borrowed_efficiency"
WEEKS_MISSING, WEEKS_FILLED, CUT_SHORT = "weeks_missing", "weeks_filled", "run_cut_short"
BELOW_CATCH, UNSEEN_WEEKS = "below_catch", "weeks_without_recaptures"
DOUBTFUL_CATCH, ASSUMED_CV, SOURCES_DISAGREE = "doubtful_catch", "assumed_cv", "sources_disagree"
RUN_SET_ASIDE = "run_set_aside"
#: Of a reported run that looks like a slip of the keyboard.
ODD_EFFICIENCY, ODD_CV = "odd_efficiency", "odd_cv"
PROJECTED, BORROWED_TIMING, UNDER_WAY = "run_projected", "borrowed_timing", "under_way"
#: Of a run of which more than this share is projected.
MOSTLY_PROJECTED, MOSTLY = "mostly_projected", 0.5
OF_PROJECTIONS = (PROJECTED, MOSTLY_PROJECTED, BORROWED_TIMING)
OF_WEEKS = (DOUBTFUL_WEEK, WEEKS_MISSING, WEEKS_FILLED, CUT_SHORT, *OF_PROJECTIONS)
OF_TOTALS = (BELOW_CATCH, ODD_EFFICIENCY, ODD_CV)
#: Those that a run passes on, by a stake of its own.
OF_SEASONS = (*OF_TOTALS, *OF_WEEKS, UNSEEN_WEEKS, ASSUMED_CV, DOUBTFUL_CATCH, "not_converged")


def season_doubts(runs: pd.DataFrame) -> pd.Series:
    """For each row of `stream_runs`, what is in doubt about its season, whatever its method."""
    about = runs.reindex(columns=["doubtful_weeks", "weeks_filled", "cut_short", "projected_share"])
    projected = about["projected_share"].astype(float) > 0
    doubts = {
        DOUBTFUL_WEEK: about["doubtful_weeks"].astype(object).fillna("") != "",
        WEEKS_FILLED: about["weeks_filled"].astype(float) > 0,
        CUT_SHORT: (about["cut_short"].astype(object).fillna("") != "") & ~projected,
        PROJECTED: projected,
        MOSTLY_PROJECTED: about["projected_share"].astype(float) > MOSTLY,
    }
    return pd.Series(applying(doubts), runs.index, str)


def run_doubts(runs: pd.DataFrame) -> pd.Series:
    """What each stream's run passes on to the numbers that are built on it."""
    return only(doubts_of(runs).str.replace("no_cv", ASSUMED_CV), OF_SEASONS)
