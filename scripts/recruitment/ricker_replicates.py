from sealamprey.pipeline.step import Step
from sealamprey.recruitment.parameters import bootstrap
from sealamprey.recruitment.ricker import fit_models


def main(step: Step) -> None:
    step.save_replicates(bootstrap(fit_models(step.table("ricker_pairs"))))
