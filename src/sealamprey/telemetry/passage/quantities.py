"""The shares and numbers that follow from the rates of passage: Holbrook (2015), chapter 1."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sealamprey.doubts.reasons import applying, joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.account import UNLISTED_FISH
from sealamprey.telemetry.passage.courses import Courses

SHARES = ["dam_passage", "trap_capture", "availability", "exploitation", "escapement_rate"]
#: In untagged lampreys.
NUMBERS = ["abundance", "escapement"]
HEADLINES = [*SHARES, *NUMBERS]
#: An abundance from fewer tagged fish in the trap is mostly its prior. As for marks and wire tags.
FEW_TRAPPED = 3
_ABSENT = {"trap": ("no_trap", "trap_not_reached"), "above_dam": ("no_dam", "dam_not_reached")}


@dataclass(frozen=True)
class Quantities:
    #: By name: the headlines that can be estimated, and then the quantities of each site.
    draws: dict[str, np.ndarray]
    #: For each other headline, the status that says why not.
    missing: dict[str, str]
    #: Those that divide by a share which too few trapped fish support.
    weak: frozenset[str] = frozenset()

    def status(self, name: str, river: Courses, fit: Posterior) -> str:
        return status_of(river, fit, "few_recaptures" if name in self.weak else OK)

    @property
    def names(self) -> list[str]:
        return [*HEADLINES, *(name for name in self.draws if name not in HEADLINES)]


def status_of(river: Courses, fit: Posterior, own: str = OK) -> str:
    """The status of any number that comes from the fit's draws, and may have one of its `own`."""
    faults = {
        doubts.FEW_FISH: river.released < doubts.ENOUGH_FISH,
        doubts.DETECTED_ONLY: not river.all_released,
        "releases_pooled": len(river.starts) > 1,
    }
    return joined([fit.status, own, river.doubt, applying(faults)])


def passage_cautions(river: Courses, catch: int | None = None) -> list[str]:
    """What the fit assumes."""
    said = []
    if river.status == OK and not river.all_released:
        said.append(UNLISTED_FISH)
    if river.status == OK and len(river.starts) > 1:
        said.append(
            f"Passage pools the fish of {len(river.starts)} release sites, so it takes the run to "
            "divide among them as the tagged fish do."
        )
    if catch is not None and (traps := len(river.network.having("trap"))) > 1:
        said.append(f"passage.unmarked_catch is taken as the catch of all {traps} traps together.")
    return said


def why_no(river: Courses, role: str) -> str:
    """Why the model has no trap, or no site above a dam."""
    not_listed, not_reached = _ABSENT[role]
    listed = river.network.having(role)
    if (river.having(role) & river.never_listened).any():
        return "never_listened"
    if listed and all(river.network.above_any([site]) & {*river.starts} for site in listed):
        return "dam_below_release"
    return not_reached if listed else not_listed


def derive(river: Courses, rates: Mapping[str, np.ndarray], catch: int | None) -> Quantities:
    """From the draws of `fit_passage`, and the trap's catch of untagged fish.

    The share of the run that reached a site, Φ, is the product of the moves on the way to it,
    summed over its nodes where it has several.

        escapement_rate = Φ above the dam    dam_passage = escapement_rate / Φ below the dam
        exploitation = Φ in the trap         trap_capture = exploitation / availability
        availability = Φ below the trap      abundance = catch / exploitation (equation 5)
        escapement = abundance · escapement_rate
    """
    if not rates:
        return Quantities({}, dict.fromkeys(HEADLINES, river.status))
    reached = _Reached(river, rates)
    dams, traps = river.having("above_dam") & ~river.never_listened, river.having("trap")
    draws: dict[str, np.ndarray] = {}
    missing: dict[str, str] = {}

    if traps.any():
        draws["exploitation"] = reached.any_with("trap")
        draws["availability"] = reached.any_of(traps | _next_below(river, traps))
        draws["trap_capture"] = draws["exploitation"] / draws["availability"]
        if catch is None:
            missing["abundance"] = "no_unmarked_catch"
        elif not river.trapped:
            missing["abundance"] = "no_recaptures"
        else:
            draws["abundance"] = catch / draws["exploitation"]
    else:
        of_traps = ["trap_capture", "availability", "exploitation", "abundance"]
        missing |= dict.fromkeys(of_traps, why_no(river, "trap"))

    if dams.any():
        draws["escapement_rate"] = reached.any_with("above_dam")
        at_dam = reached.any_of(dams | _next_below(river, dams))
        draws["dam_passage"] = draws["escapement_rate"] / at_dam
        if "abundance" in missing:
            missing["escapement"] = missing["abundance"]
        else:
            draws["escapement"] = draws["abundance"] * draws["escapement_rate"]
    else:
        of_dams = ["dam_passage", "escapement_rate", "escapement"]
        missing |= dict.fromkeys(of_dams, why_no(river, "above_dam"))

    headlines = {name: draws[name] for name in HEADLINES if name in draws}
    draws = headlines | _by_site(river, rates, reached, draws.get("abundance"))
    numbers = [name for name in draws if name in NUMBERS or name.startswith("abundance_")]
    return Quantities(draws, missing, frozenset(numbers if river.trapped < FEW_TRAPPED else []))


