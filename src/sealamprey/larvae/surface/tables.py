"""The spatial model as tables: the surface, and what habitat and depth do."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import spatial

from sealamprey.doubts.reasons import applying, qualified
from sealamprey.larvae.model.population import AGES
from sealamprey.larvae.planning.plan import LEVEL_SD
from sealamprey.larvae.surface.forecast import NEAR_M, REACH_M, Forecast
from sealamprey.larvae.surface.model import BED, SurfaceFit
from sealamprey.larvae.surface.samples import BARREN, XY, Samples
from sealamprey.larvae.surface.terms import DEPTHS
from sealamprey.larvae.surface.totals import Stratified, anchored
from sealamprey.larvae.surface.water import river_cells
from sealamprey.stats.estimates import critical_value, estimates_table, from_log

SURFACE_KEYS = ["year", "latitude", "longitude"]
#: Of the log of a cell's suitability, about that of the samples near it. A judgement.
BED_SD = 0.4


def density_surface(
    forecast: Forecast | None,
    draws: np.ndarray,
    water: Any = None,
    survey: Stratified | None = None,
) -> pd.DataFrame:
    """The estimate is a mean, and its interval that of a lognormal density in the cell."""
    extras = ["plot", "metres_to_sample"]
    if forecast is None:
        return estimates_table([], SURFACE_KEYS, extras)
    samples = forecast.fit.samples
    cells = forecast.places(river_cells(samples, water))
    if cells.empty:
        return estimates_table([], SURFACE_KEYS, extras)
    mean = forecast.density(cells)
    if survey:
        mean = anchored(mean, cells["region"], samples.initial, survey)
    variance = log_variance(forecast, cells, draws) + LEVEL_SD**2 + BED_SD**2
    margin = critical_value() * np.sqrt(variance)
    values = {
        "estimate": mean,
        "se": mean * np.sqrt(np.expm1(variance)),
        "lower": mean * np.exp(-variance / 2 - margin),
        "upper": mean * np.exp(-variance / 2 + margin).clip(1),
    }
    recent = samples.rows[samples.rows["year"] >= forecast.year - AGES]
    faults = {
        "not_converged": np.full(len(cells), not forecast.fit.converged),
        "far_from_samples": cells["metres"] > NEAR_M,
        "old_survey": spatial.KDTree(recent[XY]).query(cells[XY])[0] > REACH_M,
    }
    longitude, latitude = samples.projection.to_degrees(cells[XY].to_numpy()).round(6).T
    table = cells.assign(
        **{name: _significant(value) for name, value in values.items()},
        year=forecast.year,
        latitude=latitude,
        longitude=longitude,
        status=applying(faults),
        metres_to_sample=cells["metres"].round().astype(int),
    )
    return estimates_table(table, SURFACE_KEYS, extras)


def cautions(samples: Samples, catches: pd.DataFrame) -> list[str]:
    """What the model had to leave out or assume."""
    rows, said = samples.rows, []
    if rows.empty:
        return []
    if not samples.can_be_fitted:
        return ["No sample with a position caught a larva, so there is no density surface."]
    if unlocated := len(catches) - len(rows):
        said.append(f"The density surface omits {unlocated:,} samples without a usable position.")
    if misjudged := ((catches["habitat"] == BARREN) & (catches["larvae"] > 0)).sum():
        said.append(
            f"{misjudged:,} samples in habitat {BARREN} caught larvae, so the density surface "
            "takes their habitat as unknown."
        )
    if (rows["plot"] != "").any() and (samples.treatments is None or samples.treatments.empty):
        said.append(
            "The density surface knows of no plot's treatment, so it forecasts too many larvae in "
            "any that was treated after its last survey."
        )
    return said


def log_variance(forecast: Forecast, places: pd.DataFrame, draws: np.ndarray) -> np.ndarray:
    """Of each place's density, against the mean of the latest samples."""
    samples = forecast.fit.samples.initial
    latest = forecast.design(samples[samples["year"] == samples["year"].max()]) @ draws
    relative = forecast.design(places) @ draws - latest.mean(axis=0)
    return relative.var(axis=1, ddof=1) + forecast.unexplained(places)


def _significant(values: np.ndarray, digits: int = 4) -> np.ndarray:
    """More digits would only make a large file larger."""
    return np.char.mod(f"%.{digits}g", values).astype(float)


def bed_effects(fit: SurfaceFit | None, draws: np.ndarray) -> pd.DataFrame:
    """The density in each habitat and at each depth, as a multiple of that in the average sample.

    Barren habitat is left out, and so are depths beyond the samples'.
    """
    keys, extras = ["variable", "value"], ["samples"]
    if fit is None:
        return estimates_table([], keys, extras)
    samples = fit.rows
    habitats = samples["habitat"][samples["habitat"] != ""].value_counts().sort_index()
    depth = samples["depth_m"].dropna().to_numpy()
    depths = pd.Series(DEPTHS[np.abs(depth[:, None] - DEPTHS).argmin(axis=1)]).value_counts()
    average = fit.at(samples, BED).mean(axis=0)
    rows = []
    for variable, counts in (("habitat", habitats), ("depth_m", depths.sort_index())):
        for value, count in counts.items():
            contrast = fit.at(samples.assign(**{variable: value}), BED).mean(axis=0) - average
            times = from_log(contrast @ fit.coefficients, (contrast @ draws).std(ddof=1))
            name = value if variable == "habitat" else f"{value:g}"
            rows.append({"variable": variable, "value": name, "samples": count} | times)
    table = estimates_table(rows, keys, extras)
    return qualified(table, "not_converged", not fit.converged)
