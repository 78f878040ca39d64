"""Every detection and every fish, accounted for."""

import pandas as pd

from sealamprey.doubts.reasons import doubts_of, has, joined
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.arrivals import UNLISTED
from sealamprey.telemetry.detections.events import (
    AFTER_CAPTURE,
    BEFORE_RELEASE,
    FALSE,
    OTHER_TAG,
    PAST_TAG_LIFE,
    REASONS,
)
from sealamprey.telemetry.detections.hidden import NEVER_HEARD, NOT_KNOWN, last_sites
from sealamprey.telemetry.detections.tracks import Tracking
from sealamprey.telemetry.detections.visits import JUMP, SAME_PING

#: In the order in which they are applied, each with what it says of the detections.
FILTERS = {
    FALSE: "false",
    OTHER_TAG: "of tags that no fish has",
    BEFORE_RELEASE: "before release",
    AFTER_CAPTURE: "after capture",
    PAST_TAG_LIFE: "past the tag's life",
    UNLISTED: "at arrays that are not in sites",
    SAME_PING: "echoes of another site",
    JUMP: "impossible jumps",
}
USED = "used"
UNLISTED_FISH = (
    "Without tagged_fish for all, some fish count only because they were detected. Those never "
    "heard are missing, so the shares that moved on run high."
)
_MOST_NAMED = 5


def filter_counts(events: pd.DataFrame, tracking: Tracking | None = None) -> pd.DataFrame:
    """What each filter removed, and what was left. Without `tracking`, the first five."""
    removed = events.assign(reason=events["event"].map(REASONS)).dropna(subset="reason")
    names = [name for name in FILTERS if name in REASONS.values()]
    if tracking:
        removed, names = tracking.removed, list(FILTERS)
    left = events.groupby("animal_id")["detections"].sum()
    rows = []
    for name in names:
        own = removed[removed["reason"] == name].groupby("animal_id")["detections"].sum()
        left = left.sub(own, fill_value=0)
        rows.append((name, own.sum(), len(own), (left[own.index] == 0).sum()))
    rows.append((USED, left.sum(), (left > 0).sum(), 0))
    table = pd.DataFrame(rows, columns=["filter", "detections", "fish", "fish_lost"])
    return table.astype(dict.fromkeys(table.columns[1:], int))


def fish_fates(events: pd.DataFrame, tracking: Tracking) -> pd.DataFrame:
    """A row for each fish of the study, heard or not."""
    arrivals, fish = tracking.arrivals, tracking.fish
    by_fish = arrivals.groupby("animal_id")
    detections = events.groupby("animal_id")["detections"].sum().reindex(fish.index, fill_value=0)
    removed = tracking.removed.groupby("animal_id")["detections"].sum()
    last = last_sites(arrivals)
    fate = pd.Series("last_heard", fish.index).mask(last == NEVER_HEARD, "never_heard")
    fate = fate.mask(fish.index.isin(tracking.hidden["animal_id"]), "not_known")
    fate = fate.mask(fish["taken"], "caught").mask(fish["trap_site"] != "", "trapped")
    reached = arrivals[arrivals["kind"] != "release"].drop_duplicates(["animal_id", "site"])
    table = by_fish[["year", "release_site"]].first()
    table = table.assign(
        fate=fate,
        last_site=by_fish["site"].last(),
        sites_reached=reached.groupby("animal_id")["site"].agg("; ".join),
        detections=detections,
        used=detections - removed.reindex(fish.index, fill_value=0),
        status=doubts_of(arrivals).groupby(arrivals["animal_id"]).agg(joined),
    )
    return table.fillna({"sites_reached": ""}).rename_axis("animal_id").reset_index()


def said_of_filters(counts: pd.DataFrame) -> list[str]:
    """One sentence, if anything was removed."""
    by_filter = counts.set_index("filter")
    removed = by_filter.drop(USED).query("detections > 0")
    if removed.empty:
        return []
    parts = [
        f"{row.detections:,} {FILTERS[str(row.Index)]} ({row.fish:,} fish"
        + f", leaving {row.fish_lost:,} with none" * bool(row.fish_lost)
        + ")"
        for row in removed.itertuples()
    ]
    use = "make events" if removed.index.isin(REASONS.values()).all() else "make the tracks"
    used, total = by_filter["detections"][USED], counts["detections"].sum()
    return [f"Of {total:,} detections, {used:,} {use}. Left out: {'; '.join(parts)}."]


def cautions(events: pd.DataFrame, tracking: Tracking) -> list[str]:
    """What was dropped or assumed on the way to the tracks, which a graver status could hide."""
    said = said_of_filters(filter_counts(events, tracking))
    arrivals, hidden = tracking.arrivals, tracking.hidden

    def fish_with(status: str) -> int:
        return int(arrivals["animal_id"][has(arrivals, status)].nunique())

    never = (last_sites(arrivals) == NEVER_HEARD).sum()
    if never:
        said.append(f"Of {len(tracking.fish):,} fish, {never:,} were never heard at any site.")
    if not tracking.all_released:
        said.append(UNLISTED_FISH)
    for pair, fish in sorted(tracking.jumped.items(), key=lambda item: sorted(item[0])):
        one, other = sorted(pair)
        jumps = tracking.doubts[tracking.doubts["problem"] == JUMP]
        dropped = jumps[jumps[["from_site", "to_site"]].isin(pair).all(axis=1)]
        said.append(
            f"{fish:,} fish went between {one} and {other} sooner than the rule for jumps allows, "
            "which is too many to be errors. "
            + (
                "routes.least_travel_s still drops such moves: lower it."
                if len(dropped)
                else "Their moves are kept: check the coordinates and the receivers' clocks."
            )
        )
    echoes = tracking.doubts[tracking.doubts["problem"] == SAME_PING]
    if len(echoes):
        pairs = [" and ".join(sorted(pair)) for pair in echoes[["from_site", "to_site"]].to_numpy()]
        fish_by_pair = echoes.groupby(pd.Series(pairs, echoes.index))["animal_id"].nunique()
        named = fish_by_pair.nlargest(_MOST_NAMED).items()
        said.append(
            "Some sites hear the same pings: "
            + "; ".join(f"{pair} ({fish:,} fish)" for pair, fish in named)
            + ". Where they always do, make them one site with the column arrays of sites."
        )
    if unexplained := tracking.doubts["problem"].isin(["no_way", "several_ways"]).sum():
        said.append(f"The network cannot explain {unexplained:,} moves: see doubtful_moves.")
    if imputed := (arrivals["kind"] == "imputed").sum():
        said.append(
            f"{imputed:,} passes were not heard, and are imputed from the sites beside them."
        )
    if assumed := fish_with(doubts.TRAPS_ASSUMED):
        said.append(
            f"{assumed:,} fish were caught, but in no trap of sites. Each counts in the trap where "
            "it was last heard, and otherwise as not trapped. Give trap_site in tagged_fish."
        )
    if len(hidden):
        unknown = hidden["animal_id"][hidden["site"] == NOT_KNOWN].nunique()
        places = ", ".join(sorted(set(hidden["last_site"]))[:_MOST_NAMED])
        said.append(
            f"{hidden['animal_id'].nunique():,} fish were last known at {places} while a next site "
            "was out of the water, so they do not count as having stopped."
            + f" For {unknown:,}, no other fish shows what they may have done."
            * bool(unknown)
        )
    return said
