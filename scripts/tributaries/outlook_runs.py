from sealamprey.loading.tributaries import study_outlook
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    step.save_replicates(study_outlook(step).sampler())
