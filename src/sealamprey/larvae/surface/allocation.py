"""Where next year's samples should go, to narrow the river's total and to sharpen the plan.

The sites for the total are spread evenly within each stratum, so that every estimator can use
them. Those for the plan go to the plots that might or might not be worth treating.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import stacked

#: A stratum's variance can be estimated from so many samples, and an empty one still be watched.
LEAST_IN_STRATUM = 5
#: A few samples may be worth little to a plot where many are worth much, so so many are tried.
_STEPS = np.array([1, 2, 4, 8, 16])
#: The shares that are tried for the plan, and the total's variance that they must stay under.
_SHARES, _BETTER = (0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05), 0.92
SITE_COLUMNS = ["site", "latitude", "longitude", *STRATUM, "plot", "for_plan", "density"]


@dataclass(frozen=True)
class Prospect:
    """The forecast of the strata that are to be surveyed, and of their plots."""

    #: `outlook.outlook`, with the `area_ha` of each place's stratum.
    places: pd.DataFrame
    plot_ha: pd.Series
    #: The hectares that the budget treats.
    treated_ha: float

    @property
    def size(self) -> float:
        return float(self.places["size"].iloc[0])

    @cached_property
    def strata(self) -> pd.DataFrame:
        """area_ha, larvae, places, and the `sd` of one sample's estimate of those larvae."""
        rows = self.places
        # A negative binomial catch, as the density that it stands for.
        square = rows["density"] ** 2 * (1 + 1 / self.size + 1 / rows["catch"])
        parts = rows[[*STRATUM, "area_ha"]].assign(
            mean=rows["share"] * rows["density"], square=rows["share"] * square
        )
        table = parts.groupby(STRATUM).agg(
            area_ha=("area_ha", "first"),
            places=("mean", "size"),
            mean=("mean", "sum"),
            square=("square", "sum"),
        )
        sd = np.sqrt(table["square"] - table["mean"] ** 2)
        return table.assign(larvae=table["area_ha"] * table["mean"], sd=table["area_ha"] * sd)

    @cached_property
    def plots(self) -> pd.DataFrame:
        """area_ha, density, variance, places, the mean `catch`, and what a sample tells of it."""
        rows = self.places[self.places["plot"].isin(self.plot_ha.index)]
        weight = rows["share"] / rows.groupby("plot")["share"].transform("sum")
        values = rows[["density", "catch"]].assign(square=rows["catch"] ** 2)
        table = values.mul(weight, axis=0).groupby(rows["plot"]).sum()
        # The variance of a catch, less that of a Poisson count, over its mean squared.
        clumping = table["square"] * (1 + 1 / self.size) / table["catch"] ** 2 - 1
        return table.assign(
            area_ha=self.plot_ha,
            variance=rows.groupby("plot")["plot_variance"].first(),
            places=rows.groupby("plot").size(),
            clumping=clumping,
            information=1 / (1 / table["catch"] + clumping),
        )

    def evenly(self, by_stratum: pd.Series) -> pd.Series:
        """The samples that each plot can expect, of so many spread over each stratum."""
        rows = self.places.join(by_stratum.rename("samples"), on=STRATUM)
        expected = (rows["share"] * rows["samples"]).groupby(rows["plot"]).sum()
        return expected.reindex(self.plots.index, fill_value=0)


