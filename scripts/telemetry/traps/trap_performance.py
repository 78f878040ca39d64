"""Exploitation is the share of fish that come near a trap, times the share of those caught.

Acoustic tags give both, and coded wire tags show how far the acoustic tag changes a fish's chance
of capture. Abundance is given over the range of where that effect acts.
"""

from functools import partial

from sealamprey.figures.telemetry import traps as figures
from sealamprey.pipeline.step import Step
from sealamprey.results.telemetry import traps as declared
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import abundance, checks, performance
from sealamprey.telemetry.traps.release_groups import with_factors
from sealamprey.telemetry.traps.tag_effect import fit_both_bases, tag_effects

SOURCE = "Holbrook (2015), chapter 2"


def main(step: Step) -> None:
    save, rng = partial(step.save_result, source=SOURCE), partial(substream, step.rng())
    groups = with_factors(step.table("release_groups"))
    seasons = step.optional_table("trap_seasons")
    base = step.settings["trap_performance.tag_effect_base"]

    effects = fit_both_bases(groups, rng("tag effect"))
    draws = performance.Performance.of(groups, effects[base], rng("rates"))
    table = performance.rates(draws)
    save(declared.TRAP_PERFORMANCE, table, figures.rates(table))
    table = tag_effects(effects)
    save(declared.TAG_EFFECT, table, figures.tag_effect(table))

    table, schaefer = abundance.by_tag_effect(draws, seasons), abundance.by_schaefer(seasons)
    save(declared.TRAP_ASSUMPTIONS, table, figures.by_tag_effect(table, schaefer))
    step.save_table(
        declared.TRAP_SCHAEFER, schaefer, title="What the Schaefer estimate implies", source=SOURCE
    )
    table = abundance.in_river(draws, seasons)
    save(declared.RIVER_SPAWNERS, table, figures.in_river(table))

    fits = list(checks.candidates(groups, base, rng("models")))
    table = checks.compared(fits)
    save(declared.TRAP_MODELS, table, figures.models(table))
    table = checks.predictive_checks(fits, rng("checks"))
    save(declared.TRAP_CHECKS, table, figures.predictive_checks(table))
