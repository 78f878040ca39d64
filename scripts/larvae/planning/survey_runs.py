from sealamprey.larvae.planning.tradeoff import resampling
from sealamprey.loading.larvae import study_population
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    plots, sampling = study_population(step)
    step.save_replicates(resampling(plots, sampling))
