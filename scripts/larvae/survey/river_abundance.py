"""Each stratum's mean density is multiplied by its area, and the strata are summed.

Where a survey covered only the upper river, the Commission applies fixed factors. The recommended
method adds the other strata, from the years that covered them. The spatial method
weighs each sample by its place, habitat and depth, with the model of the density surface.
"""

from sealamprey.figures.larvae import river_lengths as length_figures
from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.surface.totals import beside_the_others
from sealamprey.larvae.survey import coverage, record, timing
from sealamprey.larvae.survey.regions import expansion_factors
from sealamprey.larvae.survey.river import Commission, river_abundance
from sealamprey.larvae.survey.river_lengths import river_lengths
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's stratified estimate"
STANDS = "The figures that the Commission has published stand as they are."


def main(step: Step) -> None:
    catches, strata = step.table("larval_catches"), step.table("strata")
    treatments, plots = step.optional_table("plot_treatments"), step.optional_table("plots")
    area, commission = step.settings["larvae.sample_area_m2"], Commission(**step.section("river"))
    history = step.optional_table("river_history")
    if history is not None:
        step.method = f"{__doc__} {STANDS}"
    totals = river_abundance(catches, strata, treatments, area, commission, plots, history)
    with_spatial = beside_the_others(totals, step.table("spatial_totals"), catches)
    step.save_result(
        declared.RIVER_ABUNDANCE,
        with_spatial,
        figures.river_series(with_spatial, step.optional_table("truth_river")),
        source=SOURCE,
        cautions=[*filter(None, [record.note(totals)]), *timing.caution(catches, treatments)],
    )

    lengths = river_lengths(
        timing.both_periods(catches, treatments, commission.assumed_kill),
        step.table("larval_lengths"),
        strata,
        totals,
        step.settings["larvae.gear_correction"],
    )
    plot = length_figures.expanded_lengths(lengths)
    step.save_result(declared.RIVER_LENGTHS, lengths, plot, source=SOURCE)

    surveys = timing.joined(catches, treatments, commission.assumed_kill)
    cells = coverage.survey_cells(surveys, strata, area, plots)
    factors = expansion_factors(cells, strata, list(commission.upper_regions), area)
    title = "Factors that expand the upper river"
    step.save_table(declared.EXPANSION_FACTORS, factors, title=title, source=SOURCE)
