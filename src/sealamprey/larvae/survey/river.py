"""Larvae in the whole river, from a stratified survey."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey import coverage, timing
from sealamprey.larvae.survey.boats import years_with_a_low_boat
from sealamprey.larvae.survey.gear import SURVEY, as_the_commission_counts
from sealamprey.larvae.survey.record import with_record
from sealamprey.larvae.survey.strata import Total, stratum_totals, surveyed_total
from sealamprey.larvae.survey.unsurveyed import StratumModel, stratum_model, with_unsurveyed
from sealamprey.stats.estimates import estimates_table, imprecise

METHODS = ["surveyed", "commission", "recommended"]
COMMISSION_Z = 1.96
#: Of a stratum's total that is scaled from chosen plots, beyond its samples' own. A judgement.
CHOSEN_CV = 0.3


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
    plots: pd.DataFrame | None = None,
    history: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The total over the strata sampled, and two ways to take it to the whole river.

    With `treatments` (year, plot), a treated year with one survey also gets the Commission's figure
    for the period that it did not see. With `plots`, a survey that went to a few chosen ones is
    recognized. With `history`, the figures that the Commission published stand.
    """
    surveys = timing.joined(catches, treatments, commission.assumed_kill)
    cells = coverage.survey_cells(surveys, strata, sample_area_m2, plots)
    assumed = timing.surveys_with_assumed_kill(surveys)
    counted = as_the_commission_counts(catches)
    theirs = timing.joined(counted, treatments, commission.assumed_kill)
    theirs = stratum_totals(theirs, strata, sample_area_m2)
    rows = list(_survey_rows(cells, theirs, strata, sample_area_m2, commission))
    unseen = timing.unseen_period(counted, treatments, commission.assumed_kill)
    for (year, period), own in stratum_totals(unseen, strata, sample_area_m2).groupby(SURVEY):
        total = _commission_total(own, strata, commission)
        total = total.with_doubt(coverage.doubt_about(cells[cells["year"] == year], sample_area_m2))
        total = total.with_doubt("assumed_kill")
        rows.append(_row(year, period, "commission", total, own))
    table = estimates_table(rows, [*SURVEY, "method"], ["samples", "area_ha"])
    faults = {
        "assumed_kill": table.set_index(SURVEY).index.isin(list(assumed)),
        "low_boat": table["year"].isin(years_with_a_low_boat(catches)),
        "imprecise": (table["method"] == "recommended") & imprecise(table),
    }
    table = with_record(qualified(table, applying(faults), table["estimate"] > 0), history)
    table = table.astype({"samples": "Int64"})
    order = table.assign(method=table["method"].map(METHODS.index))
    order = order.sort_values([*SURVEY, "method"], ascending=[True, False, True])
    return table.loc[order.index].reset_index(drop=True)


def _row(year: int, period: str, method: str, total: Total, cells: pd.DataFrame) -> dict[str, Any]:
    """The Commission's interval is ± 1.96 SD. As in its record, it stops at the catch."""
    row = {"year": year, "period": period, "method": method} | total.row()
    if method == "commission":
        caught = min(cells["larvae"].sum(), total.estimate)
        margin = COMMISSION_Z * total.se
        row |= {
            "lower": np.maximum(total.estimate - margin, caught),
            "upper": total.estimate + margin,
        }
    return row


def _survey_rows(
    cells: pd.DataFrame,
    theirs: pd.DataFrame,
    strata: pd.DataFrame,
    sample_area_m2: float,
    commission: Commission,
) -> Iterator[dict[str, Any]]:
    """Each survey by each method. `theirs` are the same cells, as the Commission counts."""
    if cells.empty:
        return
    at_random = cells[~cells["targeted"]]
    model = stratum_model(at_random if len(at_random) else cells, strata, sample_area_m2)
    for (year, period), own in cells.groupby(SURVEY):
        listed = theirs[(theirs["year"] == year) & (theirs["period"] == period)]
        totals = {
            "surveyed": surveyed_total(own),
            "commission": _commission_total(listed, strata, commission),
            "recommended": _recommended_total(own, model, strata, sample_area_m2),
        }
        doubt = coverage.doubt_about(own, sample_area_m2)
        for method, total in totals.items():
            yield _row(year, period, method, total.with_doubt(doubt), listed)


def _recommended_total(
    cells: pd.DataFrame, model: StratumModel, strata: pd.DataFrame, sample_area_m2: float
) -> Total:
    """Chosen plots are scaled to their stratum by their usual catch. A stratum without a catch is
    not known to be empty, so it gets the variance of one larva.
    """
    scaled = cells["total"] / cells["leaning"]
    from_scaling = (CHOSEN_CV * scaled * cells["targeted"]) ** 2
    cells = cells.assign(
        total=scaled, variance=cells["variance"] / cells["leaning"] ** 2 + from_scaling
    )
    total = with_unsurveyed(model, surveyed_total(cells), cells)
    if not total.estimate:
        return total
    unseen = coverage.one_larva_in_empty_strata(cells, sample_area_m2)
    total = replace(total, unseen_se=np.sqrt(unseen @ unseen))
    return total.with_doubt("strata_never_sampled" if len(model.strata) < len(strata) else OK)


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
