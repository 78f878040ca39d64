"""The index streams are drawn, and then those with most years."""

from sealamprey.adults.index.great_lakes import index_lakes
from sealamprey.adults.traps.runs import stream_names
from sealamprey.figures.adults.traps import stream_series
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    runs, streams = step.table("stream_runs"), step.optional_table("streams")
    names = stream_names(step.optional_table("stream_estimates"), streams)
    lakes = index_lakes(runs, streams, step.settings["adult_index.lakes"])
    in_index = {(lake.name, stream) for lake in lakes for stream in lake.streams}
    plot = stream_series(runs, names, step.optional_table("truth_streams"), in_index)
    step.save_figure("stream_runs", plot, source=step.about("stream_runs").source)
