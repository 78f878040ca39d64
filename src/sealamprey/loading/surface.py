"""The samples of the spatial model, from the tables and settings of a step."""

from sealamprey.larvae.surface.samples import Samples
from sealamprey.loading.plots import current_catches
from sealamprey.pipeline.steps.step import Step


def study_samples(step: Step) -> Samples:
    return Samples.of(
        current_catches(step),
        step.optional_table("treatments_used"),
        step.settings["larvae.sample_area_m2"],
        step.settings["treatment.mortality"],
    )


def treated_hectares(step: Step) -> float:
    """What the budget pays for."""
    return float(step.settings["treatment.budget_usd"] / step.settings["treatment.cost_per_ha_usd"])
