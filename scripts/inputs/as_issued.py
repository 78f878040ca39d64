"""The headlines and the plan that last year's archive holds."""

from sealamprey.headlines.comparisons import issued_headlines
from sealamprey.larvae.planning.review import issued_plan
from sealamprey.loading.issued import issued_tables
from sealamprey.pipeline.archive import refuse_edited
from sealamprey.pipeline.steps.step import Step


def main(step: Step) -> None:
    (archive,) = step.files.values()
    refuse_edited(archive)
    with issued_tables(archive, step.study) as tables:
        headlines = issued_headlines(tables)
        plan = issued_plan(tables("treatment_plan"), tables("plan_total"))
    step.save_table("issued_headlines", headlines, title="The headlines as they were issued")
    step.save_table("issued_plan", plan, title="The plan as it was issued", keys=["year", "plot"])
