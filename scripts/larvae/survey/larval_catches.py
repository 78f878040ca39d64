"""The electrofisher misses more of the long larvae than of the short.

Each larva caught therefore counts for more than one, by its length. Metamorphosing animals are left
out.
"""

from sealamprey.figures.larvae import survey as figures
from sealamprey.larvae.survey.gear import adjusted_catches, length_frequency
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "Robinson (2013), equations 1.1 and 1.13"


def main(step: Step) -> None:
    lengths, larvae = step.table("larval_lengths"), step.section("larvae")
    correction, cut = larvae["gear_correction"], larvae["age_1_below_mm"]
    catches = adjusted_catches(step.table("larval_samples"), lengths, correction, cut)
    frequency = length_frequency(lengths, correction)
    step.save_result(
        declared.LARVAL_CATCHES,
        catches,
        figures.corrected_lengths(frequency),
        source=SOURCE,
        title="Gear-corrected catch of each sample",
    )
    step.save_result(
        declared.LENGTH_FREQUENCY, frequency, figures.yearly_lengths(frequency, cut), source=SOURCE
    )
