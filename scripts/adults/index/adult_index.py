"""The Adult Index is the sum of the runs in a lake's index streams.

The Commission fills a missing run from stream and year effects. The recommended fill also uses the
trap's catch, and its interval adds the streams' variances. Status sets the three-year mean against
the target.
"""

from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.status import status, with_targets
from sealamprey.adults.traps.inheritance import hidden_doubt_cautions
from sealamprey.figures.adults import index as figures
from sealamprey.pipeline.step import Step
from sealamprey.results.adults import index as declared

SOURCE = "The Great Lakes Fishery Commission's Adult Index"


def main(step: Step) -> None:
    index = adult_index(
        step.table("stream_runs"),
        step.optional_table("stream_estimates"),
        step.optional_table("streams"),
        **step.section("adult_index"),
    )
    series, latest = with_targets(index), status(index, step.settings["adult_index.estimator"])
    words = " ".join(latest.loc[latest["method"] == "commission", "sentence"]) or (
        "No lake has index streams. Mark them in the column `index` of the streams table, or list "
        "them under the setting adult_index.lakes."
    )
    plot = figures.status_against_target(latest)
    step.save_result(declared.ADULT_STATUS, latest, plot, source=SOURCE, caption=words)
    plot, cautions = figures.index_series(series), hidden_doubt_cautions(series, "the index")
    step.save_result(declared.ADULT_INDEX, series, plot, source=SOURCE, cautions=cautions)
    plot = figures.contribution_series(index.contributions)
    step.save_result(declared.INDEX_CONTRIBUTIONS, index.contributions, plot, source=SOURCE)
