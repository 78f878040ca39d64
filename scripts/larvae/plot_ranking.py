from sealamprey.figures import larval_survey as figures
from sealamprey.larvae.transformers import Growth, grown_catches, plot_ranking
from sealamprey.pipeline.step import Step

SOURCE = "The Great Lakes Fishery Commission's ranking of plots"


def main(step: Step) -> None:
    grown = grown_catches(
        step.table("larval_catches"),
        step.table("larval_lengths"),
        Growth(**step.section("transformers")),
        step.settings["larvae.gear_correction"],
    )
    ranking = plot_ranking(grown, step.settings["larvae.sample_area_m2"])
    step.save_result("plot_ranking", ranking, figures.large_larvae(ranking), source=SOURCE)
