"""A logistic regression on past years gives each stream's chance of a treatment, from the years
since its last, its own usual gaps, and how often it has been treated lately.
"""

from sealamprey.figures import tributaries as figures
from sealamprey.headlines.words import listed
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import tributaries as declared
from sealamprey.tributaries.due import due_test, hindcasts, streams_due

SOURCE = "The history of treatments"
FOR_A_PLAN = {
    "treatment_units": "each unit's habitat and cost",
    "backpack_plots": "the surveys' plots",
    "backpack_lengths": "their larvae",
}


def main(step: Step) -> None:
    treatments = step.table("stream_treatments")
    due = streams_due(treatments)
    given = {path.stem for path in step.files.values()}
    lacking = [f"{what} ({name})" for name, what in FOR_A_PLAN.items() if name not in given]
    cautions = [f"For a plan of the tributaries, supply {listed(lacking)}."] * bool(lacking)
    plot = figures.streams_due(due)
    step.save_result(declared.STREAMS_DUE, due, plot, source=SOURCE, cautions=cautions)
    tested, title = due_test(hindcasts(treatments)), "The test of the streams due"
    step.save_table(declared.STREAMS_DUE_TEST, tested, title=title, source=SOURCE)
