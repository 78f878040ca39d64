"""The model of the season gives each week's run and the trap's efficiency in it.

The run follows a smooth curve with surges and weekly noise. Efficiency is shared between weeks as
far as the recaptures allow, so weeks without marks lean on their neighbours. The weeks add up to
the recommended run. A season without enough marks has the timing of its catch.
"""

from sealamprey.adults.traps.runs import stream_names
from sealamprey.figures.adults.seasons import recent_seasons, timing_series
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "Bonner and Schwarz (2011)"


def main(step: Step) -> None:
    names = stream_names(step.optional_table("streams"))
    weeks, timing = step.table("season_weeks"), step.table("season_timing")
    step.save_result(declared.WEEKLY_RUNS, weeks, recent_seasons(weeks, names), source=SOURCE)
    step.save_result(
        declared.RUN_TIMING, timing, timing_series(timing, weeks, names), source=SOURCE
    )
