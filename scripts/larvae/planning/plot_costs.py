"""A plot costs its hectares and one visit. The crews' limits are checked before a plan is made."""

from sealamprey.larvae.planning.limits import Terms, conflicts, plot_costs, unknown_plots
from sealamprey.loading.plots import current_plots
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    terms = Terms(**step.section("treatment"))
    fates, overlaps = step.table("plot_fates"), step.table("plot_overlaps")
    unknown = [] if step.is_past else unknown_plots(fates, overlaps, terms)
    if found := [*unknown, *conflicts(fates, overlaps, terms)]:
        raise InputFault("\n".join(f"config.yaml, study {step.study}: {said}" for said in found))
    costs = plot_costs(current_plots(step), terms)
    step.save_table("plot_costs", costs, title="Each plot's cost and limits", keys=["plot"])
