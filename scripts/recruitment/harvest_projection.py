from sealamprey.figures.recruitment import harvest_chances, harvest_trajectories
from sealamprey.pipeline.step import Step
from sealamprey.recruitment.harvest import outcomes, projection
from sealamprey.recruitment.ricker import fit_models

SOURCE = "Young (2005), chapter 2, equation 6 and Table 2.7"


def main(step: Step) -> None:
    fits, runs = fit_models(step.table("ricker_pairs")), step.replicates("harvest_runs")
    objective = step.section("objective")
    spawners, chances = projection(fits, runs), outcomes(fits, runs, **objective)
    step.save_table("harvest_projection", spawners, title="Projected spawners", source=SOURCE)
    step.save_table(
        "harvest_outcomes", chances, title="The chance of meeting the target", source=SOURCE
    )
    step.save_figure(
        "harvest_projection", harvest_trajectories(spawners, objective["target"]), source=SOURCE
    )
    step.save_figure("harvest_outcomes", harvest_chances(chances), source=SOURCE)
