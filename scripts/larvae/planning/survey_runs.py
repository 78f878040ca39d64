from sealamprey.larvae.planning.tradeoff import resampling
from sealamprey.loading.larvae import study_population, study_sampling
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    plots, sampling = study_population(step), study_sampling(step)
    step.save_replicates(resampling(plots, sampling))
