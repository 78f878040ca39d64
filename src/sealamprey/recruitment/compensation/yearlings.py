"""Yearling recruitment from transects and backpack plots: Jones and others (2003)."""

from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, qualified
from sealamprey.stats.estimates import estimates_table, imprecise, lognormal

SURVEY = ["stream", "year"]
#: Preferred and acceptable habitat, the paper's Types I and II.
HABITATS = ["1", "2"]
CLASSES = ["temperature", "alkalinity"]
#: What `Surveys` takes.
TABLES = ["recruitment_surveys", "habitat_transects", "backpack_plots", "backpack_lengths"]
#: The paper gives stock and recruits on this much habitat.
UNIT_M2 = 100
#: Judgements from simulated surveys. With fewer plots in a type of habitat, transects or yearlings
#: caught, a tenth or more of the estimates were outside their interval and off by a factor of two.
FEWEST_PLOTS = 4
FEWEST_TRANSECTS = 6
FEWEST_YEARLINGS = 11


@dataclass(frozen=True)
class Ratio:
    estimate: np.ndarray
    variance: np.ndarray
    #: The plots or transects that it comes from.
    units: np.ndarray


@dataclass(frozen=True)
class Totals:
    """By survey, with replicates first where the densities had them."""

    yearlings: np.ndarray
    #: Type 1, and type 2 by its relative density.
    habitat_m2: np.ndarray


