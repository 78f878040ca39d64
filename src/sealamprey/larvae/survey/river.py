"""Larvae in the whole river, from a stratified survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.larvae.survey.strata import Total, stratum_totals, surveyed_total
from sealamprey.larvae.survey.unsurveyed import stratum_model, with_unsurveyed
from sealamprey.stats.estimates import OK, estimates_table


@dataclass(frozen=True)
class Commission:
    """How the Commission expands a survey of the upper river, and works back from a treatment.

    The defaults are its present values. Its records of earlier years used other factors.
    """

    upper_regions: Sequence[str] = ("1", "2", "5")
    upper_factor: float = 0.560773
    upper_se_factor: float = 0.492926
    assumed_kill: float = 0.75


def river_abundance(
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    treatments: pd.DataFrame | None = None,
    sample_area_m2: float = 2.44,
    commission: Commission = Commission(),
) -> pd.DataFrame:
    """The total over the strata sampled, and two ways to take it to the whole river.

    With `treatments` (year, plot), a treated year without a survey before its treatment also gets
    the Commission's figure for that time.
    """
    cells = stratum_totals(catches, strata, sample_area_m2)
    rows = list(_survey_rows(cells, strata, sample_area_m2, commission))
    if treatments is not None:
        years = set(treatments["year"]) - set(cells.loc[cells["period"] == "pre", "year"])
        after = catches[catches["year"].isin(years)]
        before = _before_treatment(after, treatments, commission.assumed_kill)
        for year, own in stratum_totals(before, strata, sample_area_m2).groupby("year"):
            total = _commission_total(own, strata, commission)
            if total.status == OK:
                total = replace(total, status="assumed_kill")
            rows.append({"year": year, "period": "pre", "method": "commission"} | total.row())
    table = estimates_table(rows, [*SURVEY, "method"], ["samples", "area_ha"])
    table = table.astype({"samples": "Int64"})
    return table.sort_values(SURVEY, ascending=[True, False], kind="stable", ignore_index=True)


def _survey_rows(
    cells: pd.DataFrame, strata: pd.DataFrame, sample_area_m2: float, commission: Commission
) -> Iterator[dict[str, Any]]:
    """Each survey by each method."""
    if cells.empty:
        return
    model = stratum_model(cells, strata, sample_area_m2)
    for (year, period), own in cells.groupby(SURVEY):
        surveyed = surveyed_total(own)
        recommended = with_unsurveyed(model, surveyed, own)
        if len(model.strata) < len(strata):
            recommended = replace(recommended, status="strata_never_sampled")
        totals = {
            "surveyed": surveyed,
            "commission": _commission_total(own, strata, commission),
            "recommended": recommended,
        }
        for method, total in totals.items():
            yield {"year": year, "period": period, "method": method} | total.row()


def _commission_total(cells: pd.DataFrame, strata: pd.DataFrame, commission: Commission) -> Total:
    """The total of a survey of the whole river, or that of the upper river times its factor."""
    surveyed, regions = surveyed_total(cells), set(cells["region"])
    regions_complete = len(cells) >= strata["region"].isin(regions).sum()
    if regions_complete and regions == set(strata["region"]):
        return surveyed
    if regions_complete and regions == set(commission.upper_regions):
        return replace(
            surveyed,
            estimate=surveyed.estimate * commission.upper_factor,
            se=surveyed.se * commission.upper_se_factor,
        )
    return Total(status="partial_survey")


def _before_treatment(catches: pd.DataFrame, treatments: pd.DataFrame, kill: float) -> pd.DataFrame:
    """Each catch / (1 − kill)^(times that its plot was treated that year)."""
    times = treatments.groupby(["year", "plot"]).size().rename("times")
    catches = catches.join(times, on=["year", "plot"])
    survival = (1 - kill) ** catches["times"].fillna(0)
    return catches.assign(adjusted_catch=catches["adjusted_catch"] / survival)
