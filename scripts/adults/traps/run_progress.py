"""A run under way is taken to have the shape of one of the stream's other years, moved and
stretched by as much as those differ.

Each such timing gives a whole run. It counts by how like the stream's other runs that would be,
and by how well it matches the pace at which fish are now coming.
"""

from sealamprey.adults.traps.progress import run_progress
from sealamprey.adults.traps.runs import stream_names
from sealamprey.figures.adults.progress import against_the_usual
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "The streams' usual timing"


def main(step: Step) -> None:
    curves, names = step.table("season_curves"), stream_names(step.optional_table("streams"))
    progress = run_progress(step.table("stream_runs"), curves)
    plot = against_the_usual(progress, curves, names)
    step.save_result(declared.RUN_PROGRESS, progress, plot, source=SOURCE)
