"""Yearling recruitment from transects and backpack plots: Jones and others (2003)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, lognormal

SURVEY = ["stream", "year"]
HABITATS = ["1", "2"]
CLASSES = ["temperature", "alkalinity"]
#: What `Surveys` takes.
TABLES = ["recruitment_surveys", "habitat_transects", "backpack_plots", "backpack_lengths"]


@dataclass(frozen=True)
class Surveys:
    """Arrays are by survey and habitat type."""

    surveys: pd.DataFrame
    transects: pd.DataFrame
    plots: pd.DataFrame
    lengths: pd.DataFrame

    def _positions(self, table: pd.DataFrame) -> np.ndarray:
        surveys = pd.MultiIndex.from_frame(self.surveys[SURVEY])
        return surveys.get_indexer(pd.MultiIndex.from_frame(table[SURVEY]))

    def _cells(self, table: pd.DataFrame) -> np.ndarray:
        return 2 * self._positions(table) + (table["habitat"] == HABITATS[1]).to_numpy(int)

    @cached_property
    def habitat(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Equation 3: each stream's whole area, and each type's share of it with its variance."""
        survey, size = self._positions(self.transects), len(self.surveys)
        width = self.transects["width_m"].to_numpy(float)
        shares = [_ratio(survey, self.transects[f"type_{h}_m"], width, size) for h in HABITATS]
        area = _ratio(survey, width, np.ones(len(width)), size)[0] * self.surveys["length_m"]
        share, variance = np.stack(shares, axis=-1)
        return area.to_numpy(float)[:, None], share, variance

    @cached_property
    def _larvae(self) -> pd.DataFrame:
        plots = self.plots.assign(plot=np.arange(len(self.plots)), cell=self._cells(self.plots))
        larvae = self.lengths.merge(plots[[*SURVEY, "sample", "plot", "cell"]])
        larvae = larvae.merge(self.surveys[[*SURVEY, "yearling_min_mm", "yearling_max_mm"]])
        larvae["over"] = larvae["length_mm"] - larvae["yearling_max_mm"]
        return larvae[larvae["length_mm"] >= larvae["yearling_min_mm"]]

    @cached_property
    def density(self) -> np.ndarray:
        """Equation 2: yearlings a m², and the variance of that."""
        yearlings = self._larvae.loc[self._larvae["over"] <= 0, "plot"].to_numpy(int)
        catch, size = np.bincount(yearlings, minlength=len(self.plots)), 2 * len(self.surveys)
        return _ratio(self._cells(self.plots), catch, self.plots["area_m2"], size).reshape(2, -1, 2)

    def densities(self, shifts_mm: np.ndarray) -> np.ndarray:
        """The densities with each survey's upper cut moved, for each row of shifts."""
        cells, size = self._cells(self.plots), 2 * len(self.surveys)
        sampled = np.bincount(cells, self.plots["area_m2"].to_numpy(float), size)
        catches = np.zeros((len(shifts_mm), size))
        for cell, over in self._larvae.groupby("cell")["over"]:
            catches[:, cell] = np.sort(over).searchsorted(shifts_mm[:, cell // 2], side="right")
        return (catches / np.where(sampled > 0, sampled, np.nan)).reshape(len(shifts_mm), -1, 2)

    @cached_property
    def females(self) -> np.ndarray:
        """The females that mate with fertile males. Without a count, those equal the females."""
        females, sterile = self.surveys[["females", "sterile_males"]].to_numpy(float).T
        fertile = self.surveys["fertile_males"].to_numpy(float, na_value=np.nan)
        fertile = np.where(np.isnan(fertile), females, fertile)
        return females * fertile / np.where(fertile > 0, fertile + sterile, 1)

    def standardized(self, density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Equations 4 and 7: yearlings and weighted habitat. `density` may have replicates first.

        A type without plots gets the other's density, by the ratio of the two over all surveys.
        """
        both = ~np.isnan(density).any(axis=-1, keepdims=True)
        sums = np.where(both, density, 0).sum(axis=-2, keepdims=True)
        with np.errstate(divide="ignore", invalid="ignore"):
            worth = np.where(sums[..., :1] > 0, sums / sums[..., :1], [1, 0])
            filled = np.where(np.isnan(density), (density / worth)[..., ::-1] * worth, density)
        filled[np.isinf(filled)] = np.nan  # Only type 2 was fished, and no survey gives the ratio.
        area = self.habitat[0] * self.habitat[1]
        return np.where(area == 0, 0, filled * area).sum(axis=-1), (worth * area).sum(axis=-1)


def _ratio(group: np.ndarray, y: np.ndarray, x: np.ndarray, size: int) -> np.ndarray:
    """Σy / Σx in each group, and its variance."""
    y, x, count = np.asarray(y, float), np.asarray(x, float), np.bincount(group, minlength=size)
    with np.errstate(divide="ignore", invalid="ignore"):
        total = np.bincount(group, x, size)
        ratio = np.bincount(group, y, size) / total
        squares = np.bincount(group, (y - ratio[group] * x) ** 2, size)
        return np.array(
            [ratio, np.where(count > 1, squares * count / (count - 1), np.nan) / total**2]
        )


def recruitment(data: Surveys) -> pd.DataFrame:
    """Yearlings with equation 14's error, and `stock` and `recruits` on 100 m² of habitat."""
    (area, share, share_variance), (density, density_variance) = data.habitat, data.density
    yearlings, habitat = data.standardized(density)
    terms = density**2 * share_variance + share**2 * density_variance
    se = area[:, 0] * np.sqrt(np.nansum(terms, axis=1))
    unsampled = ((share > 0) & np.isnan(terms)).any(axis=1)
    habitat = np.where(habitat > 0, habitat, np.nan)
    se = np.where((yearlings > 0) & (se > 0), se, np.nan)
    reasons = {
        "no_habitat": np.isnan(habitat),
        "no_plots": np.isnan(yearlings),
        "no_catch": yearlings == 0,
        "few_plots": unsampled,
    }
    table = data.surveys.assign(
        **lognormal(yearlings, se),
        status=np.select(list(reasons.values()), list(reasons), "ok"),
        effective_females=data.females,
        habitat_m2=habitat,
        stock=100 * data.females / habitat,
        recruits=100 * yearlings / habitat,
        measurement_variance=np.log1p((se / np.where(yearlings > 0, yearlings, np.nan)) ** 2),
    )
    extras = ["effective_females", "habitat_m2", "stock", "recruits", "measurement_variance"]
    return estimates_table(table, SURVEY, [*extras, *CLASSES])
