"""Mortality follows from a stated chance of surviving an attack.

It is given by the published relation, and by the one that the paper's own assumptions give.
"""

import pandas as pd

from sealamprey.figures.wounding import wounds as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import attacks, marking

SOURCE = "Koonce (1982), equations 1 and 2"


def main(step: Step) -> None:
    samples = [step.optional_table("wound_rates")]
    if (of_trout := step.optional_table("marking_rates")) is not None:
        samples.append(marking.as_samples(of_trout))
    survival = step.settings["wounds.attack_survival"]
    deaths = attacks.mortality(pd.concat(samples, ignore_index=True), survival)
    plot = figures.mortality(deaths, survival)
    step.save_result(declared.WOUND_MORTALITY, deaths, plot, source=SOURCE)
