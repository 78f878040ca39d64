"""Each scenario is the study with some keys changed, and with the same random numbers."""

from sealamprey.figures import what_if as figures
from sealamprey.headlines.comparisons import scenarios
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.what_if import SCENARIOS


def main(step: Step) -> None:
    titles = {name: own["title"] for name, own in step.settings["compared"].items()}
    table = scenarios(step.optional_table, step.compared(), titles)
    cautions = [
        f"The scenario {name} gives no headline, so its data may end too early."
        for name in titles
        if name not in set(table["scenario"])
    ]
    plot, source = figures.scenarios(table), "The headlines of each scenario"
    step.save_result(SCENARIOS, table, plot, source=source, cautions=cautions)
