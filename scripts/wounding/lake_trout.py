"""These results come from the paper's models and the settings, not from the study's data.

Simulated single fish test the relation of wounds to attacks. A steady-state model gives the lake
trout that each level of lampreys, fishing and stocking leaves.
"""

from sealamprey.figures.wounding import wounds as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import attacks, lake_trout, sample_size

PAPER = "Koonce (1982)"


def main(step: Step) -> None:
    survival = step.settings["wounds.attack_survival"]
    curves = attacks.curves(step.rng(), survival)
    plot = figures.attack_curves(curves)
    step.save_result(declared.ATTACK_CURVES, curves, plot, source=f"{PAPER}, Figures 1 and 2")

    sizes = sample_size.sample_sizes(step.rng(1), survival, **step.section("sample_size"))
    plot = figures.sample_sizes(sizes, step.settings["sample_size.power"])
    step.save_result(declared.WOUND_SAMPLE_SIZES, sizes, plot, source=f"{PAPER}, Figures 3 to 5")

    trout = lake_trout.responses(**step.section("lake_trout"))
    plot = figures.lake_trout(trout)
    step.save_result(declared.LAKE_TROUT, trout, plot, source=f"{PAPER}, Appendix 2")
