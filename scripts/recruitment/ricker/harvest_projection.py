"""The fitted stock is projected under each harvest rate, with random recruitment.

All scenarios meet the same good and bad years. The parameters are held at their estimates.
"""

from sealamprey.figures.recruitment.ricker import harvest_chances, harvest_trajectories
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.harvest import outcomes, projection
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, equation 6 and Table 2.7"


def main(step: Step) -> None:
    fits, runs = fit_models(step.table("ricker_pairs")), step.replicates("harvest_runs")
    objective = step.section("objective")
    spawners, chances = projection(fits, runs), outcomes(fits, runs, **objective)
    plot = harvest_trajectories(spawners, objective["target"])
    step.save_result(declared.HARVEST_PROJECTION, spawners, plot, source=SOURCE)
    step.save_result(declared.HARVEST_OUTCOMES, chances, harvest_chances(chances), source=SOURCE)
