from sealamprey.larvae.tradeoff import Sampling, pseudo_population, resampling
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    sampling = Sampling(**step.section("sampling"))
    plots = pseudo_population(
        step.table("larval_catches"),
        step.table("plots"),
        sampling,
        step.settings["larvae.sample_area_m2"],
    )
    step.save_replicates(resampling(plots, sampling))
