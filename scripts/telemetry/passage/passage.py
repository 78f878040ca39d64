"""A Bayesian multistate model follows the tagged fish upstream, site by site.

It allows for receivers that miss a fish. Abundance is the trap's untagged catch over the share of
tagged fish that it took.
"""

from functools import partial

from sealamprey.figures.telemetry import passage as figures
from sealamprey.pipeline.step import Step
from sealamprey.results.telemetry import passage as declared
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections.tracks import Limits
from sealamprey.telemetry.passage import tables
from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.checks import history_checks
from sealamprey.telemetry.passage.fit import CERTAIN, fit_by_date, fit_passage
from sealamprey.telemetry.passage.histories import Channels, from_detections
from sealamprey.telemetry.passage.model import Passage
from sealamprey.telemetry.passage.quantities import passage_cautions

SOURCE = "Holbrook (2015), chapter 1"


def main(step: Step) -> None:
    save, rng = partial(step.save_result, source=SOURCE), partial(substream, step.rng())
    river, catch = _river(step), step.settings["passage.unmarked_catch"]

    fits = fit_passage(river, rng("priors"))
    draws = tables.named_draws(river, fits[CERTAIN], catch)
    step.save_table("passage_draws", draws, title="MCMC draws", source=SOURCE, keys=[])
    table = tables.parameters(river, fits[CERTAIN], catch)
    save(
        declared.PASSAGE_PARAMETERS,
        table,
        figures.parameters(table),
        cautions=passage_cautions(river),
    )
    table = barrier_test(river, fits[CERTAIN], catch)
    save(declared.BARRIER_TEST, table, figures.barrier_test(table, river.histories["count"].sum()))
    table = history_checks(river, fits[CERTAIN], rng("checks"))
    save(declared.PASSAGE_CHECKS, table, figures.history_checks(table))
    table = tables.sensitivity(river, fits, catch)
    save(declared.PASSAGE_SENSITIVITY, table, figures.sensitivity(table))

    dated = fit_by_date(river, rng("dates"))
    table = tables.capture_by_date(river, dated)
    save(declared.CAPTURE_BY_DATE, table, figures.capture_by_date(table))
    table = tables.capture_trend(river, dated)
    step.save_table(declared.CAPTURE_TREND, table, title="The trend in trap capture", source=SOURCE)


def _river(step: Step) -> Passage:
    """From the histories where the study gives them, and otherwise from its detections."""
    channels = Channels.of(step.optional_table("sites"))
    histories = step.optional_table("encounter_histories")
    if histories is not None:
        return Passage(channels, histories)
    tagged, limits = step.optional_table("tagged_fish"), Limits(**step.section("routes"))
    histories = from_detections(channels, step.table("detections"), tagged, limits)
    return Passage(channels, histories, all_released=tagged is not None)
