"""The Adult Index is the sum of the runs in a lake's index streams.

The Commission fills a missing run from stream and year effects. The recommended fill also uses the
trap's catch, and its interval adds the streams' variances. Status sets the three-year mean against
the target.
"""

from sealamprey.adults.index import record
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.change import with_treatments
from sealamprey.adults.index.series import factor_cautions, with_targets, years_by_lakes
from sealamprey.adults.index.status import status
from sealamprey.figures.adults import index as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's Adult Index"
NO_STREAMS = (
    "No lake has index streams. Mark them in the column `index` of the streams table, or list "
    "them under the setting adult_index.lakes."
)
STANDS = "The years that the Commission has published stand as they are."


def main(step: Step) -> None:
    if step.optional_table("index_history") is not None:
        step.method = f"{__doc__} {STANDS}"
    estimator = step.settings["adult_index.estimator"]
    index = adult_index(
        step.optional_table("stream_runs"),
        step.optional_table("stream_estimates"),
        step.optional_table("streams"),
        record=step.optional_table("index_history"),
        **step.section("adult_index"),
    )
    series, latest = with_targets(index, estimator), status(index, estimator)
    lacking = [NO_STREAMS] * latest.empty
    plot = figures.status_against_target(latest)
    step.save_result(declared.ADULT_STATUS, latest, plot, source=SOURCE, cautions=lacking)

    note = record.note(series, [lake.name for lake in index.lakes if lake.number])
    cautions = [*filter(None, [note]), *factor_cautions(series)]
    step.save_table(
        declared.ADULT_INDEX, series, title="The Adult Index", cautions=cautions, source=SOURCE
    )
    by_lake, title = years_by_lakes(series), "The Commission's index, by year and lake"
    step.save_table(declared.INDEX_BY_LAKE, by_lake, title=title, source=SOURCE, caption=note)
    title = "What each index stream contributes"
    step.save_table(declared.INDEX_CONTRIBUTIONS, index.contributions, title=title, source=SOURCE)
    changes = with_treatments(index.changes, step.optional_table("stream_treatments"))
    title = "Which streams moved the index"
    step.save_table(declared.INDEX_CHANGE, changes, title=title, source=SOURCE)
