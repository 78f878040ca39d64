from sealamprey.adults.runs import stream_runs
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
    step.save_table("stream_runs", runs, title="Spawning runs", source=SOURCE)
    step.save_figure(
        "stream_runs", stream_series(runs, step.optional_table("truth_streams")), source=SOURCE
    )