class _Reached:
    """Draws of the share of the run that reached some sites."""

    def __init__(self, river: Courses, rates: Mapping[str, np.ndarray]) -> None:
        self._river, self._rates = river, rates
        self._by_node = np.exp(np.log(rates["move"]) @ river.on_way.T)

    def any_of(self, *sets: np.ndarray) -> np.ndarray:
        """A site of each of these sets. A fish counts at the first node where that is so."""
        river = self._river
        so = np.logical_and.reduce([river.holds @ sites for sites in sets])
        first = so & ~so[river.parent]
        first[0] = so[0]
        return self._by_node[:, first].sum(axis=1)

    def any_with(self, role: str) -> np.ndarray:
        """With the fish that went unheard there, if the rates allow for any."""
        sites = self._river.having(role)
        heard = self.any_of(sites)
        if (detection := self._rates.get(f"heard_{role}")) is None:
            return heard
        known = self.any_of(sites & self._river.detection_estimable)
        return known + (heard - known) / detection


def least_detection(river: Courses, rates: Mapping[str, np.ndarray], role: str) -> np.ndarray:
    """At the last sites with this role, had every fish that stopped below them gone on unheard."""
    reached, sites = _Reached(river, rates), river.having(role)
    heard = reached.any_of(sites) - reached.any_of(sites & river.detection_estimable)
    below = _next_below(river, sites & ~river.detection_estimable)
    stopped = reached.any_of(below) - reached.any_of(below, _next_above(river, below))
    return (heard / (heard + stopped.clip(0))).clip(1e-9, 1)


def _next_below(river: Courses, wanted: np.ndarray) -> np.ndarray:
    sites = set(np.compress(wanted, river.sites))
    return np.isin(river.sites, [near for near, far in river.reaches if far in sites])


def _next_above(river: Courses, wanted: np.ndarray) -> np.ndarray:
    sites = set(np.compress(wanted, river.sites))
    return np.isin(river.sites, [far for near, far in river.reaches if near in sites])


def _by_site(
    river: Courses,
    rates: Mapping[str, np.ndarray],
    reached: _Reached,
    abundance: np.ndarray | None,
) -> dict[str, np.ndarray]:
    """Each site's own quantities, without those that the layout fixes.

    A move is the share of the fish at one site that reached the next, whatever else they did.
    """
    draws, traps = {}, river.having("trap")
    only = dict(zip(river.sites, np.eye(len(river.sites), dtype=bool), strict=True))
    at = {site: reached.any_of(own) for site, own in only.items()}
    for position, (site, own) in enumerate(only.items()):
        if river.never_listened[position]:
            continue
        above_release = site not in river.starts
        if above_release:
            for below in np.compress(_next_below(river, own), river.sites):
                draws[f"move_{below}_{site}"] = reached.any_of(only[below], own) / at[below]
            draws[f"reached_{site}"] = at[site]
        if (above := _next_above(river, own)).any() and not river.never_listened[above].any():
            draws[f"stop_{site}"] = (1 - reached.any_of(own, above) / at[site]).clip(0)
        if river.detection_estimable[position]:
            draws[f"detection_{site}"] = rates["detection"][:, position]
        if above_release and abundance is not None and not traps[position]:
            draws[f"abundance_{site}"] = abundance * at[site]
    return draws
