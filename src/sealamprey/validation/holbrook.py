"""Holbrook (2015), chapters 1 and 2."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.checks import history_checks
from sealamprey.telemetry.passage.fit import CERTAIN, fit_passage
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.passage.model import Passage
from sealamprey.telemetry.passage.tables import parameters
from sealamprey.telemetry.traps import abundance, checks, performance
from sealamprey.telemetry.traps.release_groups import with_factors
from sealamprey.telemetry.traps.tag_effect import fit_both_bases, tag_effects

UNMARKED_CATCH = 13_580
_STATISTICS = {"estimate": "median", "mode": "mode", "lower": "lower limit", "upper": "upper limit"}


def values(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, float]]:
    rng = np.random.default_rng(2015)
    river = Passage(Channels.of(None), tables["encounter_histories"])
    fit = fit_passage(river, rng, sensitivity=False)[CERTAIN]
    yield from _each("chapter 1 {parameter}", parameters(river, fit, UNMARKED_CATCH))
    for row in barrier_test(river, fit, UNMARKED_CATCH).itertuples():
        yield f"tags that show an escapement under {row.escapement_limit}", row.tags_needed
    for row in history_checks(river, fit, rng).itertuples():
        yield f"Table 1.1 p-value of {row.history}", row.published_p_value

    groups, seasons = with_factors(tables["release_groups"]), tables["trap_seasons"]
    for name, total in groups[groups["acoustic"]].sum(numeric_only=True).items():
        yield f"Table 2.1 acoustic {name}", total
    effects = fit_both_bases(groups, rng)
    draws = performance.Performance.of(groups, effects["released"], rng)
    yield from _each("chapter 2 {parameter} of those {base}", tag_effects(effects))
    yield from _each("chapter 2 {quantity} {year} {release_site} {trap}", performance.rates(draws))
    adjusted = abundance.by_tag_effect(draws, seasons).query("quantity == 'abundance'")
    yield from _each(
        "chapter 2 abundance {year} with share {share_at_trap:g} at the trap", adjusted
    )
    yield from _each("chapter 2 Schaefer {quantity} {year}", abundance.by_schaefer(seasons))
    for row in checks.compared(list(checks.conjugate_candidates(groups, rng))).itertuples():
        yield f"Appendix 2B DIC above the best of {row.quantity} by {row.model}", row.above_best


def _each(name: str, table: pd.DataFrame) -> Iterator[tuple[str, float]]:
    for row in table.to_dict("records"):
        for column, statistic in _STATISTICS.items():
            yield " ".join([*name.format(**row).split(), statistic]), row.get(column, np.nan)
