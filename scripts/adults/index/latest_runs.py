"""Each stream's run in its lake's latest year is drawn where the stream lies.

The runs are the recommended ones, with predictions for the index streams' gaps.
"""

import pandas as pd

from sealamprey.adults.index.places import latest_runs
from sealamprey.figures.adults.index_report import run_map
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's Adult Index; shores from Natural Earth"


def main(step: Step) -> None:
    runs = latest_runs(
        step.table("index_contributions"),
        step.table("stream_runs"),
        [step.optional_table("stream_estimates"), step.optional_table("streams")],
    )
    outlines = pd.read_csv(step.resources()["outlines"])
    step.save_result(declared.LATEST_RUNS, runs, run_map(runs, outlines), source=SOURCE)
