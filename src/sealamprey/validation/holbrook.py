"""Holbrook (2015), chapters 1 and 2."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.checks import history_checks
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.fit import CERTAIN, fit_passage
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.passage.tables import parameters
from sealamprey.telemetry.traps import abundance, checks, performance
from sealamprey.telemetry.traps.release_groups import with_factors
from sealamprey.telemetry.traps.tag_effect import fit_both_bases, tag_effects

UNMARKED_CATCH = 13_580
_STATISTICS = {"estimate": "median", "mode": "mode", "lower": "lower limit", "upper": "upper limit"}


def values(tables: Mapping[str, pd.DataFrame], seed: int = 2015) -> Iterator[tuple[str, float]]:
    """Other seeds give the Monte Carlo error that the tolerances allow for."""
    rng = np.random.default_rng(seed)
    yield from _passage(tables["encounter_histories"], rng)
    yield from _traps(with_factors(tables["release_groups"]), tables["trap_seasons"], rng)


def _passage(histories: pd.DataFrame, rng: np.random.Generator) -> Iterator[tuple[str, float]]:
    river = Courses.of_histories(Channels.of(None), histories)
    fit = fit_passage(river, rng, sensitivity=False)[CERTAIN]
    yield from _each("chapter 1 {parameter}", parameters(river, fit, UNMARKED_CATCH))
    for row in barrier_test(river, fit, UNMARKED_CATCH).itertuples():
        yield f"tags that show an escapement under {row.escapement_limit}", row.tags_needed
    for row in history_checks(river, fit, rng).query("method == 'published'").itertuples():
        yield f"Table 1.1 p-value of {row.history}", row.p_value


def _traps(
    groups: pd.DataFrame, seasons: pd.DataFrame, rng: np.random.Generator
) -> Iterator[tuple[str, float]]:
    effects = fit_both_bases(groups, rng)
    draws = performance.Performance.of(groups, effects["released"], rng)
    rates, adjusted = performance.rates(draws), abundance.by_tag_effect(draws, seasons)
    yield from _each("chapter 2 {parameter} of those {base}", tag_effects(effects))
    yield from _each("chapter 2 {quantity} {year} {release_site} {trap}", rates)
    yield from _each("chapter 2 Schaefer {quantity} {year}", abundance.by_schaefer(seasons))
    numbers = adjusted.query("quantity in ('abundance', 'sterile_ratio')")
    yield from _each(
        "chapter 2 {quantity} {year} with share {share_at_trap:g} at the trap", numbers
    )

    # The text gives the rest only as ranges: among the years, or among the shares by site.
    name = "chapter 2 {quantity} {release_site} {trap} with share {share_at_trap:g} at the trap"
    yield from _ranges(name, adjusted, lowest="estimate", highest="estimate")
    yield from _ranges("chapter 2 {quantity} {release_site} {trap}", rates)
    yield from _ranges("chapter 2 river spawners {year}", abundance.in_river(draws, seasons))

    for row in checks.compared(list(checks.candidates(groups, "released", rng))).itertuples():
        model = f"{row.quantity} by {row.model}"
        yield f"Appendix 2B effective parameters of {model}", row.effective_parameters
        yield f"Appendix 2B mean deviance of {model}", row.mean_deviance
        yield f"Appendix 2B DIC above the best of {model}", row.above_best


def _ranges(
    name: str, table: pd.DataFrame, lowest: str = "lower", highest: str = "upper"
) -> Iterator[tuple[str, float]]:
    """The least of one column and the most of another, among the rows that share a name."""
    names = [" ".join(name.format(**row).split()) for row in table.to_dict("records")]
    for shared, rows in table.groupby(np.array(names)):
        yield f"{shared} lowest {_STATISTICS[lowest]}", rows[lowest].min()
        yield f"{shared} highest {_STATISTICS[highest]}", rows[highest].max()


def _each(name: str, table: pd.DataFrame) -> Iterator[tuple[str, float]]:
    for row in table.to_dict("records"):
        for column, statistic in _STATISTICS.items():
            yield " ".join([*name.format(**row).split(), statistic]), row.get(column, np.nan)
