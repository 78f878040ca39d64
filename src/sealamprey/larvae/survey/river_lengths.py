"""The lengths of the larvae caught, expanded to all those in the river."""

import pandas as pd

from sealamprey.doubts.reasons import JUDGEMENT
from sealamprey.larvae.survey.gear import (
    SAMPLE,
    SURVEY,
    gear_correction,
    in_order_of_time,
    length_class,
    measured_larvae,
    stratum_samples,
)
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import stacked

COLUMNS = [*SURVEY, "method", "from_mm", "larvae", "caught", *JUDGEMENT]


def river_lengths(
    surveys: pd.DataFrame,
    lengths: pd.DataFrame,
    strata: pd.DataFrame,
    totals: pd.DataFrame,
    correction: str = "st_marys",
) -> pd.DataFrame:
    """Each method's total, shared among the length classes. `surveys` is from `timing`.

    The Commission weighs a larva by its gear correction. `recommended` also weighs it by the
    hectares that its sample stands for, since the plots are sampled far more densely than the rest.
    """
    samples = stratum_samples(surveys).merge(strata, on=STRATUM)
    in_stratum = samples.groupby([*SURVEY, *STRATUM])["sample"].transform("size")
    samples["hectares"] = samples["area_ha"] / in_stratum
    larvae = measured_larvae(lengths).merge(samples[[*SAMPLE, "period", "hectares", "survival"]])
    corrected = gear_correction(larvae["length_mm"], correction) * larvae["survival"]
    larvae["from_mm"] = length_class(larvae["length_mm"])
    weights = {"commission": corrected, "recommended": corrected * larvae["hectares"]}
    parts = []
    for method, weight in weights.items():
        by_class = larvae.assign(weight=weight).groupby([*SURVEY, "from_mm"], as_index=False)
        classes = by_class.agg(weight=("weight", "sum"), caught=("weight", "size"))
        classes["share"] = classes["weight"] / classes.groupby(SURVEY)["weight"].transform("sum")
        own = totals[totals["method"] == method].dropna(subset="estimate")
        classes = classes.merge(own[[*SURVEY, "method", "estimate", *JUDGEMENT]], on=SURVEY)
        parts.append(classes.assign(larvae=classes["share"] * classes["estimate"]))
    table = stacked(parts, COLUMNS)
    return in_order_of_time(table)
