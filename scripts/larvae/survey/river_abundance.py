"""Each stratum's mean density is multiplied by its area, and the strata are summed.

Where a survey covered only the upper river, the Commission applies fixed factors. The recommended
method adds the other strata, from the years that covered them.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.river import Commission, river_abundance
from sealamprey.pipeline.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's stratified estimate"


def main(step: Step) -> None:
    totals = river_abundance(
        step.table("larval_catches"),
        step.table("strata"),
        step.optional_table("plot_treatments"),
        step.settings["larvae.sample_area_m2"],
        Commission(**step.section("river")),
        step.optional_table("plots"),
    )
    plot = figures.river_series(totals, step.optional_table("truth_river"))
    step.save_result(declared.RIVER_ABUNDANCE, totals, plot, source=SOURCE)
