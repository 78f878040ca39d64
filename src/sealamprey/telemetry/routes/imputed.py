"""Shares that allow for the visits that receivers missed."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import qualified
from sealamprey.stats.estimates import VALUES
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections.doubts import DETECTED_ONLY
from sealamprey.telemetry.detections.hidden import NEVER_HEARD, NOT_KNOWN
from sealamprey.telemetry.detections.tracks import Tracking
from sealamprey.telemetry.detections.unheard import completed_tracks
from sealamprey.telemetry.routes import shares
from sealamprey.telemetry.routes.counted import COUNTS, by_method, share_of
from sealamprey.telemetry.routes.ends import RELEASE


def route_shares(tracking: Tracking, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """The four tables of shares, by name."""
    arrivals, network = tracking.arrivals, tracking.network
    of_ends = {"network": network, "hidden": tracking.hidden, "all_released": tracking.all_released}
    methods: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
        "final_sites": partial(shares.final_sites, **of_ends),
        "final_groups": partial(shares.final_groups, **of_ends),
        "site_transitions": partial(shares.transitions, network=network, rng=rng),
        "route_choice": partial(shares.choices, network=network),
    }
    completed = completed_tracks(tracking, substream(rng, "unheard"), outages=False)
    tables = {name: _with_unheard(method, arrivals, completed) for name, method in methods.items()}
    if not tracking.all_released:
        for name in ("final_sites", "final_groups"):
            tables[name] = qualified(tables[name], DETECTED_ONLY)
        at_release = tables["site_transitions"]["site"].isin(arrivals["release_site"])
        tables["site_transitions"] = qualified(
            tables["site_transitions"], DETECTED_ONLY, at_release
        )
    return tables


def with_published(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """The paper's estimates add a fish to every fate, and leave out the fish never heard."""
    ends, moves, forks = (tables[n] for n in ("final_sites", "site_transitions", "route_choice"))
    heard = ends[~ends["site"].isin([NEVER_HEARD, NOT_KNOWN])]
    heard = heard.assign(out_of=heard.groupby(RELEASE)["count"].transform("sum"))
    return tables | {
        "final_sites": by_method(ends, heard, RELEASE),
        "site_transitions": by_method(moves, moves, ["year", "site", "direction"]),
        "route_choice": by_method(forks, forks, ["year", "site"]),
    }


def _with_unheard(
    method: Callable[[pd.DataFrame], pd.DataFrame],
    arrivals: pd.DataFrame,
    completed: Sequence[pd.DataFrame],
) -> pd.DataFrame:
    """The table that `method` makes of the arrivals, with the estimates of the `completed` ones.

    By Rubin's rules, a share is their mean, and their spread adds to its variance. Its interval is
    that of so many fish, all heard, as would give that variance. The counts stay those heard.
    """
    table = method(arrivals)
    if not completed or table.empty:
        return table
    keys = list(table.columns[: table.columns.get_loc("estimate")])
    each = pd.concat(method(tracks).set_index(keys) for tracks in completed).dropna(subset="count")
    counts = each[COUNTS].astype(float).assign(share=each["estimate"], within=each["se"] ** 2)
    counts["count"] = (counts["share"] * counts["out_of"]).fillna(0)
    by_row = counts.groupby(keys)
    mean, between = by_row.mean(), by_row["share"].var().fillna(0) * (1 + 1 / len(completed))
    worth = mean["within"] / (mean["within"] + between)
    pooled = pd.DataFrame(share_of(mean["count"] * worth, mean["out_of"] * worth), mean.index)
    pooled = table[keys].join(pooled, on=keys)
    counted = pooled["estimate"].notna() & table["estimate"].notna()
    table.loc[counted, VALUES] = pooled.loc[counted, VALUES]
    return table
