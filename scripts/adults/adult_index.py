from sealamprey.adults.adult_index import adult_index
from sealamprey.adults.index_status import status, with_targets
from sealamprey.figures import adult_index as figures
from sealamprey.pipeline.step import Step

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
    step.save_table("adult_status", latest, title="Status", source=SOURCE, caption=words)
    step.save_table("adult_index", series, title="The Adult Index", source=SOURCE)
    step.save_table(
        "index_contributions", index.contributions, title="Its streams' runs", source=SOURCE
    )
    step.save_figure("adult_index", figures.index_series(series), source=SOURCE)
    step.save_figure("adult_status", figures.status_against_target(latest), source=SOURCE)
    plot = figures.contribution_series(index.contributions)
    step.save_figure("index_contributions", plot, source=SOURCE)
