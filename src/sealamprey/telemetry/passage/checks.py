"""Posterior predictive checks of the histories: Holbrook (2015), Table 1.1."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import Posterior, summary, tail_chance
from sealamprey.telemetry.passage.model import Passage, Rates, chances
from sealamprey.telemetry.passage.quantities import status_of

#: Histories that no fish had are all checked where at most so many receivers can miss one.
#: A judgement: each more doubles the histories, and 64 for one site already fill a page.
_MOST_MISSABLE = 6


def history_checks(river: Passage, fit: Posterior, rng: np.random.Generator) -> pd.DataFrame:
    """Each history's count beside replicates from Binomial(all fish, the history's chance).

    `p_value` is the share of the replicates above the count, and half of those equal to it.
    The paper compares it with the rounded expected count instead, which has no chance of its own
    and so gives more extreme values: that is `published_p_value`.
    """
    extras = ["observed", "p_value", "published_p_value"]
    if not fit.draws:
        return estimates_table([], ["history"], extras)
    counts = river.histories.groupby(river.histories["history"].str.upper())["count"].sum()
    counts = counts[counts > 0]
    counts = counts.reindex(sorted({*counts.index, *possible_histories(river)}), fill_value=0)
    observed, fish = counts.to_numpy(), counts.sum()

    rates = Rates(**{name: draws[:, None] for name, draws in fit.draws.items()})
    chance = chances(river.seen(counts.index), river.on_way, rates).clip(0, 1)  # Draw by history.
    replicated = rng.binomial(fish, chance)
    table = pd.DataFrame(summary(replicated)).assign(
        history=counts.index,
        status=status_of(river, fit),
        observed=observed,
        p_value=tail_chance(replicated, observed),
        published_p_value=tail_chance((fish * chance).round(), observed),
    )
    return estimates_table(table, ["history"], extras)


def possible_histories(river: Passage) -> Iterator[str]:
    """The way to each site, with each set of receivers that may have missed the fish.

    Some come more than once. There are none where they would be too many.
    """
    if river.detection_estimable.sum() > _MOST_MISSABLE:
        return
    sites = np.array(river.sites)
    for way in river.on_way:
        may_miss = sites[way & river.detection_estimable]
        for number in range(len(may_miss) + 1):
            for missed in combinations(may_miss, number):
                yield river.channels.written(set(sites[way]) - set(missed))
