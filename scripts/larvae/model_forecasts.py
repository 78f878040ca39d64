from sealamprey.larvae.population import TABLES, river_of
from sealamprey.larvae.population_refits import rolling_forecasts
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), chapter 2"


def main(step: Step) -> None:
    river = river_of(
        [step.table(name) for name in TABLES],
        step.settings["larvae.sample_area_m2"],
        **step.section("larval_model"),
    )
    title = "The population model's forecasts"
    step.save_table(
        "model_forecasts", rolling_forecasts(river), title=title, source=SOURCE, keys=[]
    )
