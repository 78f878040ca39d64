"""Where each fish ended, and the share of each release that ended at each site."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, has, joined, qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import estimates_table
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.hidden import NEVER_HEARD, NOT_KNOWN, last_sites
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.routes.counted import COUNTS, share_of, with_only_fates

RELEASE = ["year", "release_site"]
_KEYS = [*RELEASE, "site"]


@dataclass(frozen=True)
class Ends:
    #: By fish: its RELEASE, its `site`, which is NOT_KNOWN where an outage hid it, and its status.
    fish: pd.DataFrame
    #: `hidden.hidden_ends`, with each fish's RELEASE.
    hidden: pd.DataFrame
    #: A fish that was never heard would be among them, so that is always a possible end.
    all_released: bool

    @classmethod
    def of(
        cls,
        arrivals: pd.DataFrame,
        network: Network,
        hidden: pd.DataFrame | None,
        all_released: bool,
    ) -> "Ends":
        """A trapped fish counts at the receiver by which it came."""
        by_fish = arrivals.groupby("animal_id")
        last, before = (by_fish.nth(n).set_index("animal_id") for n in (-1, -2))
        site = last_sites(arrivals)
        trapped = site.index[site.isin(network.having("trap"))]
        came_by = before["site"][(before["next"] != "") & (before["kind"] != "release")]
        site[trapped] = came_by.reindex(trapped).fillna(site[trapped].map(_receiver_below(network)))
        site = site.fillna(last["site"])

        # A doubt about an earlier step does not move the end, but a filter by time may have.
        following = arrivals.groupby("animal_id")["site"].shift(-1)
        ending = following.isna() | following.isin(network.having("trap"))
        beginning = arrivals["animal_id"] != arrivals["animal_id"].shift(1)
        bears = ending | has(arrivals, doubts.MANY_JUMPS)
        bears |= beginning & has(arrivals, doubts.DETECTIONS_SET_ASIDE)
        statuses = doubts_of(arrivals).where(bears, OK).groupby(arrivals["animal_id"])
        fish = last[RELEASE].assign(site=site, status=statuses.agg(joined))

        if hidden is None:
            hidden = pd.DataFrame(columns=["animal_id", "last_site", "site", "chance", "donors"])
        fish.loc[fish.index.isin(hidden["animal_id"]), "site"] = NOT_KNOWN
        return cls(fish, hidden.join(fish[RELEASE], on="animal_id"), all_released)

    def renamed(self, names: dict[str, str]) -> "Ends":
        hidden = self.hidden.replace({"site": names})
        keys = [name for name in hidden if name != "chance"]
        return Ends(
            self.fish.replace({"site": names}),
            hidden.groupby(keys, as_index=False)["chance"].sum(),
            self.all_released,
        )

    def options(self, network: Network) -> pd.DataFrame:
        """For each release: every site with a receiver that year, and any other end that it has."""
        traps, rows = network.having("trap"), []
        for (year, release_site), own in self.fish.groupby(RELEASE):
            closed = {*network.unwatched(year), *traps} - set(own["site"])
            sites = [site for site in network.sites.index if site not in closed]
            may_be_unheard = self.hidden["site"][self.hidden["animal_id"].isin(own.index)]
            others = {*own["site"], *may_be_unheard} - set(sites)
            rows += [(year, release_site, site) for site in [*sites, *sorted(others)]]
        return pd.DataFrame(rows, columns=_KEYS)

    def shares(self, options: pd.DataFrame) -> pd.DataFrame:
        """A hidden fish adds its chance of having ended there, and widens the interval."""
        if options.empty:
            return estimates_table([], _KEYS, COUNTS)
        of_release = self.fish.groupby(RELEASE)["status"]
        table = (
            options.join(self.fish.groupby(_KEYS).size().rename("count"), on=_KEYS)
            .join(of_release.agg(out_of="size", status=joined), on=RELEASE)
            .fillna({"count": 0})
            .astype({"count": int})
            .reset_index(drop=True)
        )
        expected, variance = self._of_hidden(table)
        fish = table["count"].where(table["site"] != NOT_KNOWN, 0) + expected
        # So many fish, all with known ends, would give the same variance.
        if_known = fish * (1 - fish / table["out_of"])
        worth = (if_known / (if_known + variance)).where(variance > 0, 1).clip(lower=1e-6)
        table = table.assign(**share_of(fish * worth, table["out_of"] * worth))

        table = qualified(table, doubts.FEW_FISH, table["out_of"] < doubts.ENOUGH_FISH)
        table = _with_unknown_ends(estimates_table(table, _KEYS, COUNTS))
        only = table.groupby(RELEASE)["site"].transform("size") == 1
        only &= not self.all_released
        only &= ~table["site"].isin([NEVER_HEARD, NOT_KNOWN])
        return with_only_fates(table, only)

    def _of_hidden(self, table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """For each row, the hidden fish expected there and the variance of their number.

        That is the fish's own binomial variance, and that of the chances, which the fish last
        heard at one site have from the same donors.
        """
        if self.hidden.empty:
            return np.zeros(len(table)), np.zeros(len(table))
        own = self.hidden["chance"] * (1 - self.hidden["chance"])
        rows = self.hidden.assign(own=own, shared=np.sqrt(own / (self.hidden["donors"] + 1)))
        by_site = rows.groupby([*_KEYS, "last_site"])[["chance", "own", "shared"]].sum()
        by_site["variance"] = by_site["own"] + by_site["shared"] ** 2
        totals = table.join(by_site.groupby(_KEYS).sum(), on=_KEYS)
        return totals["chance"].fillna(0).to_numpy(), totals["variance"].fillna(0).to_numpy()


def _with_unknown_ends(table: pd.DataFrame) -> pd.DataFrame:
    """The fish of which nothing is known may have ended anywhere."""
    is_unknown = table["site"] == NOT_KNOWN
    unknown = (table["estimate"] * is_unknown).groupby([table[n] for n in RELEASE]).transform("sum")
    upper = table["upper"].where(is_unknown, (table["upper"] + unknown).clip(upper=1))
    return qualified(table.assign(upper=upper), doubts.ENDS_NOT_KNOWN, unknown > 0)


def _receiver_below(network: Network) -> dict[str, str]:
    """For each trap that has one."""
    below = {trap: network.next_below(trap) for trap in network.having("trap")}
    return {trap: own[0] for trap, own in below.items() if len(own) == 1}
