"""The plots to treat are drawn on the river, and written for a GIS, Google Earth and a plotter."""

from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.larvae.maps import crew_files
from sealamprey.larvae.maps.shapes import plot_shapes
from sealamprey.larvae.survey.locations import located
from sealamprey.loading.maps import study_chart
from sealamprey.pipeline.step import Step

SOURCE, TITLE = "The treatment plan", "Treatment plan"


def main(step: Step) -> None:
    plan = step.table("treatment_plan")
    step.save_figure("plan_map", plan_map(plan, study_chart(step)), source=SOURCE)
    shapes = plot_shapes(
        located(step.table("larval_catches")), step.optional_table("plot_outlines")
    )
    plots = crew_files.located_plan(plan, shapes)
    years = step.table("plan_total")["year"].dropna()
    title = " ".join([TITLE, *(f"{year:.0f}" for year in years)])
    cautions = crew_files.cautions(plan, plots)
    for suffix, content in (
        ("geojson", crew_files.geojson(plots, step.simulated)),
        ("kml", crew_files.kml(plots, title, step.simulated)),
        ("gpx", crew_files.gpx(plots, title, step.simulated)),
    ):
        step.save_file(f"treatment_plan.{suffix}", content, title=title, cautions=cautions)
