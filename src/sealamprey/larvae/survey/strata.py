"""The stratified total of a survey. A stratum is a region's plots, or the rest of that region."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, stratum_samples
from sealamprey.stats.estimates import lognormal

STRATUM = ["region", "in_plot"]


@dataclass(frozen=True)
class Total:
    """The animals in some strata. Whatever is not known is NaN."""

    estimate: float = np.nan
    se: float = np.nan
    samples: float = np.nan
    area_ha: float = np.nan
    status: str = OK
    #: For animals that strata without a catch may hold. It cannot make the total smaller.
    unseen_se: float = 0

    def with_doubt(self, doubt: str) -> "Total":
        """A total of nothing has its own reason."""
        return replace(self, status=joined([self.status, doubt])) if self.estimate > 0 else self

    def row(self) -> dict[str, Any]:
        """For a table of estimates, with a lognormal interval."""
        about = {"status": self.status, "samples": self.samples, "area_ha": self.area_ha}
        lower = lognormal(self.estimate, self.se)["lower"]
        widened = lognormal(self.estimate, np.hypot(self.se, self.unseen_se))
        return widened | {"lower": lower} | about


def stratum_totals(
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    sample_area_m2: float,
    counted: str = "adjusted_catch",
) -> pd.DataFrame:
    """A row, or cell, for each stratum that each survey sampled.

        total = mean catch × the stratum's area / a sample's area

    Its variance is that of a mean, with no finite-population term. A stratum with one sample gets
    the square of its total.
    """
    samples = stratum_samples(catches).merge(strata, on=STRATUM)
    samples["total"] = samples[counted] * samples["area_ha"] * M2_A_HECTARE / sample_area_m2
    cells = samples.groupby([*SURVEY, *STRATUM], as_index=False).agg(
        total=("total", "mean"),
        se=("total", "sem"),
        samples=("total", "size"),
        catch=(counted, "sum"),
        larvae=("larvae", "sum"),
        area_ha=("area_ha", "first"),
    )
    return cells.assign(variance=cells["se"].fillna(cells["total"]) ** 2)


def surveyed_total(cells: pd.DataFrame) -> Total:
    """The sum of one survey's strata, which are sampled independently."""
    total, samples, area_ha = cells["total"].sum(), cells["samples"].sum(), cells["area_ha"].sum()
    if not total:
        return Total(0, samples=samples, area_ha=area_ha, status="no_catch")
    return Total(total, np.sqrt(cells["variance"].sum()), samples, area_ha)
