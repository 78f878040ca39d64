from sealamprey.adults.lake_total import lake_spawners
from sealamprey.figures.adults import lake_series
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 3, equations 3 and 4"


def main(step: Step) -> None:
    spawners = lake_spawners(
        step.table("stream_runs"), step.table("streams"), **step.section("lake_spawners")
    )
    step.save_table("lake_spawners", spawners, title="Spawners in the lake", source=SOURCE)
    step.save_figure(
        "lake_spawners", lake_series(spawners, step.optional_table("truth_lake")), source=SOURCE
    )
