"""The intensively sampled plots are surveyed again by resampling, at each intensity.

Each survey ranks the plots, and the densest are treated with the money that sampling leaves.
"""

from sealamprey.figures.larvae import planning as figures
from sealamprey.larvae.planning.tradeoff import budget_splits, kill_curves
from sealamprey.loading.larvae import study_population, study_sampling
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import planning as declared

SOURCE = "Robinson (2013), chapter 3"


def main(step: Step) -> None:
    plots, sampling = study_population(step), study_sampling(step)
    runs, treatment = step.replicates("survey_runs"), step.section("treatment")
    curves = kill_curves(plots, sampling, runs, treatment["mortality"])
    splits = budget_splits(plots, sampling, runs, **treatment)
    step.save_result(declared.KILL_CURVES, curves, figures.kill_curves(curves), source=SOURCE)
    step.save_result(declared.BUDGET_SPLITS, splits, figures.budget_splits(splits), source=SOURCE)
