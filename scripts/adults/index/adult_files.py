"""The histories go out as they came in, with the rows of each new year below them."""

from sealamprey.adults.traps.runs import whole_years
from sealamprey.commission.adults import AdultYears, adult_files, cautions
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's files of the Adult Index"


def main(step: Step) -> None:
    runs = step.optional_table("stream_runs")
    years = AdultYears(
        index=step.table("adult_index"),
        contributions=step.table("index_contributions"),
        runs=None if runs is None else whole_years(runs),
        reported=step.optional_table("stream_estimates"),
        streams=step.optional_table("streams"),
        stream_cells=step.as_written("stream_estimates"),
        lake_cells=step.as_written("index_history"),
        estimator=step.settings["adult_index.estimator"],
    )
    step.save_commission_files(
        declared.ADULT_FILES,
        adult_files(years),
        title="The Adult Index's files for the Commission",
        source=SOURCE,
        cautions=cautions(years),
    )
