"""The estimators of each season's run are set against each other.

They part where many of the fish caught were marked, or where the trap's efficiency changed through
the season.
"""

from sealamprey.adults.traps.runs import compare_estimators, schaefer_against_petersen
from sealamprey.figures.adults.traps import estimator_ratios, schaefer_petersen
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "Young (2005), chapter 3, equation 1"


def main(step: Step) -> None:
    ratios = compare_estimators(*map(step.table, ["stream_runs", "trap_catches", "recaptures"]))
    title = "Schaefer and Petersen as multiples of the recommended estimate"
    plot = estimator_ratios(ratios)
    step.save_result(declared.ESTIMATOR_RATIOS, ratios, plot, source=SOURCE, title=title)
    pairs, source = schaefer_against_petersen(step.table("stream_runs")), "Young (2005), Figure 4.2"
    step.save_result(declared.SCHAEFER_PETERSEN, pairs, schaefer_petersen(pairs), source=source)
