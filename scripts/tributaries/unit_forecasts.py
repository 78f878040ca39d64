"""Every survey of every unit is pooled, to give each unit's large larvae at the season's end."""

from sealamprey.pipeline.steps.step import Step
from sealamprey.tributaries.abundance import unit_forecasts
from sealamprey.tributaries.units import UNIT

TABLES = ("treatment_units", "backpack_plots", "backpack_lengths")
OPTIONAL = ("stream_treatments", "habitat_transects", "recruitment_surveys")


def main(step: Step) -> None:
    forecasts = unit_forecasts(
        *map(step.table, TABLES),
        *map(step.optional_table, OPTIONAL),
        efficiency=step.settings["tributaries.gear_efficiency"],
        growth_rate=step.settings["tributaries.growth_rate"],
    )
    step.save_table("unit_forecasts", forecasts, title="Each unit's large larvae", keys=UNIT)
