from sealamprey.adults.lake.regression import bootstrap, lake_years
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    discount = step.settings["lake_spawners.secondary_discount"]
    years = lake_years(step.table("stream_runs"), step.table("streams"), discount)
    step.save_replicates(bootstrap(years))
