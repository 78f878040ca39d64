"""The runs are those of the Commission's method. A trap's efficiency is its catch over the run."""

import pandas as pd

from sealamprey.adults.index.places import latest_runs, trap_efficiencies
from sealamprey.figures.adults.index_report import efficiency_series, run_map
from sealamprey.pipeline.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's Adult Index; shores from Natural Earth"


def main(step: Step) -> None:
    given = (
        step.table("index_contributions"),
        step.table("stream_runs"),
        [step.optional_table("stream_estimates"), step.optional_table("streams")],
        step.settings["adult_index.estimator"],
    )
    runs, outlines = latest_runs(*given), pd.read_csv(step.resources()["outlines"])
    step.save_result(declared.LATEST_RUNS, runs, run_map(runs, outlines), source=SOURCE)
    table = trap_efficiencies(*given)
    step.save_result(declared.TRAP_EFFICIENCIES, table, efficiency_series(table), source=SOURCE)
