"""The test for compensation: Jones and others (2003), equation 5.

log(recruits / stock) = log α − β · stock + ε, with one curve for all streams and years. From
surveys, the stock is females and the recruits are yearlings, both on 100 m² of habitat.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.fit import Fit, fit_models
from sealamprey.recruitment.ricker.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.ricker.parameters import estimates
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import stacked

PARAMETERS = ["log_alpha", "beta", "sigma"]
#: Females on 100 m². The paper's second fit, in Figures 4b and 5b, has the stocks below this.
HIGHEST_STOCK = 10


def usable(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs that have a logarithm. All lakes count as one, as in the paper.

    A pair without a measurement variance gets the mean of the others.
    """
    pairs = _in_one_lake(pairs[(pairs["stock"] > 0) & (pairs["recruits"] > 0)])
    variance = pairs.get("measurement_variance", pd.Series(np.nan, pairs.index))
    return pairs.assign(measurement_variance=variance.fillna(variance.mean()))


def _in_one_lake(pairs: pd.DataFrame) -> pd.DataFrame:
    """Streams of one name in two lakes stay two streams."""
    if "lake" in pairs and pairs["lake"].nunique() > 1:
        in_its_lake = pairs["stream"] + " (" + pairs["lake"] + ")"
        pairs = pairs.assign(stream=in_its_lake.where(pairs["stream"] != "", ""))
    return pairs.assign(lake="")


def common_fit(pairs: pd.DataFrame) -> Fit | None:
    """Equation 5, which is Young's model A. It takes all the pairs, and notes any left out."""
    as_one_lake = pairs_as_given(_in_one_lake(pairs))
    return next(iter(fit_models(with_covariates(as_one_lake, None, None))), None)


def shared_doubts(pairs: pd.DataFrame) -> str:
    """What the fit to all these pairs passes on to any other analysis of them."""
    fit = common_fit(pairs)
    return doubts.of_fit(fit) if fit else "few_pairs"


def compensation_tests(pairs: pd.DataFrame, highest_stock: float = HIGHEST_STOCK) -> pd.DataFrame:
    """Equation 5 on all pairs, and without the highest stocks. β's t test is two-sided."""
    # A pair whose stock is not known may have been a low one.
    scenarios = {"all": pairs, "low_stocks": pairs[~(pairs["stock"] >= highest_stock)]}
    rows = []
    for scenario, chosen in scenarios.items():
        used = len(usable(chosen))
        about = {"scenario": scenario, "pairs": used, "pairs_left_out": len(chosen) - used}
        rows += [row | about for row in _fitted(common_fit(chosen))]
    return judged_table(rows, ["scenario", "parameter"], ["p_value", "pairs", "pairs_left_out"])


def _fitted(fit: Fit | None) -> list[dict[str, Any]]:
    """A row for each parameter."""
    if fit is None:
        return [{"parameter": name, "status": "few_pairs"} for name in PARAMETERS]
    by_name, of_each = estimates(fit), doubts.by_parameter(fit)
    rows = []
    for name in PARAMETERS:
        row: dict[str, Any] = by_name[name] | {"parameter": name, "reasons": of_each[name]}
        if name == "beta" and row["se"] > 0:
            t_ratio = row["estimate"] / row["se"]
            row["p_value"] = 2 * special.stdtr(fit.model.df, -abs(t_ratio))
        rows.append(row)
    return rows


def cautions(pairs: pd.DataFrame) -> Iterator[str]:
    """What the table of `compensation_tests` left out."""
    if left_out := len(pairs) - len(usable(pairs)):
        yield (
            f"The test for compensation leaves out {left_out} of {len(pairs)} pairs of stock and "
            "recruits, which have a zero or no estimate. Leaving out zeros flatters recruitment."
        )


def survival_points(pairs: pd.DataFrame) -> pd.DataFrame:
    """The points of Figure 5."""
    pairs = usable(pairs)
    points = pairs.assign(log_survival=np.log(pairs["recruits"] / pairs["stock"]))
    return stacked([points], ["stream", "year", "stock", "recruits", "log_survival"])
