"""Which faults of its seasons a sum or a fit inherits, and the faults that it can have itself.

With a dozen traps, nearly every year has a troubled season somewhere. So each fault has a stake:
the share of the number that it could move. The stakes add up to the column `in_doubt`, and a
number loses its `ok` where they are material.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.statuses import (
    BELOW_CATCH,
    DOUBTS,
    NOT_CONVERGED,
    ODD_CV,
    ODD_EFFICIENCY,
    UNSEEN_WEEKS,
)
from sealamprey.stats.estimates import OK, imprecise

BELOW_MEASURED, IMPRECISE, NO_INTERVAL = "below_measured", "imprecise", "no_interval"
DOUBTFUL_CATCH, ASSUMED_CV = "doubtful_catch", "assumed_cv"
DISAGREE, CONFOUNDED = "methods_disagree", "other_streams"
SOURCES_DISAGREE = "sources_disagree"
#: Those that a run passes on, by a stake of its own.
OF_SEASONS = (NOT_CONVERGED, BELOW_CATCH, ODD_EFFICIENCY, ODD_CV, *DOUBTS, UNSEEN_WEEKS, ASSUMED_CV)
#: The statuses of a number that exists, the gravest first.
GRAVITY = (
    *(NOT_CONVERGED, BELOW_CATCH, BELOW_MEASURED, "never_measured", "filled", IMPRECISE),
    *(ODD_EFFICIENCY, ODD_CV, SOURCES_DISAGREE),
    *(NO_INTERVAL, CONFOUNDED, DOUBTFUL_CATCH, "few_recaptures", *DOUBTS, UNSEEN_WEEKS),
    *("zero_left_out", "years_missing", ASSUMED_CV, DISAGREE, OK),
)
#: A judgement: half the error of a well-measured run.
MATERIAL = 0.05
#: The stake of a fault whose size is not known. A dead batch moves Petersen's and Schaefer's
#: estimates by about this much (`make bench ONLY=seasons`).
USUAL_STAKE = 1 / 3


def season_stakes(seasons: pd.DataFrame, doubts: pd.Series) -> pd.Series:
    """The share of each season that its doubt could move: what was filled, and a third for the
    other faults. `seasons` are rows of `stream_runs`, which may be `with_shortfall`.
    """
    about = seasons.reindex(columns=["catch", "filled_catch", "cut_short", "shortfall"])
    filled = 1 - about["catch"].astype(float) / about["filled_catch"].astype(float)
    only_gaps = doubts.isin(["weeks_filled", "weeks_missing"]) & filled.notna()
    only_gaps &= about["cut_short"].astype(object).fillna("") == ""
    stakes = filled.fillna(0) + USUAL_STAKE * ~only_gaps
    stakes = stakes.mask(doubts == UNSEEN_WEEKS, about["shortfall"].fillna(USUAL_STAKE))
    return stakes.clip(0, 1).where(doubts != OK, 0.0)


def with_shortfall(chosen: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """These rows of `runs`, with the share by which each falls short of Petersen's estimate.

    Petersen's leaves out no week, so this is about what Schaefer's loses in weeks without
    recaptures.
    """
    petersen = runs.loc[runs["method"] == "petersen", [*SEASON, "estimate"]]
    whole = chosen[SEASON].merge(petersen, how="left")["estimate"].to_numpy(float)
    return chosen.assign(shortfall=1 - chosen["estimate"] / whole)


def inherited(statuses: Iterable[str], stakes: Iterable[float]) -> dict[str, Any]:
    """The `status` and `in_doubt` of a number, from its parts' statuses and their stakes in it.

    The status is the gravest that is material by itself. Where they are so only together, it is
    the one with most at stake.
    """
    by_status: dict[str, float] = {}
    for status, stake in zip(statuses, stakes, strict=True):
        if status != OK and stake > 0:
            by_status[status] = by_status.get(status, 0) + stake
    in_doubt = min(sum(by_status.values()), 1.0)
    if in_doubt < MATERIAL:
        return {"status": OK, "in_doubt": float(in_doubt)}
    material = [status for status, stake in by_status.items() if stake >= MATERIAL]
    status = min(material, key=_rank) if material else max(by_status, key=by_status.__getitem__)
    return {"status": status, "in_doubt": in_doubt}


def stakes_of(table: pd.DataFrame) -> pd.Series:
    """What each row of a result passes on: its part `in_doubt`, or the CV of a year that is wholly
    `filled`, or a third for any other fault. A level that all years share moves no comparison.
    """
    about = table.reindex(columns=["in_doubt", "estimate", "se"]).astype(float)
    status, known = table["status"], about["in_doubt"]
    measurable = status.isin([DOUBTFUL_CATCH, *OF_SEASONS]) & (known > 0)
    own = (about["se"] / about["estimate"]).where(status == "filled").fillna(USUAL_STAKE)
    stakes = known.where(measurable, np.fmax(known, own))
    return stakes.where(~status.isin([OK, DISAGREE]), 0.0)


def at_least(table: pd.DataFrame, status: str, where: Any) -> pd.DataFrame:
    """The table with this status on those of the rows that have an estimate and none graver."""
    milder = table["status"].isin(GRAVITY[_rank(status) :]) & table["estimate"].notna()
    return table.assign(status=table["status"].mask(milder & where, status))


def with_interval_faults(table: pd.DataFrame) -> pd.DataFrame:
    """Marks each positive estimate whose interval is missing, or too wide to be of use."""
    table = at_least(table, NO_INTERVAL, table["upper"].isna())
    return at_least(table, IMPRECISE, imprecise(table))


def hidden_doubt_cautions(table: pd.DataFrame, what: str) -> list[str]:
    """A line for each lake in which a graver status hides a material doubt."""
    shown = table["status"].isin([DOUBTFUL_CATCH, *OF_SEASONS])
    hidden = table[~shown & (table["in_doubt"] >= MATERIAL) & table["estimate"].notna()]
    return [
        f"{lake or 'The lake'}: {what} of {', '.join(map(str, np.unique(years)))} also rests on "
        "troubled seasons. The column `in_doubt` says how far."
        for lake, years in hidden.groupby("lake")["year"]
    ]


def _rank(status: str) -> int:
    return GRAVITY.index(status) if status in GRAVITY else -1
