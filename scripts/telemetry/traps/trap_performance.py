"""Exploitation is the share of fish that come near a trap, times the share of those caught.

Acoustic tags give both, and coded wire tags show how far the acoustic tag changes a fish's chance
of capture. Abundance is given over the range of where that effect acts.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.figures.plot import Plot
from sealamprey.figures.telemetry import traps as figures
from sealamprey.loading.telemetry import study_tracking
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.declaration import Result
from sealamprey.results.telemetry import traps as declared
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections import account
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
    rng = partial(substream, step.rng())
    readings, doubt, cautions = _groups(step, rng("unheard"))
    groups, *completed = map(with_factors, readings)

    def save(result: Result, table: pd.DataFrame, plot: Plot, **about: Any) -> None:
        step.save_result(result, qualified(table, doubt), plot, source=SOURCE, **about)

    seasons = step.optional_table("trap_seasons")
    base = step.settings["trap_performance.tag_effect_base"]

    effects = fit_both_bases(groups, rng("tag effect"))
    draws = performance.Performance.pooled(completed or [groups], effects[base], rng("rates"))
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


def _groups(step: Step, rng: np.random.Generator) -> tuple[list[pd.DataFrame], str, list[str]]:
    """As the study gives them; or else as they were heard, and then with the visits unheard."""
    if (given := step.optional_table("release_groups")) is not None:
        return [given], OK, []
    tracking, tagged = study_tracking(step), step.table("tagged_fish")
    heard = from_tracks.release_groups(tracking, tagged)
    return (
        [heard, *from_tracks.completed_groups(tracking, tagged, rng)],
        from_tracks.doubt_of(tracking),
        account.cautions(step.table("detections"), tracking),
    )
