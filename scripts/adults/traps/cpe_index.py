"""Catch per effort is a season's catch on a km² of watershed.

Its log is fitted as a gear effect plus a year effect, weighted by the number of traps, and the year
effects are the index. Gears fish different streams, so a gear's catchability also holds whatever
sets its streams apart. The catch of weeks that were not fished is filled in.
"""

from sealamprey.adults.traps.cpe import cpe_index, gear_cpe
from sealamprey.figures.adults.traps import cpe_series, gear_catchability
from sealamprey.pipeline.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "Young (2005), chapter 2, equation 1"


def main(step: Step) -> None:
    by_gear = gear_cpe(
        step.table("trap_catches"),
        step.table("streams"),
        runs=step.optional_table("stream_runs"),
        **step.section("stream_runs"),
    )
    fit = cpe_index(by_gear, step.settings["cpe.reference_gear"])
    step.save_table(declared.GEAR_CPE, by_gear, title="CPE by gear", source=SOURCE)
    step.save_result(declared.CPE_INDEX, fit.index, cpe_series(by_gear, fit), source=SOURCE)
    step.save_result(
        declared.GEAR_CATCHABILITY, fit.catchability, gear_catchability(fit), source=SOURCE
    )
