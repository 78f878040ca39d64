from sealamprey.larvae.population import study_river
from sealamprey.larvae.population_refits import rolling_forecasts
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), chapter 2"


def main(step: Step) -> None:
    river = study_river(step)
    title = "The population model's forecasts"
    step.save_table(
        "model_forecasts", rolling_forecasts(river), title=title, source=SOURCE, keys=[]
    )
