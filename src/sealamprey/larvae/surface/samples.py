"""The samples as the spatial model sees them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.larvae.planning.history import YEARS_BEFORE_SURVEYS
from sealamprey.larvae.planning.pooled import spared_by
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY
from sealamprey.larvae.survey.locations import Projection, located
from sealamprey.larvae.survey.treatments import times_treated

#: Hard bottom, in which larvae cannot burrow.
BARREN = "3"
#: A mean gear correction leans on that of a wider set of larvae as on so many. A judgement.
_LARVAE_OF_PRIOR = 10
XY = ["x", "y"]


@dataclass(frozen=True)
class Samples:
    """The located samples of a river, with its recorded treatments."""

    #: `larval_catches`, with x and y in metres, `barren`, and `exposure`: the hectares that the
    #: sample covers × the gear's efficiency × the share of its larvae that treatments had spared.
    rows: pd.DataFrame
    projection: Projection
    treatments: pd.DataFrame | None
    mortality: float
    sample_ha: float

    @classmethod
    def of(
        cls,
        catches: pd.DataFrame,
        treatments: pd.DataFrame | None = None,
        sample_area_m2: float = 2.44,
        mortality: float = 0.51,
    ) -> "Samples":
        """Treatments that were only inferred do not count. The drifting fields take them up."""
        rows = located(catches).reset_index(drop=True)
        if treatments is not None and "inferred" in treatments:
            treatments = treatments[~treatments["inferred"].astype(bool)]
        projection = Projection.around(rows)
        rows[XY] = projection.of(rows)
        # A catch shows that the bottom was not hard after all.
        misjudged = (rows["habitat"] == BARREN) & (rows["larvae"] > 0)
        rows = rows.assign(
            habitat=rows["habitat"].mask(misjudged, ""),
            barren=(rows["habitat"] == BARREN) & ~misjudged,
            depth_m=rows["depth_m"].astype(float).where(lambda depth: depth >= 0),
            adaptive=rows["adaptive"].astype(bool),
            in_plot=rows["in_plot"].astype(bool),
        )
        return cls(
            rows, projection, treatments, mortality, sample_area_m2 / M2_A_HECTARE
        )._exposed()

    def _exposed(self) -> "Samples":
        rows = self.rows.assign(correction=_corrections(self.rows))
        spared = self.spared(rows["plot"], rows["year"].to_numpy(int), rows["period"] == "post")
        return replace(
            self, rows=rows.assign(exposure=self.sample_ha * spared / rows["correction"])
        )

    def before(self, year: int) -> "Samples":
        earlier = self.rows[self.rows["year"] < year].reset_index(drop=True)
        return replace(self, rows=earlier)._exposed()

    @cached_property
    def initial(self) -> pd.DataFrame:
        return self.rows[~self.rows["adaptive"]]

    @property
    def can_be_fitted(self) -> bool:
        return bool(self.initial["larvae"].any())

    def spared(
        self, plots: pd.Series, year: np.ndarray | int, post: pd.Series | bool
    ) -> np.ndarray:
        """The share of the larvae that treatments have left in each of these plots."""
        if self.treatments is None or self.treatments.empty or plots.empty:
            return np.ones(len(plots))
        year = np.broadcast_to(year, len(plots))
        years = np.arange(year.min() - YEARS_BEFORE_SURVEYS, year.max() + 1)
        position, names = pd.factorize(plots)
        treated = times_treated(self.treatments, years, names)
        return spared_by(treated, years, year, position, np.asarray(post), self.mortality)


def _corrections(rows: pd.DataFrame) -> pd.Series:
    """The larvae that one caught stands for: in its survey, and inside or outside the plots.

    Treatments leave the plots with younger larvae, of which the gear catches more.
    """
    mean = pd.Series(rows["adjusted_catch"].sum() / max(rows["larvae"].sum(), 1) or 1, rows.index)
    for keys in (SURVEY, [*SURVEY, "in_plot"]):
        sums = rows.groupby(keys)[["adjusted_catch", "larvae"]].transform("sum")
        mean = (sums["adjusted_catch"] + _LARVAE_OF_PRIOR * mean) / (
            sums["larvae"] + _LARVAE_OF_PRIOR
        )
    return mean
