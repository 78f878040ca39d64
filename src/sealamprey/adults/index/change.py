"""Which streams moved the index?"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, among
from sealamprey.doubts.reasons import doubts_of, each_joined
from sealamprey.stats.estimates import VALUES, estimates_table, stacked

KEYS = ["lake", "year", "stream"]


def stream_changes(parts: pd.DataFrame, sums: Mapping[int, Mapping[str, Any]]) -> pd.DataFrame:
    """From one lake's recommended contributions, and their sums by year.

    A sum of fills is more than the sum of their medians, so the fills share out the difference.
    """
    year, filled = parts["year"], ~parts["measured"].astype(bool)
    values = parts[VALUES].astype(float)
    index = year.map({year: total["estimate"] for year, total in sums.items()})
    fills = values["estimate"] * filled
    over = index - values["estimate"].groupby(year).transform("sum")
    rows = parts[["stream", "year", "with_year_before"]].assign(
        part=values["estimate"] + (over * fills / fills.groupby(year).transform("sum")).fillna(0),
        se=values["se"],
        down=values["estimate"] - values["lower"],
        up=values["upper"] - values["estimate"],
        filled=filled,
        doubt=doubts_of(parts),
    )
    both = rows.merge(rows.eval("year = year + 1"), on=["stream", "year"], suffixes=("", "_before"))

    def of_difference(now: str, before: str) -> pd.Series:
        """Zou and Donner's (2008) limits of a difference of correlated estimates."""
        one, other = both[now], both[f"{before}_before"]
        return np.sqrt(one**2 + other**2 - 2 * both["with_year_before"] * one * other)

    change = both["part"] - both["part_before"]
    return both[["year", "stream"]].assign(
        estimate=change,
        se=of_difference("se", "se"),
        lower=change - of_difference("down", "up"),
        upper=change + of_difference("up", "down"),
        status=each_joined(both["doubt"], both["doubt_before"]),
        filled=both["filled"] | both["filled_before"],
    )


def change_table(
    of_lakes: Sequence[pd.DataFrame], names: Mapping[tuple[str, str], str]
) -> pd.DataFrame:
    rows = stacked(of_lakes, [*KEYS, *VALUES, "status", "filled"]).sort_values(KEYS)
    rows["name"] = [names.get(key, "") for key in zip(rows["lake"], rows["stream"], strict=True)]
    return estimates_table(rows, KEYS, ["filled", "name"])


def with_treatments(changes: pd.DataFrame, treatments: pd.DataFrame | None) -> pd.DataFrame:
    """A lake's records speak for the years from their first to their last."""
    treated = pd.Series(pd.NA, changes.index, "boolean")
    if treatments is not None and len(changes):
        real = treatments[treatments.reindex(columns=["area_ha"])["area_ha"] != 0]
        before = changes[SEASON].eval("year = year - 1")
        first, last = (
            before["lake"].map(treatments.groupby("lake")["year"].agg(end))
            for end in ("min", "max")
        )
        treated = treated.mask(before["year"].between(first, last), among(before, real))
    return changes.assign(treated=treated)
