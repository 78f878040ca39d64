"""Next year's samples are shared among the strata so as to narrow the river's total.

The plots keep as many as the last survey gave them, since the plan rests on those. Every site is a
place that has been sampled before.
"""

from sealamprey.figures.larvae import surface as figures
from sealamprey.figures.larvae.survey_map import sites_map
from sealamprey.larvae.maps.crew_files import sites_gpx
from sealamprey.larvae.surface.advice import advise
from sealamprey.loading.maps import study_chart
from sealamprey.loading.plots import current_catches
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import surface as declared

SOURCE = "The forecast of the spatial model"


def main(step: Step) -> None:
    advice = advise(
        step.table("outlook"),
        current_catches(step),
        step.table("strata"),
        step.rng(),
        **step.section("survey_sites"),
    )
    plot = sites_map(advice.sites, study_chart(step))
    step.save_result(
        declared.SURVEY_SITES, advice.sites, plot, source=SOURCE, cautions=advice.cautions
    )
    plot = figures.survey_comparison(advice.comparison)
    step.save_result(declared.SURVEY_COMPARISON, advice.comparison, plot, source=SOURCE)
    title = "Next year's sample sites"
    step.save_file("survey_sites.gpx", sites_gpx(advice.sites, title, step.simulated), title=title)
