from sealamprey.larvae.model.refits import rolling_forecasts
from sealamprey.loading.larvae import study_river
from sealamprey.pipeline.steps.step import Step

SOURCE = "Robinson (2013), chapter 2"


def main(step: Step) -> None:
    river = study_river(step)
    title = "The population model's forecasts"
    step.save_table(
        "model_forecasts", rolling_forecasts(river), title=title, source=SOURCE, keys=[]
    )
