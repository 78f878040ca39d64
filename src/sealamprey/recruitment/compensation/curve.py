"""The test for compensation: Jones and others (2003), equation 5.

log(recruits / stock) = log α − β · stock + ε, with one curve for all streams and years. From
surveys, the stock is females and the recruits are yearlings, both on 100 m² of habitat.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.stats.estimates import estimates_table, stacked

PARAMETERS = ["log_alpha", "beta", "sigma"]
#: Females on 100 m². The paper's second fit, in Figures 4b and 5b, has the stocks below this.
HIGHEST_STOCK = 10


def usable(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs that have a logarithm. All lakes count as one, as in the paper.

    A pair without a measurement variance gets the mean of the others.
    """
    pairs = pairs[(pairs["stock"] > 0) & (pairs["recruits"] > 0)].assign(lake="")
    variance = pairs.get("measurement_variance", pd.Series(np.nan, pairs.index))
    return pairs.assign(measurement_variance=variance.fillna(variance.mean()))


def compensation_tests(pairs: pd.DataFrame, highest_stock: float = HIGHEST_STOCK) -> pd.DataFrame:
    """Equation 5 on all pairs, and without the highest stocks. β's t test is two-sided."""
    scenarios = {"all": pairs, "low_stocks": pairs[pairs["stock"] < highest_stock]}
    rows = [
        row | {"scenario": scenario, "pairs": len(used)}
        for scenario, used in scenarios.items()
        for row in _fitted(used)
    ]
    return estimates_table(rows, ["scenario", "parameter"], ["p_value", "pairs"])


def _fitted(pairs: pd.DataFrame) -> list[dict[str, Any]]:
    """A row for each parameter. Equation 5 is Young's model A."""
    fits = fit_models(with_covariates(pairs_as_given(pairs), None, None))
    by_name = parameters(fits).set_index("parameter").to_dict("index")
    rows = []
    for name in PARAMETERS:
        row = by_name.get(name, {"status": "few_pairs"}) | {"parameter": name}
        if name == "beta" and row.get("se", 0) > 0:
            t_ratio = row["estimate"] / row["se"]
            row["p_value"] = 2 * special.stdtr(len(pairs) - 2, -abs(t_ratio))
        rows.append(row)
    return rows


def survival_points(pairs: pd.DataFrame) -> pd.DataFrame:
    """The points of Figure 5."""
    points = pairs.assign(log_survival=np.log(pairs["recruits"] / pairs["stock"]))
    return stacked([points], ["stream", "year", "stock", "recruits", "log_survival"])
