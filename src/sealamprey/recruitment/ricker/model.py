"""The Ricker models with covariates, and their data: Young (2005), chapter 2, equations 2 and 3.

log(recruits / stock) = log α − β · stock + Σ effect · covariate + ε, with ε ~ N(0, σ²).

β is positive where recruitment is compensatory. Equation 3 prints +β with a negative β.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import has
from sealamprey.recruitment.ricker.statuses import LEFT_OUT

#: Each model's covariates, as the paper's text has them. Its Table 2.2 swaps B and C.
MODELS = {"A": (), "B": ("treated_ha",), "C": ("weight_g",), "D": ("weight_g", "treated_ha")}
#: The name of each covariate's coefficient.
EFFECTS = {"weight_g": "weight_effect", "treated_ha": "treatment_effect"}
#: The name of the scale, which is equation 2's q.
SCALE = "spawners_per_cpe"
#: The paper averages the last ten years, for Table 2.6 and to start its projections.
RECENT_YEARS = 10


@dataclass(frozen=True)
class Counts:
    """The stock and the recruits of each pair, in the units of the fit."""

    stock: np.ndarray
    recruits: np.ndarray

    @property
    def log_productivity(self) -> np.ndarray:
        return np.log(self.recruits / self.stock)


@dataclass(frozen=True, eq=False)
class Model:
    """One model on one lake's table of `pairs`."""

    lake: str
    name: str
    #: All the lake's rows, incomplete ones too: they tell the recent conditions.
    series: pd.DataFrame

    @property
    def keys(self) -> dict[str, str]:
        """The columns that identify this model in a result table."""
        return {"lake": self.lake, "model": self.name}

    @property
    def covariates(self) -> tuple[str, ...]:
        return MODELS[self.name]

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """The rows that have all that this model needs."""
        complete = self.series.dropna(subset=list(self.covariates))
        return complete[(complete["stock"] > 0) & (complete["recruits"] > 0)]

    @property
    def left_out(self) -> int:
        """The pairs that were observed, but have no logarithm or lack something else."""
        observed = self.series["recruits"].notna() | has(self.series, LEFT_OUT)
        return int(observed.sum()) - len(self.pairs)

    @cached_property
    def units(self) -> str:
        return str(self.series["units"].iloc[0])

    @cached_property
    def scaled(self) -> bool:
        """Whether the spawners that a unit of CPE stands for are fitted too."""
        return self.units == "scaled_cpe"

    @cached_property
    def coefficient_names(self) -> list[str]:
        return ["log_alpha", "beta", *(EFFECTS[name] for name in self.covariates)]

    @property
    def df(self) -> int:
        return len(self.pairs) - len(self.coefficient_names)

    def centre(self, covariate: str) -> float:
        """Weight is taken from its mean, as in the paper, so that α holds for a typical spawner."""
        return float(self.pairs[covariate].mean()) if covariate == "weight_g" else 0.0

    def recent(self, column: str) -> float:
        """The mean of a column's last ten years, or of all its rows where they have no years."""
        known = self.series.dropna(subset=column)
        last_years = np.unique(known["year"].dropna())[-RECENT_YEARS:]
        if len(last_years):
            known = known[known["year"].isin(last_years)]
        return float(known[column].mean())

    @cached_property
    def covariate_values(self) -> list[np.ndarray]:
        """Each covariate by pair, measured from its centre."""
        return [self.pairs[name].to_numpy(float) - self.centre(name) for name in self.covariates]

    @cached_property
    def unscaled(self) -> Counts:
        """As the table has them: before the scale, and before the traps' catch is removed."""
        return Counts(self.pairs["stock"].to_numpy(float), self.pairs["recruits"].to_numpy(float))

    @cached_property
    def removed(self) -> np.ndarray:
        """The females that the traps took from each pair's stock."""
        return self.pairs["removed"].to_numpy(float)

    @cached_property
    def stock_variance(self) -> np.ndarray:
        """Of the log of each pair's count, or 0 where it is not known."""
        return self.pairs["stock_error"].to_numpy(float) ** 2

    @cached_property
    def recruits_variance(self) -> np.ndarray:
        return self.pairs["recruits_error"].to_numpy(float) ** 2

    def counts_at(self, log_scale: np.ndarray | float) -> Counts:
        """Equation 2, for one scale or for a column of them.

        stock = scale · females' CPE − females removed, and recruits = scale · the later CPE.
        """
        scale = np.exp(log_scale)
        return Counts(scale * self.unscaled.stock - self.removed, scale * self.unscaled.recruits)

    @cached_property
    def has_index(self) -> np.ndarray:
        """Which pairs have a lake-wide count of their recruits."""
        return self.pairs["index"].notna().to_numpy()

    @cached_property
    def index_log_scales(self) -> np.ndarray:
        """The log of the scale that each of those counts implies by itself."""
        index = self.pairs["index"].to_numpy(float)
        return np.log(index[self.has_index] / self.unscaled.recruits[self.has_index])

    @cached_property
    def index_error(self) -> float:
        """The SD of the log of an error that all years of the index share."""
        return float(self.series["index_error"].iloc[0])


def models(pairs: pd.DataFrame) -> Iterator[Model]:
    """For each lake, model A and those of B, C and D whose covariates it has."""
    for lake, series in pairs.groupby("lake"):
        for name, covariates in MODELS.items():
            if all(series[covariate].notna().any() for covariate in covariates):
                yield Model(lake, name, series)
