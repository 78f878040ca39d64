"""When a site had no receiver in the water. Times are in seconds."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.events import to_seconds, to_times
from sealamprey.telemetry.detections.fish import end_of
from sealamprey.telemetry.detections.network import Network

#: A shorter gap is the change of a receiver, during which few fish can pass. A judgement.
SHORTEST_S = 1800
#: The receivers of an array are set within so long of each other. A judgement.
_ONE_OUTING_S = 7 * 86_400
_NONE = np.empty((0, 2))


@dataclass(frozen=True)
class Outages:
    #: By site, the start and the end of each, in order.
    periods: dict[str, np.ndarray] = field(default_factory=dict)
    #: For each deployment, whether it gave no data.
    lost: np.ndarray = field(default_factory=lambda: np.empty(0, bool))

    @classmethod
    def of(cls, receivers: pd.DataFrame | None, network: Network, heard: pd.DataFrame) -> "Outages":
        """`heard` has the `site` and the `last` second of each true event.

        A site without a deployment has no outage. A receiver that was not recovered is lost,
        unless its site has since heard a fish that no other receiver there accounts for.
        """
        if receivers is None:
            return cls()
        site = receivers["glatos_array"].map(network.site_of)
        since = to_seconds(receivers["deployed"])
        until = to_seconds(end_of(to_times(receivers["recovered"])))
        spans = pd.DataFrame({"since": since, "until": until})
        lost = pd.Series(False, spans.index)
        for name, own in spans.groupby(site):
            lost[own.index] = _lost(own, heard["last"][heard["site"] == name].to_numpy(float))
        spans["until"] = until.fillna(np.inf).mask(lost, since)
        watched = ~site.isin(network.having("trap"))
        periods = {
            str(name): _gaps(own[own["until"] > own["since"]].sort_values("since"))
            for name, own in spans[watched].groupby(site[watched])
        }
        return cls(periods, lost.to_numpy())

    def with_first_years(self, network: Network) -> "Outages":
        """The years before a site had a receiver are an outage too."""
        periods = dict(self.periods)
        for site, year in network.sites["first_year"].dropna().items():
            start = pd.Timestamp(int(year), 1, 1).timestamp()
            own = periods.get(str(site), _NONE)
            end = own[own[:, 0] <= start, 1].max(initial=start)
            periods[str(site)] = np.vstack([[-np.inf, end], own[own[:, 0] > start]])
        return Outages(periods, self.lost)

    @cached_property
    def _all(self) -> tuple[np.ndarray, np.ndarray]:
        sites = np.repeat(list(self.periods), [len(own) for own in self.periods.values()])
        return sites, np.vstack([_NONE, *self.periods.values()])

    def sites_out(self, start: float, end: float) -> frozenset[str]:
        """Those that were out at some time between the two."""
        sites, periods = self._all
        return frozenset(sites[(periods[:, 0] < end) & (periods[:, 1] > start)].tolist())

    def during(self, site: str, start: Any, end: Any) -> Any:
        """Whether the site was out at some time between each start and end."""
        starts, ends = self.periods.get(site, _NONE).T
        return np.searchsorted(starts, end, "left") > np.searchsorted(ends, start, "right")

    def throughout(self, site: str, start: Any, end: Any) -> Any:
        """Whether it was out all of that time."""
        starts, ends = self.periods.get(site, _NONE).T
        return np.searchsorted(starts, start, "left") > np.searchsorted(ends, end, "right")


def _lost(spans: pd.DataFrame, heard: np.ndarray) -> np.ndarray:
    """For one site's deployments. A detection goes to the recovered receivers that were there, or
    else to those that were set last before it.
    """
    lost = spans["until"].isna().to_numpy().copy()
    if not lost.any():
        return lost
    for since, until in spans.dropna().to_numpy():
        heard = heard[(heard < since) | (heard > until)]
    since = spans["since"].to_numpy()
    for number in np.flatnonzero(lost):
        later = since[spans["until"].isna() & (since > since[number] + _ONE_OUTING_S)]
        lost[number] = not ((heard >= since[number]) & (heard < later.min(initial=np.inf))).any()
    return lost


def _gaps(spans: pd.DataFrame) -> np.ndarray:
    starts = np.append(-np.inf, np.maximum.accumulate(spans["until"].to_numpy(float)))
    ends = np.append(spans["since"].to_numpy(float), np.inf)
    return np.column_stack([starts, ends])[ends > starts + SHORTEST_S]
