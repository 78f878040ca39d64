"""Each run is estimated from the fish that were marked and recaptured.

Schaefer and Petersen count a fish marked at the trap again when it is recaptured, and use only the
weeks that were fished. The recommended estimate is a model of the season. It counts each fish once,
lets the trap's efficiency change, fills weeks that were not fished, and discounts a release that is
far out of line. A season that is under way or was cut short is projected from its usual timing.
A season without recaptures gets its catch over the stream's usual efficiency.
"""

from sealamprey.adults.traps.notes import season_cautions
from sealamprey.adults.traps.runs import stream_names, with_other_methods
from sealamprey.adults.traps.weekly import weekly_results
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "Young (2005), chapter 3, equations 1 and 2; Bonner and Schwarz (2011)"
OF_TOTALS = """The runs are the season totals as they were reported, with intervals from their CVs.
The recommended ones count each fish once, where the fish marked at the trap can be known.
A season with a catch but no estimate gets that catch over the stream's usual trap efficiency."""


def main(step: Step) -> None:
    if step.optional_table("recaptures") is None:
        step.method = OF_TOTALS
    totals = step.optional_table("stream_estimates")
    weekly = weekly_results(
        step.optional_table("trap_catches"),
        step.optional_table("recaptures"),
        totals,
        **step.section("stream_runs"),
    )
    runs = with_other_methods(weekly, totals, step.settings["stream_runs.marked_at"])
    names = stream_names(*map(step.optional_table, ["stream_estimates", "streams"]))
    title, cautions = "Spawning runs by stream", season_cautions(runs, names)
    step.save_table(declared.STREAM_RUNS, runs, title=title, source=SOURCE, cautions=cautions)
    step.save_table("season_weeks", weekly.weeks, title="The fitted weeks of each season")
    step.save_table("season_timing", weekly.timing, title="The fitted timing of each season")
    step.save_table("season_curves", weekly.curves, title="The seasons under way", keys=[])
