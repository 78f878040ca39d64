"""A Bayesian multistate model follows the tagged fish upstream, site by site.

It allows for receivers that miss a fish, and a fish counts at every site that it reached. Abundance
is the trap's untagged catch over the share of tagged fish that it took.
"""

from functools import partial

from sealamprey.figures.telemetry import passage as figures
from sealamprey.figures.telemetry.draws import densities, traces
from sealamprey.loading.telemetry import study_tracking
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import passage as declared
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections import account
from sealamprey.telemetry.passage import gibbs, tables
from sealamprey.telemetry.passage.barrier import barrier_test
from sealamprey.telemetry.passage.checks import history_checks
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.fit import CERTAIN, fit_passage
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.passage.quantities import passage_cautions
from sealamprey.telemetry.passage.trend import fit_trend

SOURCE = "Holbrook (2015), chapter 1"


def main(step: Step) -> None:
    save, rng = partial(step.save_result, source=SOURCE), partial(substream, step.rng())
    (river, cautions), catch = _river(step), step.settings["passage.unmarked_catch"]

    fits = fit_passage(river, rng("priors"))
    draws = tables.named_draws(river, fits[CERTAIN], catch)
    step.save_table("passage_draws", draws, title="MCMC draws", source=SOURCE, keys=[])
    step.save_figure("passage_densities", densities(draws), source=SOURCE)
    step.save_figure("passage_traces", traces(draws, gibbs.CHAINS), source=SOURCE)
    table = tables.parameters(river, fits[CERTAIN], catch)
    save(
        declared.PASSAGE_PARAMETERS,
        table,
        figures.parameters(table),
        cautions=list(dict.fromkeys([*cautions, *passage_cautions(river, catch)])),
    )
    table = barrier_test(river, fits[CERTAIN], catch)
    save(declared.BARRIER_TEST, table, figures.barrier_test(table, river.released))
    table = history_checks(river, fits[CERTAIN], rng("checks"))
    plot = figures.history_checks(table.query("method == 'recommended'"))
    save(declared.PASSAGE_CHECKS, table, plot)
    table = tables.sensitivity(river, fits, catch)
    save(declared.PASSAGE_SENSITIVITY, table, figures.sensitivity(table))

    dated = fit_trend(river.dated, rng("dates"))
    table = tables.capture_by_date(river, dated)
    save(declared.CAPTURE_BY_DATE, table, figures.capture_by_date(table))
    table = tables.capture_trend(river, dated)
    step.save_table(declared.CAPTURE_TREND, table, title="The trend in trap capture", source=SOURCE)


def _river(step: Step) -> tuple[Courses, list[str]]:
    """From the histories where the study gives them, and otherwise from its detections.

    Also returns what was dropped or assumed on the way.
    """
    histories = step.optional_table("encounter_histories")
    if histories is not None:
        return Courses.of_histories(Channels.of(step.optional_table("sites")), histories), []
    events, tracking = step.table("detections"), study_tracking(step)
    return Courses.of(tracking), account.cautions(events, tracking)
