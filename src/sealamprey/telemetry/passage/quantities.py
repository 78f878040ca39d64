"""The shares and numbers that follow from the rates of passage: Holbrook (2015), chapter 1."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sealamprey.stats.estimates import OK, gravest
from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.passage.model import Passage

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

    def status(self, name: str, river: Passage, fit: Posterior) -> str:
        return status_of(river, fit, "few_recaptures" if name in self.weak else OK)

    @property
    def names(self) -> list[str]:
        return [*HEADLINES, *(name for name in self.draws if name not in HEADLINES)]


def status_of(river: Passage, fit: Posterior, own: str = OK) -> str:
    """The status of any number that comes from the fit's draws, and may have one of its `own`."""
    return gravest(fit.status, OK if river.all_released else "detected_fish_only", own)


def passage_cautions(river: Passage) -> list[str]:
    """What a graver status could hide."""
    if river.all_released or river.status != OK:
        return []
    return [
        "Without tagged_fish, passage counts only the fish that were detected, so the shares that "
        "went upstream run high."
    ]


def why_no(river: Passage, role: str) -> str:
    """Why the model has no trap, or no site above a dam: none is listed, or no fish came near."""
    not_listed, not_reached = _ABSENT[role]
    return not_reached if river.channels.network.having(role) else not_listed


def derive(river: Passage, rates: Mapping[str, np.ndarray], catch: int | None) -> Quantities:
    """From the draws of `fit_passage`, and the trap's catch of untagged fish.

    The share of the run that reached a site, Φ, is the product of the moves on the way to it.

        escapement_rate = Φ above the dam    dam_passage = escapement_rate / Φ below the dam
        exploitation = Φ in the trap         trap_capture = exploitation / availability
        availability = Φ below the trap      abundance = catch / exploitation (equation 5)
        escapement = abundance · escapement_rate
    """
    if not rates:
        return Quantities({}, dict.fromkeys(HEADLINES, river.status))
    reached = np.exp(np.log(rates["move"]) @ river.on_way.T)
    dams, traps = river.having("above_dam"), river.having("trap")
    draws: dict[str, np.ndarray] = {}
    missing: dict[str, str] = {}

    if traps.any():
        draws["exploitation"] = _reaching_any(river, reached, traps)
        draws["availability"] = _reaching_any(river, reached, _next_below(river, traps))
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
        draws["escapement_rate"] = _reaching_any(river, reached, dams)
        at_dam = _reaching_any(river, reached, _next_below(river, dams))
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


def _next_below(river: Passage, wanted: np.ndarray) -> np.ndarray:
    return np.isin(np.arange(len(river.sites)), river.parent[wanted])


def _reaching_any(river: Passage, reached: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The share of the run that reached a wanted site. A fish counts at its first."""
    wanted_on_way = river.on_way @ (1 * wanted)
    return reached[:, wanted & (wanted_on_way == 1)].sum(axis=1)


def _by_site(
    river: Passage,
    rates: Mapping[str, np.ndarray],
    reached: np.ndarray,
    abundance: np.ndarray | None,
) -> dict[str, np.ndarray]:
    """Each site's own quantities, without those that the layout fixes."""
    draws, traps = {}, river.having("trap")
    for position, site in enumerate(river.sites):
        above_release = position > 0
        if above_release:
            below = river.sites[river.parent[position]]
            draws[f"move_{below}_{site}"] = rates["move"][:, position]
            draws[f"reached_{site}"] = reached[:, position]
        if position in river.parent[1:]:
            draws[f"stop_{site}"] = rates["stop"][:, position]
        if river.detection_estimable[position]:
            draws[f"detection_{site}"] = rates["detection"][:, position]
        if above_release and abundance is not None and not traps[position]:
            draws[f"abundance_{site}"] = abundance * reached[:, position]
    return draws
