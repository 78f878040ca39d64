"""The plan's units are drawn where they lie, and listed for the crews."""

import codecs

import pandas as pd

from sealamprey.figures.tributaries import plan_map
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.pipeline.steps.step import Step
from sealamprey.tributaries.plan import crew_list

SOURCE = "The tributaries' plan; shores from Natural Earth"


def main(step: Step) -> None:
    plan, outlines = step.table("tributary_plan"), pd.read_csv(step.resources()["outlines"])
    step.save_figure("tributary_map", plan_map(plan, outlines), source=SOURCE)
    listed = crew_list(plan).assign(**{"simulated": True} if step.simulated else {})
    for_excel = codecs.BOM_UTF8 + to_csv(listed)
    step.save_file("tributaries_to_treat.csv", for_excel, title="The tributaries, for the crews")
