"""Surveys, rivers and fits, from the tables and settings of a step."""

import pandas as pd

from sealamprey.larvae.model.ages import AgeKey, age_key
from sealamprey.larvae.model.river import River, river_of
from sealamprey.larvae.model.tables import METHODS, Fits
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.pseudo_population import (
    PseudoPopulation,
    Sampling,
    pseudo_population,
)
from sealamprey.larvae.survey.transformers import Growth, grown_catches
from sealamprey.loading.plots import current_catches, current_plots
from sealamprey.pipeline.steps.step import Step
from sealamprey.stats.posterior import Posterior


def study_growth(step: Step, catches: pd.DataFrame | None = None) -> pd.DataFrame:
    """`catches` stands in for the study's."""
    return grown_catches(
        current_catches(step) if catches is None else catches,
        step.table("larval_lengths"),
        Growth(**step.section("transformers")),
        step.settings["larvae.gear_correction"],
    )


def study_key(step: Step, correction: str | None = None) -> AgeKey:
    """`correction` stands in for the study's own."""
    return age_key(
        step.optional_table("aged_larvae"),
        step.settings["larvae.age_1_below_mm"],
        correction or step.settings["larvae.gear_correction"],
        step.settings["larval_model.mean_length_mm"],
        step.settings["larval_model.length_sd_mm"],
    )


def study_river(
    step: Step, key: AgeKey | None = None, catches: pd.DataFrame | None = None
) -> River | None:
    """Only the recommended fit and its tables need `key`. `catches` stands in for the study's."""
    return river_of(
        current_catches(step) if catches is None else catches,
        current_plots(step),
        step.table("strata"),
        step.table("treatments_used"),
        step.table("female_spawners"),
        step.settings["larvae.sample_area_m2"],
        step.settings["larval_model.change_year"],
        key=key,
        treated_area=step.optional_table("treated_area"),
    )


def study_fits(step: Step) -> Fits:
    return {
        m: Posterior.from_frames(step.table(f"{m}_draws"), step.table(f"{m}_checks"))
        for m in METHODS
    }


def study_history(step: Step) -> History:
    return History(
        current_plots(step),
        current_catches(step),
        step.optional_table("treatments_used"),
        step.settings["larvae.sample_area_m2"],
        step.settings["treatment.mortality"],
    )


def study_sampling(step: Step) -> Sampling:
    return Sampling(**step.section("sampling"))


def study_population(step: Step) -> PseudoPopulation | None:
    return pseudo_population(
        current_catches(step),
        current_plots(step),
        study_sampling(step),
        step.settings["larvae.sample_area_m2"],
    )
