"""Whether sex or the date of release matters to a trap: Holbrook (2015), Appendix 2B."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import hpd_summary, tail_chance
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import release_groups
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, BY_TRAP, FACTORS, TRAPS, Counts
from sealamprey.telemetry.traps.tag_effect import fit_tag_effect

DRAWS = 4000
_EXTRA = [(), ("sex",), ("replicate",), ("sex", "replicate")]
#: A quantity, the factors of one model of it, its counts, their chances by draw, and a status.
Fitted = tuple[str, Sequence[str], Counts, np.ndarray, str]


def conjugate_candidates(groups: pd.DataFrame, rng: np.random.Generator) -> Iterator[Fitted]:
    """The models of Tables 2.2 and 2.3. Each quantity's first is the one that the estimates use."""
    for quantity, assumed, counts in (
        ("availability", BY_RELEASE, release_groups.availability(groups)),
        ("local_efficiency", BY_TRAP, release_groups.local_efficiency(groups)),
    ):
        for factors in [(*assumed, *extra) for extra in _EXTRA if len(counts.groups)]:
            _, shares = counts.dirichlet(factors, DRAWS, substream(rng, quantity, *factors))
            yield quantity, factors, counts, shares[:, counts.cells(factors)[1]], "ok"


def candidates(groups: pd.DataFrame, base: str, rng: np.random.Generator) -> Iterator[Fitted]:
    """Those, and the models of Tables 2.4 and 2.5."""
    yield from conjugate_candidates(groups, rng)
    counts = release_groups.recovery(groups, base)
    effects = [factors for n in range(len(FACTORS) + 1) for factors in combinations(FACTORS, n)]
    models: list[tuple[str, Sequence[str], Sequence[str], Sequence[str]]]
    models = [("tag_effect", factors, BY_RELEASE, factors) for factors in effects]
    models += [("recovery", by, by, tuple(FACTORS)) for by in [(*BY_RELEASE, *e) for e in _EXTRA]]
    for quantity, factors, recovery_by, effect_by in models if len(counts.groups) else []:
        fit = fit_tag_effect(counts, substream(rng, quantity, *factors), recovery_by, effect_by)
        chance = fit.draws["chance"]
        yield quantity, factors, counts, np.stack([chance, 1 - chance], axis=-1), fit.status


def compared(fits: list[Fitted]) -> pd.DataFrame:
    """DIC is the mean deviance plus the effective parameters, as in the paper's tables."""
    rows = []
    for quantity, factors, counts, chances, status in fits:
        mean = _deviance(counts.outcomes, chances).mean()
        middle = np.median(chances, axis=0)
        parameters = mean - _deviance(counts.outcomes, middle / middle.sum(axis=1, keepdims=True))
        rows.append((quantity, " ".join(factors) or "none", parameters, mean, status))
    columns = ["quantity", "model", "effective_parameters", "mean_deviance", "status"]
    table = stacked([pd.DataFrame(rows, columns=columns)], columns)
    table["dic"] = table["mean_deviance"] + table["effective_parameters"]
    table["above_best"] = table["dic"] - table.groupby("quantity")["dic"].transform("min")
    support = np.exp(-table["above_best"] / 2)
    table["weight"] = support / support.groupby(table["quantity"]).transform("sum")
    return table.assign(used=~table["quantity"].duplicated() & (table["quantity"] != "recovery"))


def _deviance(outcomes: np.ndarray, chances: np.ndarray) -> Any:
    ways = special.gammaln(outcomes.sum(axis=1) + 1).sum() - special.gammaln(outcomes + 1).sum()
    return -2 * (ways + (outcomes * np.log(chances)).sum(axis=(-2, -1)))


def predictive_checks(fits: list[Fitted], rng: np.random.Generator) -> pd.DataFrame:
    """Each group's count beside the HPD interval of its replicates, under the models in use."""
    first = {fit[0]: fit for fit in reversed(fits) if fit[0] != "recovery"}
    frames = []
    for quantity, _, counts, chances, status in reversed(first.values()):
        for fate in range(counts.outcomes.shape[1] - 1):
            replicated = rng.binomial(counts.outcomes.sum(axis=1).astype(int), chances[..., fate])
            observed = counts.outcomes[:, fate]
            frame = counts.groups.assign(
                **hpd_summary(replicated),
                quantity=quantity,
                status=status,
                observed=observed.astype(int),
                p_value=tail_chance(replicated, observed),
                trap=counts.groups.get("trap", TRAPS[fate]),
            )
            tag = np.where(counts.groups.get("acoustic", True), "acoustic", "cwt")
            frames.append(frame.assign(tag=tag if tag.ndim else str(tag)))
    keys = ["quantity", "trap", "year", "site", "replicate", "date", "sex", "tag"]
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, keys, ["observed", "p_value"]).fillna({"site": "", "date": ""})
