"""Catch per effort is a season's catch on a km² of watershed.

Its log is fitted as a gear effect plus a year effect, weighted by the number of traps, and the year
effects are the index. Gears fish different streams, so the published catchability also holds
whatever sets a gear's streams apart. The recommended one is fitted to single streams and years,
with each stream's area and lasting effect. The catch of weeks that were not fished is filled in.
"""

from sealamprey.adults.traps.catchability import (
    by_method,
    recommended_catchability,
    with_confounding,
    with_gear_error,
)
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe
from sealamprey.figures.adults.traps import cpe_series, gear_catchability
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import traps as declared

SOURCE = "Young (2005), chapter 2, equation 1"


def main(step: Step) -> None:
    seasons = season_cpe(
        step.table("trap_catches"),
        step.table("streams"),
        runs=step.optional_table("stream_runs"),
        **step.section("stream_runs"),
    )
    by_gear = mean_cpe(seasons)
    fit = cpe_index(by_gear, step.settings["cpe.reference_gear"])
    step.save_table(declared.GEAR_CPE, by_gear, title="CPE by gear", source=SOURCE)
    published = with_confounding(fit.catchability, seasons)
    recommended = recommended_catchability(seasons, published)
    index = with_gear_error(fit.index, by_gear, published, recommended)
    figure = cpe_series(by_gear, fit.catchability, fit.index)
    step.save_result(declared.CPE_INDEX, index, figure, source=SOURCE)
    both = by_method(published, recommended)
    step.save_result(declared.GEAR_CATCHABILITY, both, gear_catchability(both), source=SOURCE)
