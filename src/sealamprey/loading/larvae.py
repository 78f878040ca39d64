"""Surveys, rivers and fits, from the tables and settings of a step."""

import pandas as pd

from sealamprey.larvae.model.population import TABLES, River, river_of
from sealamprey.larvae.model.tables import METHODS, Fits
from sealamprey.larvae.planning.forecasts import History
from sealamprey.larvae.planning.tradeoff import PseudoPopulation, Sampling, pseudo_population
from sealamprey.larvae.survey.transformers import Growth, grown_catches
from sealamprey.pipeline.step import Step
from sealamprey.stats.posterior import Posterior


def study_growth(step: Step) -> pd.DataFrame:
    tables = step.table("larval_catches"), step.table("larval_lengths")
    growth = Growth(**step.section("transformers"))
    return grown_catches(*tables, growth, step.settings["larvae.gear_correction"])


def study_river(step: Step, catches: pd.DataFrame | None = None) -> River | None:
    """`catches` stands in for the study's own."""
    own, *others = map(step.table, TABLES)
    tables, area = (
        [own if catches is None else catches, *others],
        step.settings["larvae.sample_area_m2"],
    )
    return river_of(tables, area, **step.section("larval_model"))


def study_fits(step: Step) -> Fits:
    return {
        m: Posterior.from_frames(step.table(f"{m}_draws"), step.table(f"{m}_checks"))
        for m in METHODS
    }


def study_history(step: Step) -> History:
    return History(
        step.table("plots"),
        step.table("larval_catches"),
        step.optional_table("treatments_used"),
        step.settings["larvae.sample_area_m2"],
        step.settings["treatment.mortality"],
    )


def study_population(step: Step) -> tuple[PseudoPopulation | None, Sampling]:
    sampling, area = Sampling(**step.section("sampling")), step.settings["larvae.sample_area_m2"]
    return pseudo_population(
        step.table("larval_catches"), step.table("plots"), sampling, area
    ), sampling
