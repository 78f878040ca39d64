"""The histories go out as they came in, with the rows of each new year below them."""

from sealamprey.commission.river import RiverYears, cautions, river_files
from sealamprey.larvae.survey.gear import as_the_commission_counts
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's files of the St. Marys River survey"


def main(step: Step) -> None:
    years = RiverYears(
        catches=as_the_commission_counts(step.table("larval_catches")),
        lengths=step.table("larval_lengths"),
        ranking=step.table("plot_ranking"),
        totals=step.optional_table("river_abundance"),
        strata=step.optional_table("strata"),
        treatments=step.optional_table("plot_treatments"),
        catch_cells=step.as_written("larval_samples"),
        length_cells=step.as_written("larval_lengths"),
        plot_cells=step.as_written("plots"),
        river_cells=step.as_written("river_history"),
        correction=step.settings["larvae.gear_correction"],
        upper_regions=step.settings["river.upper_regions"],
    )
    step.save_commission_files(
        declared.RIVER_FILES,
        river_files(years),
        title="The river's files for the Commission",
        source=SOURCE,
        cautions=cautions(years),
    )
