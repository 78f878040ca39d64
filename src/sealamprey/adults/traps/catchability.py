"""The recommended catchability of each gear, from the catches of single streams and years.

log catch = a level + slope · log area + the year's effects + the stream's own effects
            + the gear's effect + that gear's own effect in that stream

Equation 1 compares the gears' mean CPEs, so it takes whatever sets a gear's streams apart for the
gear's doing, and counts each year as new evidence of it. Here a stream's effect lasts, so a gear
is known only as well as its streams allow, and best where it shared a stream with another gear.
"""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.traps.run_model import (
    DRIFTING,
    FIXED_SDS,
    HALF_A_FISH,
    LASTING,
    TYPICAL_SLOPE,
    YEARLY,
)
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import doubts_of, qualified
from sealamprey.stats.estimates import estimates_table, from_log, log_sd, with_interval_faults
from sealamprey.stats.mixed_model import Effect, MixedModel

#: The medians of the SDs' priors are the run model's, with those of run and trap added together.
EFFECTS = (
    Effect("catch", LASTING, typical_sd=0.7),
    Effect("catch", DRIFTING, typical_sd=0.3),
    Effect("catch", YEARLY, typical_sd=0.4),
    Effect("catch", DRIFTING, typical_sd=0.3, shared=True),
    Effect("catch", YEARLY, typical_sd=0.25, shared=True),
)
#: The prior's median SD of a gear's advantage among streams. A judgement, which several streams
#: with two gears overrule. At 0.2 the intervals were too wide in simulated lakes.
SITE_SD = 0.1
#: The prior SD of a gear's log catchability. It is weak: a factor of 400 either way at two SDs.
GEAR_SD = 3.0
_EXTRAS = ["streams", "shared_streams", "reference"]


def recommended_catchability(seasons: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """From the `season_cpe`. The `published` table names the reference gear, and the gears that
    shared years link to it.
    """
    rows = []
    for lake, gears in published.groupby("lake"):
        linked = gears[gears["estimate"].notna()]
        of_lake = seasons[seasons["lake"] == lake]
        others = linked.loc[~linked["reference"], "gear"].tolist()
        fitted = _fit(of_lake[of_lake["gear"].isin(linked["gear"])], others) if others else {}
        for gear in gears.itertuples():
            own = of_lake[of_lake["gear"] == gear.gear]
            streams = set(own["stream"])
            shared = streams & set(of_lake.loc[of_lake["gear"] != gear.gear, "stream"])
            row = {"lake": lake, "gear": gear.gear, "reference": gear.reference}
            row |= {"streams": len(streams), "shared_streams": len(shared)}
            if gear.reference:
                rows.append(row | {"estimate": 1, "se": 0, "lower": 1, "upper": 1})
            elif gear.gear in fitted:
                doubt = inherited(doubts_of(own), own["stake"] / len(own))["status"]
                rows.append(row | fitted[gear.gear] | {"status": doubt})
            else:
                rows.append(row | {"status": gear.status})
    return with_interval_faults(estimates_table(rows, ["lake", "gear"], _EXTRAS))


def with_confounding(published: pd.DataFrame, seasons: pd.DataFrame) -> pd.DataFrame:
    """Marks each gear that equation 1 compared with a gear in other streams."""
    by_year = seasons.groupby(["lake", "year"])
    own_streams = seasons.groupby(["lake", "year", "gear"])["stream"].transform("nunique")
    apart = seasons[own_streams < by_year["stream"].transform("nunique")]
    compared_apart = seasons.merge(apart[["lake", "year"]].drop_duplicates())
    gears = published.set_index(["lake", "gear"]).index
    confounded = gears.isin(compared_apart.set_index(["lake", "gear"]).index)
    compared = published["estimate"].notna() & ~published["reference"].astype(bool)
    return qualified(published, "other_streams", confounded & compared)


def by_method(published: pd.DataFrame, recommended: pd.DataFrame) -> pd.DataFrame:
    """The table `gear_catchability`."""
    gear = ["lake", "gear"]
    both = [
        published.merge(recommended[[*gear, "streams", "shared_streams"]]).assign(
            method="published"
        ),
        recommended.merge(published[[*gear, "years"]]).assign(method="recommended"),
    ]
    extras = ["years", "reference", "streams", "shared_streams"]
    table = estimates_table(pd.concat(both), [*gear, "method"], extras)
    return table.sort_values([*gear, "method"], ignore_index=True)


def with_gear_error(
    index: pd.DataFrame, by_gear: pd.DataFrame, published: pd.DataFrame, recommended: pd.DataFrame
) -> pd.DataFrame:
    """The CPE index, with the SD of the log error that each year has from its gears' catchability.

    That is the published one's distance from the recommended one, and the latter's own error.
    """
    both = published.merge(recommended, on=["lake", "gear"], suffixes=("_published", ""))
    apart = np.log(both["estimate_published"] / both["estimate"])
    errors = both[["lake", "gear"]].assign(error=np.hypot(apart, both["se"] / both["estimate"]))
    cells = by_gear.merge(errors).dropna(subset="error")
    sums = cells.assign(error=cells["error"] * cells["traps"]).groupby(["lake", "year"])
    mean = sums["error"].sum() / sums["traps"].sum()
    return index.join(mean.rename("gear_error").astype(float), on=["lake", "year"])


def _fit(seasons: pd.DataFrame, gears: list[str]) -> dict[str, dict[str, Any]]:
    """The catchability of each of these gears, as a multiple of the one that they leave out."""
    # A recapture is no sign of a better trap, and gears differ in whether their crews mark.
    whole_catch = seasons["caught"] + seasons["filled"] + HALF_A_FISH
    catch = (whole_catch * (1 - seasons["recaptured_share"])).clip(lower=HALF_A_FISH)
    log_area = np.log(seasons["watershed_km2"]) - np.log(seasons["watershed_km2"]).mean()
    columns = [f"gear_{number}" for number in range(len(gears))]
    observed = seasons[["year"]].assign(
        group=seasons["stream"],
        catch=1.0,
        log_area=log_area,
        value=np.log(catch) - TYPICAL_SLOPE * log_area,
        noise=1 / catch + log_sd(np.sqrt(seasons["variance"]) / whole_catch) ** 2,
        **{
            name: 1.0 * (seasons["gear"] == gear) for name, gear in zip(columns, gears, strict=True)
        },
    )
    # Two gears in one stream and year share its run, but each has its own luck.
    together = seasons.duplicated(["stream", "year"], keep=False)
    own_luck = [name for name in columns if observed.loc[together, name].any()]
    effects = (
        *EFFECTS,
        *(Effect(name, LASTING, SITE_SD) for name in columns),
        *(Effect(name, YEARLY, SITE_SD) for name in own_luck),
    )
    fixed = {"catch": FIXED_SDS["run"], "log_area": FIXED_SDS["log_area"]}
    model = MixedModel(observed, effects, fixed | dict.fromkeys(columns, GEAR_SD), seasons["year"])

    # Points of no stream, with one gear's column alone: their shared part is that gear's effect.
    wanted = pd.DataFrame(np.eye(len(gears)), columns=columns)
    wanted = wanted.assign(group=np.nan, year=seasons["year"].min())
    best, *with_other_sds = model.predict(wanted, [model.log_sds, *model.nearby_log_sds()])
    from_uncertain_sds = sum((other.mean - best.mean) ** 2 for other in with_other_sds)
    variance = np.vecdot(best.loadings, best.loadings) + from_uncertain_sds
    return pd.DataFrame(from_log(best.mean, np.sqrt(variance)), gears).to_dict("index")
