from sealamprey.figures import ricker_checks as figures
from sealamprey.pipeline.step import Step
from sealamprey.recruitment.reference_points import reference_points
from sealamprey.recruitment.ricker import fit_models

SOURCE = "Young (2005), chapter 2, Table 2.6"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))
    table = reference_points(fits, step.replicates("ricker_replicates"))
    step.save_table("reference_points", table, title="Reference points", source=SOURCE)
    step.save_figure("reference_points", figures.reference_points(table), source=SOURCE)
