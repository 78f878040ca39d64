"""A lake is judged on its adults, the marks on its lake trout, and those trout.

The mean of a metric's latest three years is set against the Commission's target. Its trend is a
line through the latest five, and is steady unless its slope differs from zero at 5%.
"""

from sealamprey.adults.status.metrics import lake_metrics
from sealamprey.adults.status.report_card import lake_status
from sealamprey.commission.status import status_files
from sealamprey.figures.adults import status as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import status as declared
from sealamprey.wounding.marking_rules import rules_table

SOURCE = "The Great Lakes Fishery Commission's status report"
TABLES = ("adult_index", "trout_surveys", "marking_rates", "control_effort")


def main(step: Step) -> None:
    index, surveys, marking, effort = tables = [step.optional_table(name) for name in TABLES]
    lakes = {lake for table in tables if table is not None for lake in table["lake"]}
    rules = rules_table(sorted(lakes), step.settings["marking.lakes"])
    method = step.settings["lake_status.marking_method"]
    metrics = lake_metrics(rules, index, surveys, marking, effort, method)
    status = lake_status(metrics, step.optional_table("adult_status"))

    step.save_result(
        declared.LAKE_STATUS, status, figures.report_card(status, metrics), source=SOURCE
    )
    step.save_result(declared.LAKE_METRICS, metrics, figures.metric_series(metrics), source=SOURCE)
    if not step.is_derived:
        step.save_figure("control_effort", figures.effort_series(metrics), source=SOURCE)
        pages = figures.lake_pages(status, metrics, step.simulated)
        step.save_file("lake_pages.pdf", pages, title="A page for each lake")
    files, title = status_files(metrics, rules, index), "The status files for the Commission"
    step.save_commission_files(declared.STATUS_FILES, files, title=title, source=SOURCE)
