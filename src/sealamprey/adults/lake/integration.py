"""One series from traps and both kinds of tag: Young (2005), chapter 3, equation 7."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.lake.regression import SMALLEST_CV
from sealamprey.adults.traps.statuses import with_doubts
from sealamprey.stats.estimates import estimates_table, from_log, log_sd
from sealamprey.stats.two_way import common_scale


@dataclass(frozen=True)
class Integration:
    #: By spawning year, on the scale of transformers.
    abundance: pd.DataFrame
    #: What each source is multiplied by to reach that scale.
    constants: pd.DataFrame


def sources(spawners: pd.DataFrame, tags: pd.DataFrame) -> pd.DataFrame:
    """The published lake totals and the tag estimates in one table, by spawning year."""
    trapped = spawners[spawners["method"] == "published"].assign(source="spawner")
    tagged = tags.assign(year=tags["feeding_year"] + 1, source=tags["stage"])
    columns = ["lake", "year", "source", "estimate", "se", "lower", "upper", "status"]
    return pd.concat([trapped[columns], tagged[columns]], ignore_index=True)


def integrate(estimates: pd.DataFrame, reference: str = "transformer") -> Integration:
    """Minimize Σ (ln N − ln constant − ln estimate)² / var(ln estimate) over `sources`."""
    years: list[dict[str, Any]] = []
    constants: list[dict[str, Any]] = []
    for lake, of_lake in estimates.groupby("lake"):
        usable = of_lake[(of_lake["estimate"] > 0) & of_lake["se"].notna()]
        cv = (usable["se"] / usable["estimate"]).clip(lower=SMALLEST_CV)
        observed = usable.assign(log_value=np.log(usable["estimate"]), weight=log_sd(cv) ** -2)
        fit = common_scale(observed, reference)
        unlinked = "no_overlap" if len(fit.levels) else "no_transformer_tags"

        for year in np.unique(of_lake["year"]):
            row = {"lake": lake, "year": year, "sources": int((usable["year"] == year).sum())}
            if year in fit.levels.index:
                value, variance = fit.levels.loc[year]
                years.append(row | from_log(value, np.sqrt(variance)))
            else:
                years.append(row | {"status": unlinked if row["sources"] else "no_estimate"})
        for source in of_lake["source"].unique():
            row = {"lake": lake, "source": source}
            if source in fit.offsets.index:
                value, variance = fit.offsets.loc[source]
                constants.append(row | from_log(-value, np.sqrt(variance)))
            else:
                constants.append(row | {"status": unlinked})
    keys = ["lake", "year"]
    abundance = estimates_table(years, keys, ["sources"])
    return Integration(
        with_doubts(abundance, estimates.reindex(columns=[*keys, "status"]), keys),
        estimates_table(constants, ["lake", "source"]),
    )
