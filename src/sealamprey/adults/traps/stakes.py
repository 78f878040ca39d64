"""How much of a number each doubt about a season could move: see `doubts.inheritance`."""

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.statuses import (
    OF_PROJECTIONS,
    OF_SEASONS,
    UNSEEN_WEEKS,
    WEEKS_FILLED,
    WEEKS_MISSING,
)
from sealamprey.doubts.inheritance import USUAL_STAKE
from sealamprey.doubts.reasons import doubts_of, has, without
from sealamprey.doubts.statuses.catalog import OK

_OF_GAPS = (WEEKS_FILLED, WEEKS_MISSING, *OF_PROJECTIONS)


def season_stakes(seasons: pd.DataFrame, doubts: pd.Series) -> pd.Series:
    """The share of each season that its doubt could move: what was filled or left out, and a third
    for the other faults. `seasons` are rows of `stream_runs`, which may be `with_shortfall`.
    """
    about = seasons.reindex(columns=["catch", "filled_catch", "shortfall"]).astype(float)
    filled = 1 - about["catch"] / about["filled_catch"]
    gaps, unseen = has(doubts, *_OF_GAPS), has(doubts, UNSEEN_WEEKS)
    others = without(doubts, *_OF_GAPS, UNSEEN_WEEKS) != OK
    stakes = filled.fillna(USUAL_STAKE).where(gaps, 0) + USUAL_STAKE * others
    return (stakes + about["shortfall"].fillna(USUAL_STAKE).clip(0).where(unseen, 0)).clip(0, 1)


def with_shortfall(chosen: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """These rows of `runs`, with the share by which each falls short of Petersen's estimate.

    Petersen's leaves out no week, so this is about what Schaefer's loses in weeks without
    recaptures.
    """
    petersen = runs.loc[runs["method"] == "petersen", [*SEASON, "estimate"]]
    whole = chosen[SEASON].merge(petersen, how="left")["estimate"].to_numpy(float)
    return chosen.assign(shortfall=1 - chosen["estimate"] / whole)


def stakes_of(table: pd.DataFrame) -> pd.Series:
    """What each row of a result passes on: its part `in_doubt`, or the CV of a year that is wholly
    `filled`, or a third for any other fault. A level that all years share moves no comparison.
    """
    about = table.reindex(columns=["in_doubt", "estimate", "se"]).astype(float)
    doubts, known = doubts_of(table), about["in_doubt"]
    others = without(doubts, *OF_SEASONS)
    own = (about["se"] / about["estimate"]).where(others == "filled").fillna(USUAL_STAKE)
    stakes = known.where((others == OK) & (known > 0), np.fmax(known, own))
    return stakes.where(doubts != OK, 0.0)
