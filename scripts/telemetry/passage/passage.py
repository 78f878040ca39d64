"""A Bayesian multistate model follows the tagged fish upstream, site by site.

It allows for receivers that miss a fish. Abundance is the trap's untagged catch over the share of
tagged fish that it took.
"""

from functools import partial

from sealamprey.figures.telemetry import passage as figures
from sealamprey.pipeline.step import Step
from sealamprey.results.telemetry import passage as declared
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.passage import model as passage
from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.fit import CERTAIN, fit_by_date, fit_passage
from sealamprey.telemetry.passage.histories import Channels, from_detections

SOURCE = "Holbrook (2015), chapter 1"


def main(step: Step) -> None:
    save, rng = partial(step.save_result, source=SOURCE), partial(substream, step.rng())
    channels, tagged = Channels.of(step.optional_table("sites")), step.optional_table("tagged_fish")
    histories = step.optional_table("encounter_histories")
    if histories is not None:
        river = passage.Passage(channels, histories)
    else:
        histories = from_detections(
            channels, step.table("detections"), tagged, step.section("routes")
        )
        river = passage.Passage(channels, histories, all_released=tagged is not None)
    fits, catch = fit_passage(river, rng("priors")), step.settings["passage.unmarked_catch"]
    draws = passage.named_draws(river, fits[CERTAIN], catch)
    step.save_table("passage_draws", draws, title="MCMC draws", source=SOURCE, keys=[])
    table = passage.parameters(river, fits[CERTAIN], catch)
    save(declared.PASSAGE_PARAMETERS, table, figures.parameters(table))
    table = barrier_test(river, fits[CERTAIN], catch)
    plot = figures.barrier_test(table, river.histories["count"].sum())
    save(declared.BARRIER_TEST, table, plot)
    table = passage.history_checks(river, fits[CERTAIN], rng("checks"))
    save(declared.PASSAGE_CHECKS, table, figures.history_checks(table))
    table = passage.sensitivity(river, fits, catch)
    save(declared.PASSAGE_SENSITIVITY, table, figures.sensitivity(table))
    dated = fit_by_date(river, rng("dates"))
    table = passage.capture_by_date(river, dated)
    save(declared.CAPTURE_BY_DATE, table, figures.capture_by_date(table))
    title = "The trend in trap capture"
    step.save_table(
        declared.CAPTURE_TREND, passage.capture_trend(dated), title=title, source=SOURCE
    )
