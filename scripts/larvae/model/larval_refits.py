"""The population model is fitted again with the other gear correction, and with less data.

It then projects the surveys that were held out.
"""

from sealamprey.figures.larvae import model as figures
from sealamprey.larvae.model.refits import hold_out_errors, hold_outs, sensitivity
from sealamprey.larvae.survey.gear import adjusted_catches, other_correction
from sealamprey.larvae.survey.plot_fates import on_current_plots
from sealamprey.loading.larvae import study_fits, study_key, study_river
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import model as declared

SOURCE = "Robinson (2013), Tables 1.3 and 1.5"


def main(step: Step) -> None:
    larvae = step.section("larvae")
    other = other_correction(larvae["gear_correction"])
    recounted = adjusted_catches(
        step.table("larval_samples"), step.table("larval_lengths"), other, larvae["age_1_below_mm"]
    )
    recounted = on_current_plots(recounted, step.table("moved_samples"))
    river = study_river(step, study_key(step))
    other_gear = study_river(step, study_key(step, other), recounted)
    fits = study_fits(step)
    changes, held = sensitivity(river, other_gear, fits, step.rng()), hold_outs(river, step.rng())
    step.save_result(
        declared.LARVAL_SENSITIVITY, changes, figures.sensitivity(changes), source=SOURCE
    )
    step.save_result(declared.LARVAL_HOLD_OUTS, held, figures.hold_outs(held), source=SOURCE)
    errors, title = hold_out_errors(held), "Errors of a plot's projected larvae"
    step.save_table(declared.LARVAL_HOLD_OUT_ERRORS, errors, title=title, source=SOURCE)
