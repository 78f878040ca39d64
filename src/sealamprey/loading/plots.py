"""The plots that are current, and the samples as they count towards them."""

import pandas as pd

from sealamprey.larvae.survey.plot_fates import CURRENT, on_current_plots
from sealamprey.pipeline.steps.step import Step


def current_plots(step: Step) -> pd.DataFrame:
    fates = step.table("plot_fates")
    return fates[fates["fate"] == CURRENT].reset_index(drop=True)


def any_current_plots(step: Step) -> pd.DataFrame | None:
    return None if step.optional_table("plot_fates") is None else current_plots(step)


def current_catches(step: Step) -> pd.DataFrame:
    return on_current_plots(step.table("larval_catches"), step.optional_table("moved_samples"))
