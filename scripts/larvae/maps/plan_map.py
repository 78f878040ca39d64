"""The plots to treat are drawn on the river, and written for a GIS, Google Earth and a plotter."""

from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.larvae.maps import crew_files
from sealamprey.loading.maps import study_chart
from sealamprey.pipeline.steps.step import Step

SOURCE, TITLE = "The treatment plan", "Treatment plan"


def main(step: Step) -> None:
    plan, chart = step.table("treatment_plan"), study_chart(step)
    step.save_figure("plan_map", plan_map(plan, chart), source=SOURCE)
    plots = crew_files.located_plan(plan, chart.outlines)
    years = step.table("plan_total")["year"].dropna()
    title = " ".join([TITLE, *(f"{year:.0f}" for year in years)])
    cautions = crew_files.cautions(plan, plots)
    for suffix, content in (
        ("geojson", crew_files.geojson(plots, step.simulated)),
        ("kml", crew_files.kml(plots, title, step.simulated)),
        ("gpx", crew_files.gpx(plots, title, step.simulated)),
    ):
        step.save_file(f"treatment_plan.{suffix}", content, title=title, cautions=cautions)
