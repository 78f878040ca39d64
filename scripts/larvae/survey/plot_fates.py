"""A plot is retired where a later one holds its ground, or the yearly list goes on without it.

Its samples then count towards the plot that now holds their ground, by outline or by position.
"""

from sealamprey.larvae.survey.plot_fates import plot_fates
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The plots' lists, outlines and samples"


def main(step: Step) -> None:
    fates = plot_fates(
        step.table("plots"), step.table("larval_catches"), step.optional_table("plot_outlines")
    )
    step.save_table(
        declared.PLOT_FATES, fates.plots, title="Current and retired plots", source=SOURCE
    )
    step.save_table("plot_heirs", fates.heirs, title="Plots on retired plots' ground", keys=[])
    step.save_table("plot_overlaps", fates.overlaps, title="Plots that share ground", keys=[])
    step.save_table("moved_samples", fates.moved, title="The samples of retired plots", keys=[])
