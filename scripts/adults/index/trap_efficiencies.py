"""A trap's efficiency is its catch over the run. The runs are those of the Commission's method."""

import pandas as pd

from sealamprey.adults.index.great_lakes import index_lakes
from sealamprey.adults.index.places import trap_efficiencies
from sealamprey.adults.keys import STREAM
from sealamprey.adults.traps.runs import whole_years
from sealamprey.figures.adults.index_report import efficiency_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's Adult Index"


def main(step: Step) -> None:
    runs, streams = whole_years(step.table("stream_runs")), step.optional_table("streams")
    lakes = index_lakes(runs, streams, step.settings["adult_index.lakes"])
    in_index = [(lake.name, stream) for lake in lakes for stream in lake.streams]
    table = trap_efficiencies(
        pd.DataFrame(in_index, columns=STREAM),
        runs,
        [step.optional_table("stream_estimates"), streams],
        step.settings["adult_index.estimator"],
    )
    step.save_result(declared.TRAP_EFFICIENCIES, table, efficiency_series(table), source=SOURCE)
