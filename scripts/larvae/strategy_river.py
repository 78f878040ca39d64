from sealamprey.larvae.forecasts import History
from sealamprey.larvae.population import TABLES, river_of
from sealamprey.larvae.strategy_river import strategy_river, to_frames
from sealamprey.larvae.tradeoff import Sampling, pseudo_population
from sealamprey.pipeline.step import Step
from sealamprey.stats.posterior import Posterior

SOURCE = "Robinson (2013), Table 4.1"


def main(step: Step) -> None:
    history = History(
        step.table("plots"),
        step.table("larval_catches"),
        step.optional_table("treatments_used"),
        step.settings["larvae.sample_area_m2"],
        step.settings["treatment.mortality"],
    )
    sampling = Sampling(**step.section("sampling"))
    plots = pseudo_population(
        step.table("larval_catches"),
        step.table("plots"),
        sampling,
        step.settings["larvae.sample_area_m2"],
    )
    river = fit = None
    if (draws := step.optional_table("recommended_draws")) is not None:
        river = river_of(
            [step.table(name) for name in TABLES],
            step.settings["larvae.sample_area_m2"],
            **step.section("larval_model"),
        )
        fit = Posterior.from_frames(draws, step.table("recommended_checks"))
    chosen = strategy_river(
        history, river, fit, plots, step.settings["strategies.area_one"], sampling.river_plots_ha
    )
    for name, frame in zip(("areas", "rates"), to_frames(chosen), strict=True):
        step.save_table(
            f"strategy_{name}", frame, title=f"The river's {name}", source=SOURCE, keys=[]
        )
