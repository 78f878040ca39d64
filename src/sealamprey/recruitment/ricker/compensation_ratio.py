"""How much compensation gives back when the stock is cut: Young (2005), chapter 2, Discussion.

The paper gives a ratio of 1.51 for a fall from 200,000 spawners to 75,000, but no formula. We read
it as the recruits a spawner at the lower stock, over those at the higher.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.bootstrap import drawn
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import SCALE, Model
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.resampling import Replicates, summarize

KEYS = ["lake", "model", "reduction"]
#: The middle one is the paper's.
REDUCTIONS = (0.25, 0.5, 0.625, 0.75, 0.9)


def compensation_ratio(beta: Any, stock: Any, reduction: float) -> Any:
    """exp(β · stock · reduction). α and the covariates cancel."""
    with np.errstate(over="ignore"):
        return np.exp(beta * stock * reduction)


def compensation_ratios(
    fits: list[Fit], replicates: Replicates, reductions: Sequence[float] = REDUCTIONS
) -> pd.DataFrame:
    """The ratio for each cut in the stock of the last ten years, with its bootstrap interval.

    `recruits_left` is the share of the recruits that such a cut leaves: ratio · (1 − reduction).
    """
    rows = []
    for fit in fits:
        about = {**fit.model.keys, "units": fit.model.units, "reasons": doubts.of_curve(fit)}
        for reduction in sorted(set(reductions)):
            ratio = _ratio(fit, replicates, reduction) if fit.status == OK else {}
            rows.append(about | {"reduction": reduction} | ratio)
    return judged_table(rows, KEYS, ["recruits_left", "stock", "units"])


def _ratio(fit: Fit, replicates: Replicates, reduction: float) -> dict[str, Any]:
    scale = np.exp(fit.log_scale)
    stock = _recent_stock(fit.model, scale)
    ratio = compensation_ratio(fit.beta, stock, reduction)
    # Each replicate's β is in the units of its own scale.
    scales = drawn(replicates, fit, SCALE) if fit.model.scaled else scale
    resampled = compensation_ratio(
        drawn(replicates, fit, "beta"), _recent_stock(fit.model, scales), reduction
    )
    fitted = {"estimate": ratio, "recruits_left": ratio * (1 - reduction), "stock": stock}
    return summarize(resampled) | fitted


def _recent_stock(model: Model, scale: Any) -> Any:
    """Equation 2, for the mean of the last ten years."""
    return np.maximum(scale * model.recent("stock") - model.recent("removed"), 0)
