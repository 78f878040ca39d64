"""Wounds on 100 fish, and whether they fall at random: Koonce (1982), Appendix 1."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.counts import log_linear
from sealamprey.stats.estimates import estimates_table, from_log, stacked

Sums = Mapping[str, Sequence[str]]
_TESTS = ["fish", "mean", "chi_square", "chi_square_p", "heterogeneity", "heterogeneity_p"]
_RATE = ["fish", "wounds", "dispersion"]
#: In a class of the chi-square. Table A1's rarest expects 0.9 fish.
FEWEST_EXPECTED = 0.5


def frequencies(wounds: pd.DataFrame, sums: Sums | None = None) -> pd.DataFrame:
    """The fish with each number of wounds, by group and year, beside what a Poisson would give.

    A sum of stages pools their frequencies here, as Table A1 does.
    """
    wounds = wounds.assign(fish=wounds["fish"].astype(float).fillna(1))
    pooled = [
        wounds[wounds["group"].isin(g)].assign(group=name) for name, g in (sums or {}).items()
    ]
    frames = []
    for group, rows in pd.concat([wounds, *pooled]).groupby("group"):
        classes = np.arange(int(rows["wounds"].max()) + 1)
        for year, own in rows.groupby("year", dropna=False):
            fish = np.bincount(own["wounds"].to_numpy(int), own["fish"], len(classes))
            mean = classes @ fish / max(fish.sum(), 1)
            chance = np.exp(special.xlogy(classes, mean) - mean - special.gammaln(classes + 1))
            counts = {"wounds": classes, "fish": fish.astype(int), "expected": fish.sum() * chance}
            frames.append(pd.DataFrame(counts).assign(group=group, year=year, mean=mean))
    table = stacked(frames, ["group", "year", "wounds", "fish", "expected", "mean"])
    return table.astype({"year": "Int64"})


def tests(counted: pd.DataFrame) -> pd.DataFrame:
    """Table A1. Each year has its own mean, so that a trend is not taken for clumping."""
    rows = []
    for group, own in counted.groupby("group"):
        fish, wounded = own["fish"].sum(), own[own["mean"] > 0]
        mean = own["wounds"] @ own["fish"] / fish if fish else np.nan
        row: dict[str, Any] = {"group": group, "fish": fish, "mean": mean, "status": "few_wounds"}
        df = wounded["fish"].sum() - wounded["year"].nunique(dropna=False)
        if df > 0:
            classes = own.groupby("wounds")[["fish", "expected"]].sum()
            # A rare class joins the last common one before it, or else the first.
            classes = classes.groupby(
                (classes["expected"] >= FEWEST_EXPECTED).cumsum().clip(1)
            ).sum()
            terms = (classes["fish"] - classes["expected"]) ** 2 / classes["expected"]
            spread = wounded["fish"] @ (
                (wounded["wounds"] - wounded["mean"]) ** 2 / wounded["mean"]
            )
            row |= {"chi_square": terms.sum(), "heterogeneity": spread, "dispersion": spread / df}
            row["chi_square_p"] = (
                special.chdtrc(len(terms) - 2, terms.sum()) if len(terms) > 2 else np.nan
            )
            row["heterogeneity_p"] = special.chdtrc(df, spread)
            row["status"] = "clumped" if row["heterogeneity_p"] < 0.05 else "ok"
        rows.append(row)
    return stacked([pd.DataFrame(rows)], ["group", *_TESTS, "dispersion", "status"])


def rates(wounds: pd.DataFrame, sums: Sums | None = None) -> pd.DataFrame:
    """Wounds on 100 fish with Garwood's exact interval, widened by the dispersion where clumped.

    A sum of stages adds their rates. A year that lacks one of them has no sum.
    """
    counted = frequencies(wounds)
    tested = tests(counted).set_index("group")
    samples = counted.assign(wounds=counted["wounds"] * counted["fish"])
    samples = samples.groupby(["group", "year"], dropna=False, as_index=False)[_RATE[:2]].sum()
    clumping = tested["dispersion"].where(tested["status"] == "clumped", 1.0)
    samples = samples.assign(dispersion=samples["group"].map(clumping).astype(float))
    samples["rate"] = samples["wounds"] / samples["fish"].where(samples["fish"] > 0)
    samples["variance"] = samples["dispersion"] * samples["rate"] / samples["fish"]
    totals = [samples]
    for name, groups in (sums or {}).items():
        years = samples[samples["group"].isin(groups)].groupby("year", dropna=False)
        total = years[["wounds", "rate", "variance"]].sum().join(years["fish"].min())
        total = total.join(years["dispersion"].max())
        total.loc[years["rate"].count() < len(set(groups)), ["rate", "variance"]] = np.nan
        totals.append(total.reset_index().assign(group=name))
    table = pd.concat(totals, ignore_index=True)
    rate, variance = table["rate"].astype(float), table["variance"].astype(float)
    # The rate that one independent wound stands for.
    unit = (
        (variance / rate.where(rate > 0)).fillna(table["dispersion"] / table["fish"]).astype(float)
    )
    table = table.assign(
        estimate=100 * rate,
        se=100 * np.sqrt(variance),
        lower=100 * unit * special.gammaincinv(rate / unit, 0.025).mask(rate == 0, 0),
        upper=100 * unit * special.gammaincinv(rate / unit + 1, 0.975),
        status=np.select([rate.isna(), table["dispersion"] > 1], ["no_fish", "clumped"], "ok"),
    )
    return estimates_table(table, ["group", "year"], _RATE).astype({"year": "Int64"})


def trends(table: pd.DataFrame) -> pd.DataFrame:
    """The factor by which the rate changes a year, with the scatter among years in its interval."""
    rows = []
    for group, own in table.groupby("group"):
        own = own.dropna(subset=["year", "estimate"])
        status = "few_wounds" if len(own) > 2 else "few_years"
        row: dict[str, Any] = {"group": group, "years": len(own), "status": status}
        if len(own) > 2 and (own["wounds"] > 0).sum() > 1:
            year, rate, fish = own[["year", "estimate", "fish"]].to_numpy(float).T
            wounds = rate * fish / 100  # A sum's stages may be of different numbers of fish.
            fit = log_linear(
                np.column_stack([year**0, year - year.mean()]), wounds, fish, 1e6, 1e-8
            )
            scatter = np.sum((wounds - fit.means) ** 2 / fit.means) / (len(own) - 2)
            se = np.sqrt(fit.covariance[1, 1] * max(scatter, own["dispersion"].max()))
            row |= from_log(fit.coefficients[1], se, len(own) - 2) | {"status": "ok"}
        rows.append(row)
    return estimates_table(rows, ["group"], ["years"])


def as_index(
    table: pd.DataFrame, group: str, lake: str, years_to_spawning: int = 0
) -> pd.DataFrame:
    """One group's yearly rates, laid out as the input table wounding_rates."""
    own = table[table["group"] == group].dropna(subset=["year", "estimate"])
    columns = {
        "year": own["year"].astype(int) + years_to_spawning,
        "wounds_per_100_fish": own["estimate"],
    }
    return pd.DataFrame({"lake": lake} | columns | {"se": own["se"]})
