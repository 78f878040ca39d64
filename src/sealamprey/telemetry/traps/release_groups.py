"""Release groups as the counts of Holbrook (2015), chapter 2's three likelihoods.

A table of groups has the columns detected_<trap> and recaptured_<trap> for each of its traps.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.posterior import beta_summary

#: Those of `release_groups`, as in the paper: the upper St. Marys River and the Echo River.
TRAPS = ["usm", "ech"]
#: Releases within so many days of the first are one replicate. A judgement: Table 2.1 has one
#: release over two days (19 and 20 May 2011), and five days or more between the others.
SAME_RELEASE_DAYS = 2
FACTORS = ["year", "site", "sex", "replicate"]
#: The factors by which the paper lets availability and recovery, and local efficiency, differ.
BY_RELEASE, BY_TRAP = ("year", "site"), ("year", "trap")


@dataclass(frozen=True)
class GroupCells:
    """The groups that share a parameter."""

    #: One row for each distinct combination of the factors.
    factors: pd.DataFrame
    #: Each group's position among those rows.
    of_group: np.ndarray

    @property
    def keys(self) -> list[tuple[Any, ...]]:
        return list(self.factors.itertuples(index=False, name=None))


@dataclass(frozen=True)
class GroupCounts:
    """Fish by group. `outcomes` has a column for each fate, and a row sums to the fish at risk."""

    groups: pd.DataFrame
    outcomes: np.ndarray
    #: The trap of each fate but the last, where the groups do not name one each.
    traps: Sequence[str] = ()

    @property
    def at_risk(self) -> np.ndarray:
        return self.outcomes.sum(axis=1)

    def cells(self, factors: Sequence[str]) -> GroupCells:
        if not factors:
            return GroupCells(pd.DataFrame(index=[0]), np.zeros(len(self.groups), int))
        grouped = self.groups.groupby(list(factors))
        return GroupCells(grouped.size().index.to_frame(index=False), grouped.ngroup().to_numpy())

    def concentration(self, cells: GroupCells) -> np.ndarray:
        """By cell and fate: 1 + the counts."""
        concentration = np.ones((len(cells.factors), self.outcomes.shape[1]))
        np.add.at(concentration, cells.of_group, self.outcomes)
        return concentration

    def exact_shares(self, cells: GroupCells, fate: int) -> list[dict[Any, float]]:
        """Each cell's summary of one fate's share, from its beta posterior and without draws."""
        concentration = self.concentration(cells)
        own = concentration[:, fate]
        return pd.DataFrame(beta_summary(own, concentration.sum(axis=1) - own)).to_dict("records")

    def draw_shares(self, cells: GroupCells, draws: int, rng: np.random.Generator) -> np.ndarray:
        """Exact draws (draw, cell, fate) of each fate's share, under a flat prior.

        The posterior is Dirichlet(1 + the cell's counts): gamma draws, divided by their sum.
        """
        concentration = self.concentration(cells)
        weights = rng.gamma(concentration, size=(draws, *concentration.shape))
        return weights / weights.sum(axis=-1, keepdims=True)


def traps_of(groups: pd.DataFrame) -> list[str]:
    """The first is the main one: its recoveries give the tag effect, and its catch the run."""
    return [name.removeprefix("recaptured_") for name in groups if name.startswith("recaptured_")]


def with_factors(groups: pd.DataFrame) -> pd.DataFrame:
    """Add each group's year, its replicate within the year, and whether its tag is acoustic."""
    dates = pd.to_datetime(groups["date"], format="ISO8601")
    days = pd.Series(np.unique(dates))
    opens, first = np.zeros(len(days), bool), pd.Timestamp.min
    for number, day in enumerate(days):
        if day.year != first.year or (day - first).days > SAME_RELEASE_DAYS:
            opens[number], first = True, day
    replicate = pd.Series(opens).groupby(days.dt.year).cumsum()
    return groups.assign(
        year=dates.dt.year.astype(int),
        replicate=replicate.to_numpy(int)[days.searchsorted(dates)],
        acoustic=groups["tag"] != "cwt",
    )


def _tracked(groups: pd.DataFrame) -> pd.DataFrame:
    """The acoustic groups whose detections are given."""
    counts = ["detected", *(f"detected_{trap}" for trap in traps_of(groups))]
    known = groups[groups["acoustic"]].dropna(subset=counts)
    return known.groupby([*FACTORS, "date"], as_index=False).sum(numeric_only=True)


def availability(groups: pd.DataFrame) -> GroupCounts:
    """Of the acoustic fish detected after release: those at each trap site, and the rest.

    Where some came `to_several` traps, each trap has groups of its own, with two fates.
    """
    tracked, traps = _tracked(groups), traps_of(groups)
    keys, heard = tracked[[*FACTORS, "date"]], tracked["detected"].to_numpy(float)
    at_traps = tracked[[f"detected_{trap}" for trap in traps]].to_numpy(float)
    if not np.any(tracked.get("to_several", 0)):
        return GroupCounts(keys, np.column_stack([at_traps, heard - at_traps.sum(axis=1)]), traps)
    there = at_traps.T.ravel()
    rows = pd.concat([keys.assign(trap=trap) for trap in traps], ignore_index=True)
    return GroupCounts(rows, np.column_stack([there, np.tile(heard, len(traps)) - there]))


def by_release(came: GroupCounts) -> tuple[str, ...]:
    """The factors by which `availability` differs."""
    return (*BY_RELEASE, "trap") if "trap" in came.groups else BY_RELEASE


def local_efficiency(groups: pd.DataFrame) -> GroupCounts:
    """Of those at a trap site, from any release site: the trapped, and the rest.

    Fish trapped beyond the number detected there do not count.
    """
    keys, traps = ["year", "sex", "replicate"], traps_of(groups)
    tracked = _tracked(groups).groupby(keys, as_index=False).sum(numeric_only=True)
    there = np.concatenate([tracked[f"detected_{trap}"] for trap in traps]).astype(float)
    recaptured = np.concatenate([tracked[f"recaptured_{trap}"] for trap in traps])
    trapped = np.minimum(recaptured, there)
    rows = pd.concat([tracked[keys].assign(trap=trap) for trap in traps], ignore_index=True)
    return GroupCounts(rows, np.column_stack([trapped, there - trapped]))


def recovery(groups: pd.DataFrame, base: str) -> GroupCounts:
    """Of both kinds of tag, where they were released together: those trapped at the first site.

    `base` says whether acoustic fish count from their release, or once they were detected.
    """
    at_risk, main = groups["released"].astype(float), traps_of(groups)[0]
    if base == "detected":
        at_risk = groups["detected"].where(groups["acoustic"]).astype(float).fillna(at_risk)
    groups = groups.assign(at_risk=np.maximum(at_risk, groups[f"recaptured_{main}"]))
    kinds_of_tag = groups.groupby(["year", "site"])["acoustic"].transform("nunique")
    paired = groups[kinds_of_tag == 2]
    summed = paired.groupby([*FACTORS, "acoustic"], as_index=False).sum(numeric_only=True)
    trapped, at_risk = summed[[f"recaptured_{main}", "at_risk"]].to_numpy(float).T
    outcomes = np.column_stack([trapped, at_risk - trapped])
    return GroupCounts(summed[[*FACTORS, "acoustic"]], outcomes, [main])
