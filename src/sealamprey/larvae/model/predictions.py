"""The larvae that each draw of a fit implies."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import TRANSFORMING, Parameters, exposure, larvae_at_age
from sealamprey.larvae.model.river import River
from sealamprey.stats.posterior import Posterior


def _each_draw(
    river: River, fit: Posterior, time: np.ndarray, area: np.ndarray, treatments: Any
) -> Iterator[np.ndarray]:
    for draw in fit.each_draw():
        yield larvae_at_age(Parameters.of(draw), river.era, time, area, treatments)


def larvae_draws(
    river: River, fit: Posterior, time: np.ndarray, area: np.ndarray, post: Any
) -> np.ndarray:
    """As (draws, these pairs of time and area, ages). With `post`, after the year's treatment."""
    treatments = exposure(river.treated, time, area, post)
    return np.array(list(_each_draw(river, fit, time, area, treatments)))


def history_draws(river: River, fit: Posterior) -> dict[tuple[str, str], np.ndarray]:
    """As (draws, years), by quantity and part of the river. Larvae are counted after treatment.

    The untreated river has the same recruits, as in the paper.
    """
    time, area = np.indices((len(river.years) - 1, len(river.areas)))
    parts = river.parts
    in_part = np.array([np.isin(parts["river"], areas) for areas in parts.values()], float)

    def by_part(treatments: Any) -> np.ndarray:
        """As (draws, years, parts, ages)."""
        draws = _each_draw(river, fit, time, area, treatments)
        return np.array([in_part @ larvae for larvae in draws])

    treated, untreated = by_part(exposure(river.treated, time, area, post=True)), by_part(0)
    quantities = {
        "recruits": untreated[..., 0],
        "larvae": treated.sum(axis=3),
        "transformers": treated @ TRANSFORMING,
        "larvae_untreated": untreated.sum(axis=3),
        "transformers_untreated": untreated @ TRANSFORMING,
    }
    return {
        (quantity, part): draws[:, :, position]
        for quantity, draws in quantities.items()
        for position, part in enumerate(parts)
    }


def share_draws(fit: Posterior, era: int, areas: np.ndarray) -> np.ndarray:
    """The share of the recruits that these areas get together."""
    return np.exp(fit.draws["log_share"][:, era, areas]).sum(axis=1)


def fitted_densities(river: River, fit: Posterior, surveys: pd.DataFrame) -> dict[str, np.ndarray]:
    """The posterior median larvae a hectare by age class, in these rows of the river's surveys.

    The classes are those of the survey, so where the fit lets ages overlap they go by length.
    """
    draws = density_draws(river, fit, surveys)
    return {age_class: np.median(values, axis=0) for age_class, values in draws.items()}


def density_draws(river: River, fit: Posterior, surveys: pd.DataFrame) -> dict[str, np.ndarray]:
    """By age class, as (draws, these rows of the river's surveys)."""
    time, area = surveys["time"].to_numpy(), surveys["area"].to_numpy()
    larvae = larvae_draws(river, fit, time, area, (surveys["period"] == "post").to_numpy())
    densities = larvae / river.hectares[area, None]
    short = densities[..., 0]
    if "short_share" in fit.draws:
        short = np.einsum("dra,dar->dr", densities, fit.draws["short_share"][:, :, time])
    return {"age_1": short, "older": densities.sum(axis=2) - short}
