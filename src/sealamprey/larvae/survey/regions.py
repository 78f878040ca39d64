"""Effort, catch and density in each region, and the factors that expand the upper river."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey import coverage
from sealamprey.larvae.survey.density import gamma_interval, one_more_larva
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, in_order_of_time, stratum_samples
from sealamprey.larvae.survey.strata import STRATUM, surveyed_total
from sealamprey.stats.estimates import estimates_table, stacked

ST_MARYS_REGIONS = {
    "1": "North Channel",
    "2": "Turning Basin",
    "3": "Lake Nicolet",
    "4": "Neebish Channels",
    "5": "Locks",
}
FACTOR_COLUMNS = [
    *SURVEY,
    *("whole_density", "whole_se", "upper_density", "upper_se", "factor", "se_factor"),
    *("mean_factor", "mean_se_factor", "whole_to_upper", "status"),
]


def region_density(
    catches: pd.DataFrame,
    sample_area_m2: float = 2.44,
    cells: pd.DataFrame | None = None,
    names: dict[str, str] | None = None,
) -> pd.DataFrame:
    """Larvae a hectare in and out of each region's plots. One sample's se is its own density.

    `cells` are the survey's `stratum_totals`, with `targeted`.
    """
    keys, per_hectare = [*SURVEY, *STRATUM], M2_A_HECTARE / sample_area_m2
    used = stratum_samples(catches)
    table = (
        used.assign(density=used["adjusted_catch"] * per_hectare)
        .groupby(keys, as_index=False)
        .agg(
            estimate=("density", "mean"),
            se=("density", "sem"),
            samples=("density", "size"),
            larvae=("larvae", "sum"),
        )
    )
    table["se"] = table["se"].fillna(table["estimate"])
    # Samples that agree, as two with one larva each do, still vary as Poisson counts.
    table["se"] = np.fmax(table["se"], table["estimate"] / np.sqrt(table["larvae"].clip(lower=1)))
    one_more = one_more_larva(table, per_hectare)
    table["lower"], table["upper"] = gamma_interval(table["estimate"], table["se"], one_more)
    table["region_name"] = (
        table["region"].map(lambda region: (names or {}).get(region, "")).astype(str)
    )
    table = estimates_table(table, keys, ["region_name", "samples", "larvae"])
    if cells is None:
        return table
    chosen = cells.loc[cells["targeted"], keys].itertuples(index=False, name=None)
    return qualified(table, "targeted_survey", table.set_index(keys).index.isin(list(chosen)))


def expansion_factors(
    cells: pd.DataFrame, strata: pd.DataFrame, upper_regions: list[str], sample_area_m2: float
) -> pd.DataFrame:
    """For each survey of the whole river, the Commission's factors: whole river / upper river, of
    the mean density and of its standard error. The means are over the sound surveys so far.
    """
    rows = []
    for (year, period), own in cells.groupby(SURVEY):
        of_upper = own[own["region"].isin(upper_regions)]
        if len(own) < len(strata) or len(of_upper) in (0, len(own)):
            continue
        whole, upper = surveyed_total(own), surveyed_total(of_upper)
        row = {
            "year": year,
            "period": period,
            "whole_density": whole.estimate / whole.area_ha,
            "whole_se": whole.se / whole.area_ha,
            "upper_density": upper.estimate / upper.area_ha,
            "upper_se": upper.se / upper.area_ha,
            "status": upper.status,
        }
        if upper.estimate and upper.se:
            row |= {
                "factor": row["whole_density"] / row["upper_density"],
                "se_factor": row["whole_se"] / row["upper_se"],
                "whole_to_upper": whole.estimate / upper.estimate,
                "status": coverage.doubt_about(own, sample_area_m2),
            }
        rows.append(row)
    table = stacked([pd.DataFrame(rows)], FACTOR_COLUMNS)
    table = in_order_of_time(table)
    sound = table[["factor", "se_factor"]].astype(float).where(table["status"] == OK)
    means = sound.expanding().mean()
    return table.assign(mean_factor=means["factor"], mean_se_factor=means["se_factor"])