def for_the_total(prospect: Prospect, samples: int) -> pd.Series:
    """Neyman's allocation: each next sample goes where it lowers Σ sd² / n most."""
    strata = prospect.strata
    least = min(LEAST_IN_STRATUM, samples // len(strata))
    given = np.minimum(least, strata["places"].to_numpy())
    variance, places = strata["sd"].to_numpy() ** 2, strata["places"].to_numpy()
    for _ in range(min(samples, places.sum()) - given.sum()):
        gain = variance / np.maximum(given * (given + 1), 1e-9)
        given[np.argmax(np.where(given < places, gain, -1))] += 1
    return pd.Series(given, strata.index)


def for_the_plan(prospect: Prospect, samples: int, already: pd.Series) -> pd.Series:
    """Each next few samples go to the plot where they raise the expected kill most for each.

    A plot is treated if its density is above the margin: that of the last plot within the budget.
    After n samples its expected density will be lognormal about today's, with the variance
    s² = v - 1 / (1 / v + n · information). They are worth its area × E max(that - margin, 0).
    """
    plots = prospect.plots
    given = np.zeros(len(plots), int)
    if plots.empty:
        return pd.Series(given, plots.index)
    ranked = plots.sort_values("density", ascending=False)
    within = (ranked["area_ha"].cumsum() <= prospect.treated_ha).sum()
    margin = ranked["density"].iloc[max(within - 1, 0) : within + 1].mean()
    density, variance, information, area, base = (
        np.asarray(values, float)[:, None]
        for values in (
            *plots[["density", "variance", "information", "area_ha"]].T.to_numpy(),
            already,
        )
    )

    def worth(more: np.ndarray) -> np.ndarray:
        left = 1 / (1 / variance + (base + more) * information)
        sd = np.sqrt(np.maximum(variance - left, 1e-12))
        above = np.log(density / margin) / sd
        return area * (
            density * special.ndtr(above + sd / 2) - margin * special.ndtr(above - sd / 2)
        )

    room = (plots["places"] - np.ceil(already)).to_numpy()
    while (left := samples - given.sum()) > 0:
        gain = (worth(given[:, None] + _STEPS) - worth(given[:, None])) / _STEPS
        possible = (left >= _STEPS) & (given[:, None] + _STEPS <= room[:, None])
        if not possible.any():
            break
        plot, step = np.unravel_index(np.argmax(np.where(possible, gain, -np.inf)), gain.shape)
        given[plot] += _STEPS[step]
    return pd.Series(given, plots.index)


@dataclass(frozen=True)
class Allocation:
    by_stratum: pd.Series
    #: Those added for the plan.
    by_plot: pd.Series


def allocate(prospect: Prospect, samples: int, plan_share: float) -> Allocation:
    """Where the budget treats every plot or none, there is no choice for samples to inform."""
    plots = prospect.plots["area_ha"]
    has_choice = len(plots) > 1 and plots.min() <= prospect.treated_ha < plots.sum()
    by_stratum = for_the_total(prospect, samples - round(samples * plan_share * has_choice))
    left = (samples - by_stratum.sum()) * has_choice
    by_plot = for_the_plan(prospect, left, prospect.evenly(by_stratum))
    return Allocation(by_stratum, by_plot)


def share_to_spare(prospect: Prospect, samples: int, usual: pd.Series) -> float:
    """The most that the plan can have, if the total is to beat that of the `usual` samples.

    A stratum without any of those counts with the samples that it would best have.
    """
    variance = prospect.strata["sd"] ** 2
    usual = usual.where(usual > 0, for_the_total(prospect, samples))
    limit = _BETTER * (variance / usual).sum()
    better = (
        share
        for share in _SHARES
        if (variance / for_the_total(prospect, samples - round(samples * share))).sum() <= limit
    )
    return next(better, 0)


def sites(prospect: Prospect, allocation: Allocation, rng: np.random.Generator) -> pd.DataFrame:
    """The places of the samples, numbered in the order of a curve that winds through the river."""
    places = prospect.places
    places = places.iloc[np.argsort(_along_curve(places[["x", "y"]].to_numpy()), kind="stable")]
    chosen = pd.Series(pd.NA, places.index, "boolean")
    for stratum, own in places.groupby(STRATUM):
        chosen[_spread(own["share"], allocation.by_stratum[stratum], rng)] = False
    for plot, own in places[chosen.isna()].groupby("plot"):
        chosen[_spread(own["share"], allocation.by_plot.get(plot, 0), rng)] = True
    table = places.assign(for_plan=chosen).dropna(subset="for_plan").astype({"for_plan": bool})
    names = [f"S{number:04}" for number in range(1, len(table) + 1)]
    return stacked([table.assign(site=names, density=table["density"].round())], SITE_COLUMNS)


def _along_curve(points: np.ndarray, step_m: float = 20) -> np.ndarray:
    """Each point's place on a Morton curve, which keeps near points near."""
    squares = ((points - points.min(axis=0)) / step_m).astype(np.int64)
    bits = np.arange(20)
    return (((squares[:, :, None] >> bits) & 1) << (2 * bits + [[0], [1]])).sum(axis=(1, 2))


def _spread(shares: pd.Series, number: int, rng: np.random.Generator) -> pd.Index:
    """A systematic sample, in which each place's chance goes with its share, up to 1."""
    number = min(int(number), len(shares))
    chance, certain = np.zeros(len(shares)), np.zeros(len(shares), bool)
    weight = shares.to_numpy(float) + 1e-12
    while number > certain.sum():
        chance = np.where(certain, 1, (number - certain.sum()) * weight / weight[~certain].sum())
        if not (chance > 1).any():
            break
        certain |= chance >= 1
    positions = np.searchsorted(np.cumsum(chance.clip(0, 1)), rng.random() + np.arange(number))
    return shares.index[np.unique(positions.clip(0, len(shares) - 1))]
