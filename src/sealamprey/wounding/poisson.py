"""Whether wounds fall on fish at random: Koonce (1982), Appendix 1 and Table A1."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import stacked

#: The stages of wound that each new group adds up.
Sums = Mapping[str, Sequence[str]]
#: In a class of the chi-square. A judgement: it pools none of Table A1, whose rarest expects 0.9.
FEWEST_EXPECTED = 0.5
#: The usual level, at which the heterogeneity test calls a group clumped.
SIGNIFICANCE = 0.05
_TESTS = ["chi_square", "chi_square_p", "heterogeneity", "heterogeneity_p", "dispersion"]


def frequencies(wounds: pd.DataFrame, sums: Sums | None = None) -> pd.DataFrame:
    """The fish with each number of wounds, by group and year, beside what a Poisson would give.

    Each class up to a group's highest has its point probability, the last included, and a sum of
    stages pools their frequencies. Both are as in Table A1.
    """
    wounds = wounds.assign(fish=wounds["fish"].astype(float).fillna(1))
    pooled = [
        wounds[wounds["group"].isin(stages)].assign(group=name)
        for name, stages in (sums or {}).items()
    ]
    frames = []
    for group, samples in pd.concat([wounds, *pooled]).groupby("group"):
        classes = np.arange(int(samples["wounds"].max()) + 1)
        for year, sample in samples.groupby("year", dropna=False):
            fish = np.bincount(sample["wounds"].to_numpy(int), sample["fish"], len(classes))
            mean = float(classes @ fish / max(fish.sum(), 1))
            expected = fish.sum() * _poisson_probability(classes, mean)
            counts = pd.DataFrame(
                {"wounds": classes, "fish": fish.astype(int), "expected": expected}
            )
            frames.append(counts.assign(group=group, year=year, mean=mean))
    table = stacked(frames, ["group", "year", "wounds", "fish", "expected", "mean"])
    return table.astype({"year": "Int64"})


def _poisson_probability(count: np.ndarray, mean: float) -> np.ndarray:
    return np.exp(special.xlogy(count, mean) - mean - special.gammaln(count + 1))


def poisson_tests(counted: pd.DataFrame, sums: Sums | None = None) -> pd.DataFrame:
    """Table A1, from `frequencies`.

    Each year has its own mean, so that a trend is not taken for clumping. Table A1's test of a sum
    pools its stages, and so takes their different means for clumping. A sum's status and dispersion
    therefore come from `clumping_p`, the same test with a mean for each stage and year.
    """
    rows = []
    for group, classes in counted.groupby("group"):
        fish = classes["fish"].sum()
        mean = classes["wounds"] @ classes["fish"] / fish if fish else np.nan
        row: dict[str, Any] = {"group": group, "fish": fish, "mean": mean, "status": "few_wounds"}
        within_stages = _heterogeneity(
            counted[counted["group"].isin((sums or {}).get(group, [group]))]
        )
        if within_stages:
            row |= _goodness_of_fit(classes) | _heterogeneity(classes)
            row["dispersion"] = within_stages["dispersion"]
            row["clumping_p"] = within_stages["heterogeneity_p"]
            row["status"] = "clumped" if row["clumping_p"] < SIGNIFICANCE else "ok"
        rows.append(row)
    return stacked([pd.DataFrame(rows)], ["group", "fish", "mean", *_TESTS, "status", "clumping_p"])


def _goodness_of_fit(counted: pd.DataFrame) -> dict[str, float]:
    """Σ (fish − expected)² / expected, over the classes of all years together.

    The total and the mean each take a degree of freedom.
    """
    classes = counted.groupby("wounds")[["fish", "expected"]].sum()
    # A rare class joins the last common one before it, or else the first.
    common = classes["expected"] >= FEWEST_EXPECTED
    classes = classes.groupby(common.cumsum().clip(1)).sum()
    chi_square = ((classes["fish"] - classes["expected"]) ** 2 / classes["expected"]).sum()
    df = len(classes) - 2
    p_value = special.chdtrc(df, chi_square) if df > 0 else np.nan
    return {"chi_square": chi_square, "chi_square_p": p_value}


def _heterogeneity(counted: pd.DataFrame) -> dict[str, float]:
    """Σ (wounds − mean)² / mean over the fish, which is chi-square if wounds are Poisson.

    Over its degrees of freedom it is the dispersion, the ratio of the variance to the mean.
    """
    # A sample without wounds has no variance to test. Each of the others spends its mean.
    counted = counted[counted["mean"] > 0]
    df = counted["fish"].sum() - len(counted.drop_duplicates(["group", "year"]))
    if df <= 0:
        return {}
    squared_residuals = (counted["wounds"] - counted["mean"]) ** 2 / counted["mean"]
    statistic = counted["fish"] @ squared_residuals
    return {
        "heterogeneity": statistic,
        "heterogeneity_p": special.chdtrc(df, statistic),
        "dispersion": statistic / df,
    }
