"""Each run is estimated from the fish that were marked and recaptured.

Schaefer and Petersen count a fish marked at the trap again when it is recaptured. The recommended
estimate, Darroch's, counts it once and lets the trap's efficiency change through the season. A
season without recaptures gets its catch over the stream's usual efficiency.
"""

from sealamprey.adults.runs import stream_names, stream_runs
from sealamprey.figures.adults import stream_series
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 3, equations 1 and 2"


def main(step: Step) -> None:
    runs = stream_runs(
        step.optional_table("trap_catches"),
        step.optional_table("recaptures"),
        step.optional_table("stream_estimates"),
        **step.section("stream_runs"),
    )
    names = stream_names(*map(step.optional_table, ["stream_estimates", "streams"]))
    plot = stream_series(runs, names, step.optional_table("truth_streams"))
    step.save_result("stream_runs", runs, plot, source=SOURCE)
