"""The chances of choosing a branch and of stopping are fitted as Bayesian penalized splines.

Each curve has one predictor: the date, or the temperature or discharge where they are given.
"""

from sealamprey.figures.telemetry.routes import against_conditions, through_the_season
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import routes as declared
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.routes.seasonal import curves, trials

SOURCE = "Holbrook (2015), chapter 3, Figures 3.6 and 3.7"


def main(step: Step) -> None:
    network = Network.of(step.table("sites"))
    outcomes = trials(step.table("arrivals"), network, **step.section("seasonal"))
    table = curves(outcomes, step.optional_table("river_conditions"), step.rng())
    step.save_result(declared.SEASONAL_ROUTES, table, through_the_season(table), source=SOURCE)
    step.save_figure("routes_by_conditions", against_conditions(table), source=SOURCE)
