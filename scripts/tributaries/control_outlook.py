"""Recruits, surveys with error, ranking, treatment, adults and the index run for 20 years.

The response to money is assumed and not fitted: a lake stays at its present index if recent
spending goes on, ranked by surveys alone, and a set share of its adults is beyond any treatment.
"""

from sealamprey.figures import tributaries as figures
from sealamprey.loading.tributaries import study_outlook
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import tributaries as declared

SOURCE = "Jones and others (2003), equations 8 to 11; Dawson and Jones (2009)"


def main(step: Step) -> None:
    outlook = study_outlook(step)
    table, sensitivity = outlook.tables(step.replicates("outlook_runs"))
    cautions = [
        f"{lake or 'The lake'} has units but no Adult Index, so it has no outlook."
        for lake in sorted(set(outlook.units["lake"]) - set(outlook.lakes["lake"]))
    ]
    plot = figures.outlook(table)
    step.save_result(declared.CONTROL_OUTLOOK, table, plot, source=SOURCE, cautions=cautions)
    title = "How much the assumed response matters"
    step.save_table(declared.OUTLOOK_SENSITIVITY, sensitivity, title=title, source=SOURCE)
