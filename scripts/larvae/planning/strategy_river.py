from sealamprey.larvae.planning.area_one import treating_plots
from sealamprey.larvae.planning.strategy_river import strategy_river, to_frames
from sealamprey.loading.larvae import study_history, study_population, study_river, study_sampling
from sealamprey.pipeline.steps.step import Step
from sealamprey.stats.posterior import Posterior

SOURCE = "Robinson (2013), Table 4.1"


def main(step: Step) -> None:
    history = study_history(step)
    plots, sampling = study_population(step), study_sampling(step)
    river = fit = None
    if (draws := step.optional_table("recommended_draws")) is not None:
        river = study_river(step)
        fit = Posterior.from_frames(draws, step.table("recommended_checks"))
    strategies = step.section("strategies")
    chosen = strategy_river(
        history, river, fit, plots, strategies["area_one"], sampling.river_plots_ha
    )
    if chosen and strategies["area_one_plots"]:
        chosen = treating_plots(chosen, strategies["area_one_plots"])
    for name, frame in zip(("areas", "rates"), to_frames(chosen), strict=True):
        step.save_table(
            f"strategy_{name}", frame, title=f"The river's {name}", source=SOURCE, keys=[]
        )
