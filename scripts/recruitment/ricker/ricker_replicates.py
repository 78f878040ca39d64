from sealamprey.pipeline.step import Step
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.parameters import bootstrap


def main(step: Step) -> None:
    step.save_replicates(bootstrap(fit_models(step.table("ricker_pairs"))))
