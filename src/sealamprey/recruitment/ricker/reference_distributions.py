"""How the reference points are distributed: Young (2005), chapter 2, Figures 2.10 to 2.12."""

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.reference_points import (
    KEYS,
    QUANTITIES,
    methods,
    recent_curve,
)
from sealamprey.stats.estimates import stacked
from sealamprey.stats.resampling import Replicates

#: Tukey's far fence, in interquartile ranges above the third quartile. As β nears zero the stock
#: and the yield grow without limit, and a few replicates would squeeze the rest into one bin.
_FENCE = 3


def distributions(
    fits: list[Fit], replicates: Replicates, points: pd.DataFrame, bins: int = 30
) -> pd.DataFrame:
    """The share of all the bootstrap's replicates in each bin. A model's methods share their bins.

    `points` is the table of `reference_points`, which gives each its estimate and status. What the
    shares lack of 1 lies outside the bins, or has no largest yield.
    """
    frames = []
    for fit in (fit for fit in fits if fit.status == OK):
        curve = recent_curve(fit, replicates)
        solved = {
            method.name: method.solve(curve.log_alpha_replicates, curve.beta_replicates)
            for method in methods(fit.model)
        }
        for quantity in QUANTITIES:
            by_method = {name: getattr(found, quantity) for name, found in solved.items()}
            bars = _histograms(by_method, bins)
            frames += [one.assign(**fit.model.keys, quantity=quantity) for one in bars]
    table = stacked(frames, [*KEYS, "value", "share"])
    fitted = points.dropna(subset="estimate")[[*KEYS, "estimate", "status"]]
    return table.merge(fitted, on=KEYS)


def _histograms(by_method: dict[str, np.ndarray], bins: int) -> list[pd.DataFrame]:
    finite = {name: values[np.isfinite(values)] for name, values in by_method.items()}
    ranges = [_range(values) for values in finite.values() if len(values)]
    if not ranges:
        return []
    low, high = np.min(ranges), np.max(ranges)
    margin = 1e-6 * (high or 1)  # The bins have a width even if all values are equal.
    edges = np.linspace(low, high + margin, bins + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    frames = []
    for name, values in finite.items():
        share = np.histogram(values, edges)[0] / len(by_method[name])
        frames.append(pd.DataFrame({"method": name, "value": middles, "share": share}))
    return frames


def _range(values: np.ndarray) -> tuple[float, float]:
    """The middle 99%, but not past the fence."""
    low, first_quartile, third_quartile, high = np.quantile(values, [0.005, 0.25, 0.75, 0.995])
    return low, min(high, third_quartile + _FENCE * (third_quartile - first_quartile))
