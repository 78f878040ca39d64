"""The population model is fitted again with the other gear correction, and with less data.

It then projects the surveys that were held out.
"""

from sealamprey.figures.larvae import model as figures
from sealamprey.larvae.model.refits import hold_out_errors, hold_outs, sensitivity
from sealamprey.larvae.survey.gear import adjusted_catches, other_correction
from sealamprey.loading.larvae import study_fits, study_river
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), Tables 1.3 and 1.5"


def main(step: Step) -> None:
    larvae = step.section("larvae")
    recounted = adjusted_catches(
        step.table("larval_samples"),
        step.table("larval_lengths"),
        other_correction(larvae["gear_correction"]),
        larvae["age_1_below_mm"],
    )
    river, other_gear = study_river(step), study_river(step, recounted)
    fits = study_fits(step)
    changes, held = sensitivity(river, other_gear, fits, step.rng()), hold_outs(river, step.rng())
    step.save_result("larval_sensitivity", changes, figures.sensitivity(changes), source=SOURCE)
    step.save_result(
        "larval_hold_outs", held, figures.hold_outs(held), source=SOURCE, keys=list(held)[:5]
    )
    errors, title = hold_out_errors(held), "Errors of a plot's projected larvae"
    step.save_table(
        "larval_hold_out_errors", errors, title=title, source=SOURCE, keys=list(errors)[:3]
    )
