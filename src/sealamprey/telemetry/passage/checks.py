"""Posterior predictive checks of the histories: Holbrook (2015), Table 1.1."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import Posterior, summary, tail_chance
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.quantities import status_of

#: Histories that no fish had are all checked where at most so many receivers can miss one.
#: A judgement: each more doubles the histories, and 64 for one site already fill a page.
_MOST_MISSABLE = 6
#: Courses have many histories, so so many draws serve for them.
_DRAWS = 3000


def history_checks(river: Courses, fit: Posterior, rng: np.random.Generator) -> pd.DataFrame:
    """Each history's count beside replicates from Binomial(all fish, the history's chance).

    `p_value` is the share of the replicates above the count, and half of those equal to it.
    The paper compares it with the rounded expected count instead, which has no chance of its own
    and so gives more extreme values: those are the `published` rows.
    """
    keys, extras = ["history", "method"], ["observed", "p_value"]
    if not fit.draws:
        return estimates_table([], keys, extras)
    counts, chance = _histories(river, fit)
    observed, fish = counts.to_numpy(), river.released
    about = {"history": counts.index, "status": status_of(river, fit), "observed": observed}
    expected = {"recommended": rng.binomial(fish, chance), "published": (fish * chance).round()}
    parts = [
        pd.DataFrame(summary(own)).assign(**about, method=name, p_value=tail_chance(own, observed))
        for name, own in expected.items()
    ]
    return estimates_table(pd.concat(parts).sort_index(kind="stable"), keys, extras)


def _histories(river: Courses, fit: Posterior) -> tuple[pd.Series, np.ndarray]:
    """The fish with each history, and its chance in each draw (row), with each site's mean chance
    of listening.
    """
    fish = dict.fromkeys(possible_histories(river), 0) | Counter(river.fish["seen"])
    counts = pd.Series(fish.values(), pd.Index(list(fish), tupleize_cols=False))
    names = [river.written(seen) for seen in counts.index]
    draws = {name: values[:: len(values) // _DRAWS or 1] for name, values in fit.draws.items()}
    ending = np.exp(np.log(draws["move"]) @ river.on_way.T) * draws["stop"]
    heard = draws["detection"] * river.listened.mean(axis=0)
    log_miss = np.log(np.maximum(1 - heard, 1e-300))
    chance = []
    for seen in river.as_rows(counts.index):
        possible = (river.holds | ~seen).all(axis=1)
        unheard = np.exp(log_miss @ (river.holds[possible] & ~seen).T)
        chance.append((ending[:, possible] * unheard).sum(axis=1) * heard[:, seen].prod(axis=1))
    order = np.argsort(names)
    return counts.set_axis(names).iloc[order], np.column_stack(chance)[:, order].clip(0, 1)


def possible_histories(river: Courses) -> Iterator[frozenset[str]]:
    """Each course, less each set of receivers that may have missed the fish.

    Some come more than once. There are none unless the courses are as few as the paper's.
    """
    if river.detection_estimable.sum() > _MOST_MISSABLE or len(river.nodes) > len(river.sites) + 1:
        return
    missable = set(np.compress(river.detection_estimable, river.sites))
    for course in river.nodes[1:]:
        may_miss = sorted(missable.intersection(course))
        for number in range(len(may_miss) + 1):
            yield from (frozenset(course).difference(m) for m in combinations(may_miss, number))
