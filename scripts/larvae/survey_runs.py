from sealamprey.larvae.tradeoff import resampling, study_population
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    plots, sampling = study_population(step)
    step.save_replicates(resampling(plots, sampling))
