"""Wounds on 100 fish, the statistic that Koonce (1982) recommends."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import estimates_table
from sealamprey.wounding.poisson import Sums, frequencies, poisson_tests


def rates(wounds: pd.DataFrame, sums: Sums | None = None) -> pd.DataFrame:
    """Wounds on 100 fish with Garwood's exact interval, widened by the dispersion where clumped.

    For a Poisson count w, that interval runs from the 2.5% point of a gamma of shape w to the 97.5%
    point of one of shape w + 1. Here w is rate² / variance: the count itself for a single Poisson
    sample, and fewer where wounds are clumped.

    A sum of stages adds their rates. A year that lacks one of them has no sum.
    """
    with_sums = frequencies(wounds, sums)
    tested = poisson_tests(with_sums, sums).set_index("group")
    counted = with_sums[with_sums["group"].isin(wounds["group"])]
    clumped = tested["status"] == "clumped"
    parts = [_samples(counted, tested["dispersion"].where(clumped, 1.0))]
    for name, stages in (sums or {}).items():
        # One test decides for a sum. If it finds clumping, each stage has its own dispersion.
        dispersion = tested["dispersion"].fillna(1).clip(1, None if clumped.get(name) else 1)
        parts.append(_sum_of(_samples(counted, dispersion), stages).assign(group=name))
    table = pd.concat(parts, ignore_index=True)
    rate, variance = table["rate"].astype(float), table["variance"].astype(float)

    # The rate that one independent wound stands for.
    one_wound = variance / rate.where(rate > 0)
    one_wound = one_wound.fillna(table["dispersion"] / table["fish"]).astype(float)
    independent_wounds = rate / one_wound
    fewest = special.gammaincinv(independent_wounds, 0.025).mask(rate == 0, 0)
    most = special.gammaincinv(independent_wounds + 1, 0.975)
    table = table.assign(
        estimate=100 * rate,
        se=100 * np.sqrt(variance),
        lower=100 * one_wound * fewest,
        upper=100 * one_wound * most,
        status=np.select([rate.isna(), table["dispersion"] > 1], ["no_fish", "clumped"], "ok"),
    )
    table = estimates_table(table, ["group", "year"], ["fish", "wounds", "dispersion"])
    return table.astype({"year": "Int64"})


def _samples(counted: pd.DataFrame, dispersion: pd.Series) -> pd.DataFrame:
    """By group and year, the `rate` a fish and its `variance`, dispersion · rate / fish."""
    by_class = counted.assign(wounds=counted["wounds"] * counted["fish"])
    by_sample = by_class.groupby(["group", "year"], dropna=False, as_index=False)
    samples = by_sample[["fish", "wounds"]].sum()
    samples["dispersion"] = samples["group"].map(dispersion).astype(float)
    samples["rate"] = samples["wounds"] / samples["fish"].where(samples["fish"] > 0)
    samples["variance"] = samples["dispersion"] * samples["rate"] / samples["fish"]
    return samples


def _sum_of(samples: pd.DataFrame, stages: Sequence[str]) -> pd.DataFrame:
    """The stages are taken as independent. A sum has their fewest fish and greatest dispersion."""
    by_year = samples[samples["group"].isin(stages)].groupby("year", dropna=False)
    total = by_year[["wounds", "rate", "variance"]].sum()
    total = total.join(by_year["fish"].min()).join(by_year["dispersion"].max())
    lacks_a_stage = by_year["rate"].count() < len(set(stages))
    total.loc[lacks_a_stage, ["rate", "variance"]] = np.nan
    return total.reset_index()


def as_index(
    table: pd.DataFrame, group: str, lake: str, years_to_spawning: int = 0
) -> pd.DataFrame:
    """One group's yearly rates, laid out as the input table wounding_rates."""
    yearly = table[table["group"] == group].dropna(subset=["year", "estimate"])
    return pd.DataFrame(
        {
            "lake": lake,
            "year": yearly["year"].astype(int) + years_to_spawning,
            "wounds_per_100_fish": yearly["estimate"],
            "se": yearly["se"],
        }
    )
