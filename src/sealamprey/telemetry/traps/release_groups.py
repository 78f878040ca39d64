"""Release groups as the counts of Holbrook (2015), chapter 2's three likelihoods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

TRAPS = ["usm", "ech"]
#: Releases within so many days of each other are one replicate.
SAME_RELEASE_DAYS = 2
FACTORS = ["year", "site", "sex", "replicate"]
BY_RELEASE, BY_TRAP = ("year", "site"), ("year", "trap")


@dataclass(frozen=True)
class Counts:
    """Fish by group. `outcomes` has a column for each fate, and a row sums to the fish at risk."""

    groups: pd.DataFrame
    outcomes: np.ndarray

    def cells(self, factors: Sequence[str]) -> tuple[pd.DataFrame, np.ndarray]:
        """The distinct combinations of these factors, and each group's position among them."""
        if not factors:
            return pd.DataFrame(index=[0]), np.zeros(len(self.groups), int)
        cells = self.groups.groupby(list(factors))
        return cells.size().index.to_frame(index=False), cells.ngroup().to_numpy()

    def dirichlet(
        self, factors: Sequence[str], draws: int, rng: np.random.Generator
    ) -> tuple[pd.DataFrame, np.ndarray]:
        """The cells, and exact draws (draw, cell, fate) of their shares under a flat prior."""
        cells, position = self.cells(factors)
        totals = np.ones((len(cells), self.outcomes.shape[1]))
        np.add.at(totals, position, self.outcomes)
        weights = rng.gamma(totals, size=(draws, *totals.shape))
        return cells, weights / weights.sum(axis=-1, keepdims=True)


def with_factors(groups: pd.DataFrame) -> pd.DataFrame:
    """Add each group's year, its replicate within the year, and whether its tag is acoustic."""
    dates = pd.to_datetime(groups["date"], format="ISO8601")
    days = pd.Series(np.unique(dates))
    later = days.diff() > pd.Timedelta(days=SAME_RELEASE_DAYS)
    replicate = (later | ~days.dt.year.duplicated()).groupby(days.dt.year).cumsum()
    return groups.assign(
        year=dates.dt.year.astype(int),
        replicate=replicate.to_numpy(int)[days.searchsorted(dates)],
        acoustic=groups["tag"] != "cwt",
    )


def _tracked(groups: pd.DataFrame) -> pd.DataFrame:
    known = groups[groups["acoustic"]].dropna(subset=["detected", "detected_usm", "detected_ech"])
    return known.groupby([*FACTORS, "date"], as_index=False).sum(numeric_only=True)


def availability(groups: pd.DataFrame) -> Counts:
    """Of the acoustic fish detected after release: those at each trap site, and the rest."""
    tracked = _tracked(groups)
    at_traps = tracked[[f"detected_{trap}" for trap in TRAPS]].to_numpy(float)
    rest = tracked["detected"].to_numpy(float) - at_traps.sum(axis=1)
    return Counts(tracked[[*FACTORS, "date"]], np.column_stack([at_traps, rest]))


def local_efficiency(groups: pd.DataFrame) -> Counts:
    """Of those at a trap site, from any release site: the trapped, and the rest."""
    keys = ["year", "sex", "replicate"]
    tracked = _tracked(groups).groupby(keys, as_index=False).sum(numeric_only=True)
    there = np.concatenate([tracked[f"detected_{trap}"] for trap in TRAPS]).astype(float)
    trapped = np.minimum(np.concatenate([tracked[f"recaptured_{trap}"] for trap in TRAPS]), there)
    rows = pd.concat([tracked[keys].assign(trap=trap) for trap in TRAPS], ignore_index=True)
    return Counts(rows, np.column_stack([trapped, there - trapped]))


def recovery(groups: pd.DataFrame, base: str) -> Counts:
    """Of both kinds of tag, where they were released together: those trapped at the first site.

    `base` says whether acoustic fish count from their release, or once they were detected.
    """
    at_risk = groups["released"].astype(float)
    if base == "detected":
        at_risk = groups["detected"].where(groups["acoustic"]).astype(float).fillna(at_risk)
    groups = groups.assign(at_risk=np.maximum(at_risk, groups["recaptured_usm"]))
    paired = groups[groups.groupby(["year", "site"])["acoustic"].transform("nunique") == 2]
    summed = paired.groupby([*FACTORS, "acoustic"], as_index=False).sum(numeric_only=True)
    trapped, at_risk = summed[["recaptured_usm", "at_risk"]].to_numpy(float).T
    return Counts(summed[[*FACTORS, "acoustic"]], np.column_stack([trapped, at_risk - trapped]))
