"""Movement up a river and past a dam, with imperfect detection: Holbrook (2015), chapter 1."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.passage.histories import Channels

#: Keeps the log of a miss finite where detection is certain. A judgement: far below any chance
#: that the data could show, and well above the rounding of doubles.
_LEAST_MISS = 1e-12


@dataclass(frozen=True)
class Passage:
    """Encounter histories on the sites that fish reached, and those just above.

    Every array by site follows the order of `sites`, in which the release site is first.
    """

    channels: Channels
    #: history, release_date and count.
    histories: pd.DataFrame
    #: False where the histories leave out the fish that were never detected.
    all_released: bool = True
    #: What the steps before the model left in doubt.
    doubt: str = "ok"

    @property
    def network(self) -> Network:
        return self.channels.network

    @property
    def starts(self) -> list[str]:
        return self.sites[:1]

    @property
    def reaches(self) -> list[tuple[str, str]]:
        return list(self.network.reaches)

    @property
    def released(self) -> int:
        return int(self.histories["count"].sum())

    @property
    def never_listened(self) -> np.ndarray:
        return np.zeros(len(self.sites), bool)

    @property
    def holds(self) -> np.ndarray:
        """Each site is one node of the model, where `Courses` can give it several."""
        return self.on_way

    @property
    def status(self) -> str:
        if not self.channels.is_tree:
            return "braided_network"
        return "ok" if self.histories["count"].sum() and len(self.sites) > 1 else "no_fish"

    @cached_property
    def _highest(self) -> set[str]:
        """The sites at which some fish was last seen."""
        had = self.histories.loc[self.histories["count"] > 0, "history"]
        return {(self.channels.read(history) or [""])[-1] for history in had}

    @cached_property
    def sites(self) -> list[str]:
        reached = {site for end in self._highest for site in self.channels.way_to(end)}
        below = self.channels.network.below
        return [s for s in self.channels.sites if s in reached or reached.intersection(below(s))]

    @cached_property
    def detection_estimable(self) -> np.ndarray:
        """The sites whose detection can be estimated, since fish were seen beyond them."""
        passed = {site for end in self._highest for site in self.channels.way_to(end)[1:-1]}
        return np.isin(self.sites, list(passed))

    @cached_property
    def on_way(self) -> np.ndarray:
        """Whether each site (column) is on the way to each site (row)."""
        return np.array([np.isin(self.sites, self.channels.way_to(end)) for end in self.sites])

    @cached_property
    def parent(self) -> np.ndarray:
        """The position of the site below each; the release site has its own."""
        below = self.channels.network.below
        return np.array([self.sites.index((below(site) or [site])[0]) for site in self.sites])

    def having(self, role: str) -> np.ndarray:
        return np.isin(self.sites, self.channels.network.having(role))

    def seen(self, histories: pd.Series) -> np.ndarray:
        """Whether each history (row) has a detection at each site (column)."""
        read = [np.isin(self.sites, self.channels.read(history) or []) for history in histories]
        return np.array(read).reshape(len(histories), len(self.sites))

    def in_trap(self, histories: pd.Series) -> np.ndarray:
        return self.seen(histories) @ self.having("trap")

    @cached_property
    def trapped(self) -> int:
        """The tagged fish that a trap caught."""
        return int(self.histories["count"] @ self.in_trap(self.histories["history"]))

    @cached_property
    def dated(self) -> pd.DataFrame:
        """`with_days` of the histories, with the fish of each that were `trapped`."""
        histories = self.histories[self.histories["count"] > 0]
        if not (self.status == "ok" and self.having("trap").any()):
            return with_days(histories, can_be_trapped=False)
        trapped = histories["count"] * self.in_trap(histories["history"])
        return with_days(histories.assign(trapped=trapped), can_be_trapped=True)


def with_days(fish: pd.DataFrame, can_be_trapped: bool) -> pd.DataFrame:
    """The fish with a release date, and its `day` from the first. Empty without a contrast.

    Dates of several years go by the day of the year.
    """
    dated = fish[fish["release_date"] != ""]
    if not can_be_trapped or dated["release_date"].nunique() < 2:
        return dated.head(0).assign(day=0)
    dates = pd.to_datetime(dated["release_date"], format="ISO8601")
    day = dates.dt.day_of_year if dates.dt.year.nunique() > 1 else (dates - dates.min()).dt.days
    return dated.assign(day=day - day.min())


@dataclass(frozen=True)
class Rates:
    """The model's parameters, as NumPy or JAX arrays with the sites along the last axis."""

    #: φ: the chance that a fish at the site below comes on to this one. 1 for the release site.
    move: Any
    #: The chance that a fish at this site goes no farther, which is the paper's state C.
    stop: Any
    #: p: the chance that a fish at this site is detected.
    detection: Any


def chances(seen: np.ndarray, on_way: np.ndarray, rates: Rates, xp: Any = np) -> Any:
    """The chance of each history: equations 2 to 4, summed over the unobserved states.

    A fish's states are decided by the site e at which it ended, so

        P(history) = Σₑ stopₑ · Π moveₛ · (detectionₛ if seen at s, else 1 - detectionₛ),

    with the product over the sites s on the way to e, and the sum over each e whose way holds all
    the history's detections. The rates broadcast against `seen`. `xp` is NumPy or `jax.numpy`.
    """
    on_way, seen = 1.0 * on_way, 1.0 * seen
    may_have_ended = seen @ (1 - on_way).T == 0
    log_hit = xp.log(rates.detection)
    log_miss = xp.log1p(_LEAST_MISS - rates.detection)
    log_ending_unseen = (xp.log(rates.move) + log_miss) @ on_way.T + xp.log(rates.stop)
    log_hits_for_misses = ((log_hit - log_miss) * seen).sum(axis=-1)
    by_ending = xp.exp(log_ending_unseen + log_hits_for_misses[..., None])
    return (may_have_ended * by_ending).sum(axis=-1)
