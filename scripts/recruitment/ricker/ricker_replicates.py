from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker.bootstrap import bootstrap
from sealamprey.recruitment.ricker.fit import fit_models


def main(step: Step) -> None:
    step.save_replicates(bootstrap(fit_models(step.table("ricker_pairs"))))
