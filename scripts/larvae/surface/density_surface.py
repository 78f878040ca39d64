"""A negative binomial model of every sample gives the density anywhere near one.

It has habitat, depth, the gear's efficiency, the recorded treatments, lasting spatial fields and
fields that drift from year to year. In the forecast, habitat and depth are those of the earlier
samples nearby.
"""

import numpy as np

from sealamprey.figures.larvae import surface as figures
from sealamprey.larvae.surface import tables
from sealamprey.larvae.surface.forecast import Forecast
from sealamprey.larvae.surface.model import fit_surface, with_own_size
from sealamprey.larvae.surface.outlook import outlook
from sealamprey.larvae.surface.totals import Stratified, spatial_totals
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.shapes import water
from sealamprey.loading.plots import any_current_plots, current_catches
from sealamprey.loading.surface import study_samples
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import surface as declared
from sealamprey.stats.estimates import estimates_table

SOURCE = "A spatial model of the samples"
#: These give a standard error to within 7%.
DRAWS = 100


def main(step: Step) -> None:
    samples, rng = study_samples(step), step.rng()
    catches, plots = current_catches(step), any_current_plots(step)
    forecast, fit, draws = None, None, np.empty((0, DRAWS))
    if samples.can_be_fitted:
        # The forecast is the one that the rolling test scores. Its uncertainty needs the own size.
        forecast = Forecast(fit_surface(samples), int(catches["year"].max()) + 1)
        fit = with_own_size(forecast.fit)
        draws = fit.draws(DRAWS, rng)

    river, _ = water(step.optional_table("shoreline"), samples.rows)
    strata, survey = step.optional_table("strata"), None
    if strata is not None:
        area = step.settings["larvae.sample_area_m2"]
        survey = Stratified(strata, river_abundance(catches, strata, None, area, plots=plots))
    step.save_table(
        declared.DENSITY_SURFACE,
        tables.density_surface(forecast, draws, river, survey),
        title="The density surface",
        source=SOURCE,
        cautions=tables.cautions(samples, catches),
    )
    effects = tables.bed_effects(fit, draws)
    step.save_result(declared.BED_EFFECTS, effects, figures.bed_effects(effects), source=SOURCE)
    totals = estimates_table([], SURVEY)
    if fit and strata is not None:
        totals = spatial_totals(fit, draws, strata, plots, rng)
    step.save_table("spatial_totals", totals, title="The river's totals", source=SOURCE)
    places = outlook(forecast, plots, fit.settings.size if fit else np.nan)
    step.save_table("outlook", places, title="The forecast at past sites", source=SOURCE, keys=[])
