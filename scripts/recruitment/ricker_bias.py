from sealamprey.figures import ricker_checks as figures
from sealamprey.pipeline.step import Step
from sealamprey.recruitment.bias import bias
from sealamprey.recruitment.ricker import fit_models

SOURCE = "Young (2005), chapter 2, equation 5 and Table 2.5"


def main(step: Step) -> None:
    table = bias(fit_models(step.table("ricker_pairs")), step.replicates("ricker_bias_runs"))
    title = "Parameters refitted to simulated series"
    step.save_table("ricker_bias", table, title=title, source=SOURCE)
    step.save_figure("ricker_bias", figures.bias(table), source=SOURCE)