@dataclass(frozen=True)
class Surveys:
    """Arrays are by survey, and then by habitat type. A cell is one type in one survey."""

    surveys: pd.DataFrame
    transects: pd.DataFrame
    plots: pd.DataFrame
    lengths: pd.DataFrame

    @classmethod
    def of(cls, surveys: pd.DataFrame, *others: pd.DataFrame) -> "Surveys":
        """From `TABLES`, of which the others may hold more surveys than those of recruitment."""
        return cls(surveys, *(table.merge(surveys[SURVEY]) for table in others))

    def _survey_of(self, table: pd.DataFrame) -> np.ndarray:
        """The position of each row's survey."""
        surveys = pd.MultiIndex.from_frame(self.surveys[SURVEY])
        return surveys.get_indexer(pd.MultiIndex.from_frame(table[SURVEY]))

    @property
    def _cells(self) -> int:
        return len(HABITATS) * len(self.surveys)

    @cached_property
    def _cell_of_plot(self) -> np.ndarray:
        in_type_2 = (self.plots["habitat"] == HABITATS[1]).to_numpy(int)
        return len(HABITATS) * self._survey_of(self.plots) + in_type_2

    @cached_property
    def stream_area_m2(self) -> np.ndarray:
        """The mean width of a survey's transects, times its length of stream."""
        survey, widths = self._survey_of(self.transects), self.transects["width_m"]
        mean_width = _ratio(survey, widths, np.ones(len(widths)), len(self.surveys)).estimate
        return (mean_width * self.surveys["length_m"]).to_numpy(float)

    @cached_property
    def habitat_share(self) -> Ratio:
        """Equation 3: the metres of transect in each type, over all metres of transect."""
        survey, widths = self._survey_of(self.transects), self.transects["width_m"]
        shares = [
            _ratio(survey, self.transects[f"type_{habitat}_m"], widths, len(self.surveys))
            for habitat in HABITATS
        ]
        return Ratio(
            np.column_stack([share.estimate for share in shares]),
            np.column_stack([share.variance for share in shares]),
            np.column_stack([share.units for share in shares]),
        )

    @cached_property
    def _larvae(self) -> pd.DataFrame:
        """Those from the lower length cut up, with how far each is over the upper cut."""
        plots = self.plots.assign(plot=np.arange(len(self.plots)), cell=self._cell_of_plot)
        larvae = self.lengths.merge(plots.filter([*SURVEY, "reach", "sample", "plot", "cell"]))
        larvae = larvae.merge(self.surveys[[*SURVEY, "yearling_min_mm", "yearling_max_mm"]])
        larvae["over_cut_mm"] = larvae["length_mm"] - larvae["yearling_max_mm"]
        return larvae[larvae["length_mm"] >= larvae["yearling_min_mm"]]

    @cached_property
    def density(self) -> Ratio:
        """Equation 2: the yearlings caught in a cell's plots, over their m²."""
        yearlings = self._larvae[self._larvae["over_cut_mm"] <= 0]
        catches = np.bincount(yearlings["plot"].to_numpy(int), minlength=len(self.plots))
        by_cell = _ratio(self._cell_of_plot, catches, self.plots["area_m2"], self._cells)
        shape = (len(self.surveys), len(HABITATS))
        return Ratio(*(values.reshape(shape) for values in astuple(by_cell)))

    @property
    def yearlings_caught(self) -> np.ndarray:
        cells = self._larvae.loc[self._larvae["over_cut_mm"] <= 0, "cell"].to_numpy(int)
        return np.bincount(cells // len(HABITATS), minlength=len(self.surveys))

    def densities(self, shifts_mm: np.ndarray) -> np.ndarray:
        """Equation 2 with each survey's upper cut moved, for each row of shifts."""
        plot_m2 = self.plots["area_m2"].to_numpy(float)
        fished_m2 = np.bincount(self._cell_of_plot, plot_m2, self._cells)
        catches = np.zeros((len(shifts_mm), self._cells))
        for cell, over_cut in self._larvae.groupby("cell")["over_cut_mm"]:
            shifts = shifts_mm[:, cell // len(HABITATS)]
            catches[:, cell] = np.sort(over_cut).searchsorted(shifts, side="right")
        by_cell = catches / np.where(fished_m2 > 0, fished_m2, np.nan)
        return by_cell.reshape(len(shifts_mm), -1, len(HABITATS))

    @cached_property
    def females(self) -> np.ndarray:
        """The females that mate with fertile males: females · fertile / (fertile + sterile).

        Without a count, the fertile males equal the females.
        """
        females, sterile = self.surveys[["females", "sterile_males"]].to_numpy(float).T
        fertile = self.surveys["fertile_males"].to_numpy(float, na_value=np.nan)
        fertile = np.where(np.isnan(fertile), females, fertile)
        return females * fertile / np.where(fertile > 0, fertile + sterile, 1)

    def expanded(self, density: np.ndarray) -> Totals:
        """Equations 4 and 7, as sums over the types. `density` may have replicates first.

        yearlings = Σ density · area, and habitat = Σ relative density · area.
        """
        relative = _relative_density(density)
        area = self.stream_area_m2[:, None] * self.habitat_share.estimate
        yearlings = np.where(area == 0, 0, _filled(density, relative) * area)
        return Totals(yearlings.sum(axis=-1), (relative * area).sum(axis=-1))


def _relative_density(density: np.ndarray) -> np.ndarray:
    """Each type's density over type 1's, in all the surveys that fished both.

    Where none gives the ratio, type 2 counts for nothing.
    """
    fished_both = ~np.isnan(density).any(axis=-1, keepdims=True)
    sums = np.where(fished_both, density, 0).sum(axis=-2, keepdims=True)
    type_1 = sums[..., :1]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(type_1 > 0, sums / type_1, [1, 0])


def _filled(density: np.ndarray, relative: np.ndarray) -> np.ndarray:
    """A type without plots gets the other's density, by the ratio of the two."""
    with np.errstate(divide="ignore", invalid="ignore"):
        as_type_1 = density / relative
        from_other_type = as_type_1[..., ::-1] * relative
    filled = np.where(np.isnan(density), from_other_type, density)
    filled[np.isinf(filled)] = np.nan  # Only type 2 was fished, and no survey gives the ratio.
    return filled


def _ratio(group: np.ndarray, above: np.ndarray, below: np.ndarray, groups: int) -> Ratio:
    """The ratio estimator r = Σy / Σx in each group, for y `above` and x `below`.

    For n units its variance is n / (n − 1) · Σ(y − r · x)² / (Σx)².
    """
    above, below = np.asarray(above, float), np.asarray(below, float)
    units = np.bincount(group, minlength=groups)
    with np.errstate(divide="ignore", invalid="ignore"):
        total_below = np.bincount(group, below, groups)
        ratio = np.bincount(group, above, groups) / total_below
        squares = np.bincount(group, (above - ratio[group] * below) ** 2, groups)
        variance = np.where(units > 1, squares * units / (units - 1), np.nan) / total_below**2
    return Ratio(ratio, variance, units)


def _satterthwaite(variances: np.ndarray, df: np.ndarray) -> np.ndarray:
    """The degrees of freedom of each row's sum of variances: (Σv)² / Σ(v² / df)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.nansum(variances, axis=1) ** 2 / np.nansum(variances**2 / df, axis=1)


def measurement_variance(cv: Any) -> Any:
    """Equation 15: the variance of the log of an estimate is log(1 + CV²)."""
    return np.log1p(cv**2)


def recruitment(data: Surveys) -> pd.DataFrame:
    """Yearlings with their error, and equation 6's `stock` and `recruits` on 100 m² of habitat.

    Equation 14: variance = area² · Σ (density² · var(share) + share² · var(density)).
    The interval is Student's t on the log scale.
    """
    share, density = data.habitat_share, data.density
    totals = data.expanded(density.estimate)
    yearlings = totals.yearlings
    habitat = np.where(totals.habitat_m2 > 0, totals.habitat_m2, np.nan)

    from_shares = density.estimate**2 * share.variance
    from_densities = share.estimate**2 * density.variance
    se = data.stream_area_m2 * np.sqrt(np.nansum(from_shares + from_densities, axis=1))
    df = _satterthwaite(
        np.hstack([from_shares, from_densities]), np.hstack([share.units, density.units]) - 1
    )
    se = np.where((yearlings > 0) & (se > 0), se, np.nan)
    cv = se / np.where(yearlings > 0, yearlings, np.nan)

    thinly_fished = (share.estimate > 0) & (density.units < FEWEST_PLOTS)
    # Plots found yearlings in a type that no transect crossed, so it has no area.
    missed_habitat = (share.estimate == 0) & (density.estimate > 0)
    doubts = {
        "no_habitat": np.isnan(habitat),
        "no_plots": np.isnan(yearlings) & ~np.isnan(habitat),
        "no_catch": yearlings == 0,
        "few_plots": thinly_fished.any(axis=1) | (np.isnan(se) & (yearlings > 0)),
        "few_transects": (share.units[:, 0] < FEWEST_TRANSECTS) | missed_habitat.any(axis=1),
        "small_catch": (data.yearlings_caught < FEWEST_YEARLINGS) & (yearlings > 0),
    }
    table = data.surveys.assign(
        **lognormal(yearlings, se, df),
        status=applying(doubts),
        effective_females=data.females,
        habitat_m2=habitat,
        stock=UNIT_M2 * data.females / habitat,
        recruits=UNIT_M2 * yearlings / habitat,
        measurement_variance=measurement_variance(cv),
    )
    extras = ["effective_females", "habitat_m2", "stock", "recruits", "measurement_variance"]
    table = estimates_table(table, SURVEY, [*extras, *CLASSES])
    return qualified(table, "imprecise", imprecise(table))
