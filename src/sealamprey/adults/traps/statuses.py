"""What is in doubt about a season, and how that reaches the numbers that are built on it."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

DOUBTFUL_WEEK, BORROWED = "doubtful_week", "borrowed_efficiency"
WEEKS_MISSING, WEEKS_FILLED, CUT_SHORT = "weeks_missing", "weeks_filled", "run_cut_short"
NOT_CONVERGED, BELOW_CATCH = "not_converged", "below_catch"
UNSEEN_WEEKS = "weeks_without_recaptures"
#: Of a reported run that looks like a slip of the keyboard.
ODD_EFFICIENCY, ODD_CV = "odd_efficiency", "odd_cv"
#: The gravest first.
DOUBTS = (DOUBTFUL_WEEK, WEEKS_MISSING, WEEKS_FILLED, CUT_SHORT)


def gravest(statuses: Iterable[object]) -> str:
    """The gravest doubt among these statuses, or `ok`."""
    found = set(statuses)
    return next((doubt for doubt in DOUBTS if doubt in found), "ok")


def season_doubts(runs: pd.DataFrame) -> pd.Series:
    """For each row of `stream_runs`, what is in doubt about its season, whatever its method."""
    about = runs.reindex(columns=["doubtful_weeks", "weeks_filled", "cut_short"])
    doubts = {
        DOUBTFUL_WEEK: about["doubtful_weeks"].astype(object).fillna("") != "",
        WEEKS_FILLED: about["weeks_filled"].astype(float) > 0,
        CUT_SHORT: about["cut_short"].astype(object).fillna("") != "",
    }
    return pd.Series(np.select(list(doubts.values()), list(doubts), "ok"), runs.index)


def with_doubts(table: pd.DataFrame, sources: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Each `ok` row takes the gravest doubt among the `sources` that share its keys."""
    doubted = sources[sources["status"].isin(DOUBTS)]
    if doubted.empty or table.empty:
        return table
    doubts = doubted.groupby(keys, as_index=False)["status"].agg(gravest)
    inherited = table[keys].merge(doubts, how="left", on=keys)["status"].fillna("ok").to_numpy()
    return table.assign(status=table["status"].mask(table["status"] == "ok", inherited))
