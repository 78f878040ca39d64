"""Whether sex or the date of release matters to a trap: Holbrook (2015), Appendix 2B."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import Posterior, hpd_summary, tail_chance
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import release_groups
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, BY_TRAP, FACTORS, GroupCounts
from sealamprey.telemetry.traps.tag_effect import fit_tag_effect

#: A judgement: these give a p-value to within 0.01 (one standard error).
DRAWS = 4000
#: What each candidate adds to the factors that the estimates assume.
_ADDED = [(), ("sex",), ("replicate",), ("sex", "replicate")]


@dataclass(frozen=True)
class Candidate:
    """One fitted model of a quantity."""

    quantity: str
    #: What it lets the quantity differ by.
    factors: Sequence[str]
    counts: GroupCounts
    #: By draw, group and fate.
    chances: np.ndarray
    #: Whether the estimates rest on this model.
    used: bool
    status: str = "ok"


def conjugate_candidates(groups: pd.DataFrame, rng: np.random.Generator) -> Iterator[Candidate]:
    """The models of availability and of local efficiency: Tables 2.2 and 2.3."""
    came = release_groups.availability(groups)
    for quantity, assumed, counts in (
        ("availability", release_groups.by_release(came), came),
        ("local_efficiency", BY_TRAP, release_groups.local_efficiency(groups)),
    ):
        if counts.groups.empty:
            continue
        for added in _ADDED:
            factors = (*assumed, *added)
            cells = counts.cells(factors)
            shares = counts.draw_shares(cells, DRAWS, substream(rng, quantity, *factors))
            yield Candidate(quantity, factors, counts, shares[:, cells.of_group], used=not added)


def candidates(groups: pd.DataFrame, base: str, rng: np.random.Generator) -> Iterator[Candidate]:
    """Those, and the models of the tag effect (Table 2.5) and of recovery (Table 2.4)."""
    yield from conjugate_candidates(groups, rng)
    counts = release_groups.recovery(groups, base)
    if counts.groups.empty:
        return

    def candidate(quantity: str, factors: Sequence[str], fit: Posterior, used: bool) -> Candidate:
        trapped = fit.draws["chance"]
        chances = np.stack([trapped, 1 - trapped], axis=-1)
        return Candidate(quantity, factors, counts, chances, used, fit.status)

    for number in range(len(FACTORS) + 1):
        for factors in combinations(FACTORS, number):
            fit = fit_tag_effect(counts, substream(rng, "tag_effect", *factors), effect_by=factors)
            yield candidate("tag_effect", factors, fit, used=not factors)
    for added in _ADDED:
        factors = (*BY_RELEASE, *added)
        own = substream(rng, "recovery", *factors)
        fit = fit_tag_effect(counts, own, recovery_by=factors, effect_by=FACTORS)
        yield candidate("recovery", factors, fit, used=False)


def compared(fits: list[Candidate]) -> pd.DataFrame:
    """The deviance information criterion of each model, and its weight among its quantity's.

        effective parameters = mean deviance - the deviance at the posterior medians
        DIC = mean deviance + effective parameters
        weight ∝ exp(-(DIC - the least DIC) / 2)

    This is the DIC of the paper's tables. Its printed formula doubles the effective parameters.
    """
    rows = []
    for fit in fits:
        mean_deviance = _deviance(fit.counts, fit.chances).mean()
        medians = np.median(fit.chances, axis=0)
        at_medians = _deviance(fit.counts, medians / medians.sum(axis=1, keepdims=True))
        model = " ".join(fit.factors) or "none"
        rows.append((fit.quantity, model, mean_deviance - at_medians, mean_deviance, fit.status))
    columns = ["quantity", "model", "effective_parameters", "mean_deviance", "status"]
    table = stacked([pd.DataFrame(rows, columns=columns)], columns)
    table["dic"] = table["mean_deviance"] + table["effective_parameters"]
    table["above_best"] = table["dic"] - table.groupby("quantity")["dic"].transform("min")
    support = np.exp(-table["above_best"] / 2)
    table["weight"] = support / support.groupby(table["quantity"]).transform("sum")
    return table.assign(used=np.array([fit.used for fit in fits], bool))


def _deviance(counts: GroupCounts, chances: np.ndarray) -> Any:
    """-2 times the multinomial log likelihood of all groups, for each draw if there are several."""
    outcomes = counts.outcomes
    log_orders = special.gammaln(counts.at_risk + 1).sum() - special.gammaln(outcomes + 1).sum()
    return -2 * (log_orders + (outcomes * np.log(chances)).sum(axis=(-2, -1)))


def predictive_checks(fits: list[Candidate], rng: np.random.Generator) -> pd.DataFrame:
    """Each group's count beside the HPD interval of its replicates, under the models in use."""
    frames = [
        _replicated(fit, fate, rng)
        for fit in fits
        if fit.used
        for fate in range(fit.counts.outcomes.shape[1] - 1)  # The last fate is the rest.
    ]
    keys = ["quantity", "trap", "year", "site", "replicate", "date", "sex", "tag"]
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, keys, ["observed", "p_value"]).fillna({"site": "", "date": ""})


def _replicated(fit: Candidate, fate: int, rng: np.random.Generator) -> pd.DataFrame:
    """Groups that name no trap have a fate for each. Those that name no tag are acoustic."""
    groups, observed = fit.counts.groups, fit.counts.outcomes[:, fate]
    replicated = rng.binomial(fit.counts.at_risk.astype(int), fit.chances[..., fate])
    return groups.assign(
        **hpd_summary(replicated),
        quantity=fit.quantity,
        status=fit.status,
        observed=observed.astype(int),
        p_value=tail_chance(replicated, observed),
        trap=groups["trap"] if "trap" in groups else fit.counts.traps[fate],
        tag=np.where(groups["acoustic"], "acoustic", "cwt") if "acoustic" in groups else "acoustic",
    )
