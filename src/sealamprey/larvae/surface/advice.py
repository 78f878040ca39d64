"""Next year's survey: its sites, and what they would gain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.surface import trials
from sealamprey.larvae.surface.allocation import (
    SITE_COLUMNS,
    Prospect,
    allocate,
    sites,
)
from sealamprey.larvae.survey.gear import SURVEY, initial_samples
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import estimates_table, stacked

#: A region was part of the last survey if it had this share of its samples. A judgement.
_STRAY_SHARE = 0.01


@dataclass(frozen=True)
class Advice:
    sites: pd.DataFrame
    comparison: pd.DataFrame
    cautions: list[str]


def advise(
    outlook: pd.DataFrame,
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    rng: np.random.Generator,
    samples: int | None = None,
    regions: Sequence[str] | None = None,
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

    prospect, wanted = Prospect(places), samples or len(survey)
    usual = trials.last_survey(prospect, survey, wanted)
    chosen = sites(prospect, allocate(prospect, wanted, usual), rng)
    if len(chosen) < wanted:
        cautions.append(
            f"Only {len(chosen):,} of the {wanted:,} sites could be placed, since each must be a "
            "place that was sampled before."
        )
    placed = chosen.groupby(STRATUM).size().reindex(prospect.strata.index, fill_value=0)
    return Advice(chosen, trials.compare(prospect, placed, survey, rng), cautions)
