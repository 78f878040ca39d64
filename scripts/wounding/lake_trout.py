"""These results come from the paper's models and the settings, not from the study's data.

Simulated single fish test the relation of wounds to attacks. A steady-state model gives the lake
trout that each level of lampreys, fishing and stocking leaves.
"""

from sealamprey.figures.wounding import wounds as figures
from sealamprey.pipeline.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import attacks, lake_trout, sample_size


def main(step: Step) -> None:
    survival, source = step.settings["wounds.attack_survival"], "Koonce (1982), "
    table = attacks.curves(step.rng(), survival)
    step.save_result(
        declared.ATTACK_CURVES,
        table,
        figures.attack_curves(table),
        source=f"{source}Figures 1 and 2",
    )
    table = sample_size.sample_sizes(step.rng(1), survival, **step.section("sample_size"))
    plot = figures.sample_sizes(table, step.settings["sample_size.power"])
    step.save_result(declared.WOUND_SAMPLE_SIZES, table, plot, source=f"{source}Figures 3 to 5")
    table = lake_trout.responses(**step.section("lake_trout"))
    plot = figures.lake_trout(table)
    step.save_result(declared.LAKE_TROUT, table, plot, source=f"{source}Appendix 2")
