"""Next year's survey: its sites, and what they would gain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.surface import trials
from sealamprey.larvae.surface.allocation import (
    SITE_COLUMNS,
    Allocation,
    Prospect,
    allocate,
    share_to_spare,
    sites,
)
from sealamprey.larvae.survey.gear import SURVEY, initial_samples
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import estimates_table, stacked

#: A region was part of the last survey if it had this share of its samples. A judgement.
_STRAY_SHARE = 0.01
FOR_PLAN = (
    "Some advised sites are added for the plan. Mark their samples in the column for_plan, or the "
    "stratified totals of that survey will run high."
)


@dataclass(frozen=True)
class Advice:
    sites: pd.DataFrame
    comparison: pd.DataFrame
    cautions: list[str]


def advise(
    outlook: pd.DataFrame,
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    plots: pd.DataFrame | None,
    treated_ha: float,
    rng: np.random.Generator,
    samples: int | None = None,
    regions: Sequence[str] | None = None,
    plan_share: float | None = None,
) -> Advice:
    """By default, as many samples as the latest year's largest survey had, in its regions."""
    nothing = stacked([], SITE_COLUMNS), estimates_table([], trials.KEYS, trials.EXTRAS)
    if outlook.empty:
        return Advice(*nothing, [])
    latest = initial_samples(catches).loc[lambda rows: rows["year"] == rows["year"].max()]
    survey = max((own for _, own in latest.groupby(SURVEY)), key=len)
    if regions is None:
        shares = survey["region"].value_counts(normalize=True)
        regions = list(shares.index[shares >= _STRAY_SHARE])
    places = outlook.merge(strata[strata["region"].isin(regions)], on=STRATUM)
    cautions = [
        f"Region {region} gets no sites, since it has no stratum with a located sample."
        for region in sorted(set(regions) - set(places["region"]) - {""})
    ]
    if places.empty:
        return Advice(*nothing, cautions)

    plot_ha = pd.Series(dtype=float) if plots is None else plots.set_index("plot")["area_ha"]
    prospect, wanted = Prospect(places, plot_ha, treated_ha), samples or len(survey)
    if plan_share is None:
        plan_share = share_to_spare(
            prospect, wanted, trials.last_survey(prospect, survey, wanted)[0]
        )
    chosen = sites(prospect, allocate(prospect, wanted, plan_share), rng)
    if len(chosen) < wanted:
        cautions.append(
            f"Only {len(chosen):,} of the {wanted:,} sites could be placed, since each must be a "
            "place that was sampled before."
        )
    cautions += [FOR_PLAN] * bool(chosen["for_plan"].any())
    for_total, added = (chosen[chosen["for_plan"] == own] for own in (False, True))
    placed = Allocation(
        for_total.groupby(STRATUM).size().reindex(prospect.strata.index, fill_value=0),
        added.groupby("plot").size().reindex(prospect.plots.index, fill_value=0),
    )
    comparison = trials.compare(prospect, placed, survey, rng)
    return Advice(chosen, comparison, [*cautions, *_losses(comparison)])


def _losses(comparison: pd.DataFrame) -> Iterator[str]:
    """Where the last survey's allocation does clearly better."""
    for quantity, rows in comparison.groupby("quantity"):
        last, advised = rows.itertuples()
        figures = f"{advised.estimate:.1%} against {last.estimate:.1%} with the last survey's"
        if quantity == "total_cv" and advised.lower > last.upper:
            yield f"The advised sites give the total a CV of {figures}. Lower plan_share."
        if quantity == "kill" and advised.upper < last.lower:
            yield f"Of the best kill, the advised sites give {figures}. Raise plan_share."
