"""Exploitation is the share of fish that come near a trap, times the share of those caught.

Acoustic tags give both, and coded wire tags show how far the acoustic tag changes a fish's chance
of capture. Abundance is given over the range of where that effect acts.
"""

from functools import partial
from typing import Any

import pandas as pd

from sealamprey.figures.plot import Plot
from sealamprey.figures.telemetry import traps as figures
from sealamprey.loading.telemetry import study_tracking
from sealamprey.pipeline.step import Step
from sealamprey.results.declaration import Result
from sealamprey.results.telemetry import traps as declared
from sealamprey.stats.estimates import OK
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections import account
from sealamprey.telemetry.routes.shares import weak_sites
from sealamprey.telemetry.traps import abundance, checks, from_tracks, performance
from sealamprey.telemetry.traps.release_groups import with_factors
from sealamprey.telemetry.traps.tag_effect import fit_both_bases, tag_effects

SOURCE = "Holbrook (2015), chapter 2"
UNHEARD_TWICE = (
    "As in the paper, the fish never heard are left out of availability and also count against the "
    "tag, so exploitation runs high and the run low. trap_performance.tag_effect_base: detected "
    "counts them once."
)


def main(step: Step) -> None:
    groups, doubt, cautions = _groups(step)
    groups, rng = with_factors(groups), partial(substream, step.rng())

    def save(result: Result, table: pd.DataFrame, plot: Plot, **about: Any) -> None:
        step.save_result(result, from_tracks.with_doubt(table, doubt), plot, source=SOURCE, **about)

    seasons = step.optional_table("trap_seasons")
    base = step.settings["trap_performance.tag_effect_base"]

    effects = fit_both_bases(groups, rng("tag effect"))
    draws = performance.Performance.of(groups, effects[base], rng("rates"))
    unheard = (groups["released"] > groups["detected"])[groups["acoustic"]].any()
    if cautions and effects[base].draws and base == "released" and unheard:
        cautions.append(UNHEARD_TWICE)
    table = performance.rates(draws)
    save(declared.TRAP_PERFORMANCE, table, figures.rates(table), cautions=cautions)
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


def _groups(step: Step) -> tuple[pd.DataFrame, str, list[str]]:
    """As the study gives them, or else from its detections, with their status and cautions."""
    if (given := step.optional_table("release_groups")) is not None:
        return given, OK, []
    tracking = study_tracking(step)
    weak = weak_sites(tracking.arrivals, tracking.network)
    return (
        from_tracks.release_groups(tracking, step.table("tagged_fish")),
        from_tracks.doubt_of(tracking, weak),
        account.cautions(step.table("detections"), tracking),
    )
