"""What is known of each fish besides its detections: its release, its capture and its tag."""

import pandas as pd

from sealamprey.telemetry.detections.events import to_times
from sealamprey.telemetry.detections.network import Network

#: The export's columns, and those of `tagged_fish` that they stand in for.
EXPORTED = {
    "release_location": "release_site",
    "utc_release_date_time": "released",
    "glatos_caught_date": "caught",
}
_DAY = pd.Timedelta(days=1)


def acoustic(tagged: pd.DataFrame) -> pd.DataFrame:
    return tagged[tagged["tag_kind"] != "cwt"] if "tag_kind" in tagged else tagged


def end_of(times: pd.Series, zone: str = "UTC") -> pd.Series:
    """A date without its time of day, which was read as midnight, lasts until the next."""
    local = times.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
    date_alone = (times == times.dt.normalize()) | (local == local.dt.normalize())
    return times.mask(date_alone, times + _DAY)


def fish_records(events: pd.DataFrame, tagged: pd.DataFrame | None) -> pd.DataFrame:
    """By fish, as text: from `tagged_fish`, or else from the export."""
    columns = ["release_site", "released", "trap_site", "caught", "caught_until"]
    exported = events.drop_duplicates("animal_id").rename(columns=EXPORTED)
    listed = [table.set_index("animal_id") for table in (tagged, exported) if table is not None]
    both = pd.concat([table.reindex(columns=columns).astype(object) for table in listed])
    return both.replace("", None).groupby(level=0).first().fillna("").astype(str)


def lifetimes(
    exported: pd.DataFrame, tagged: pd.DataFrame | None, tag_life_days: float | None, zone: str
) -> pd.DataFrame:
    """By fish, the times between which a detection can be its own: released, caught, tag_ends."""
    fish = fish_records(exported, tagged)
    days = pd.Series(tag_life_days, fish.index, float)
    if tagged is not None:
        days = tagged.set_index("animal_id")["tag_life_days"].reindex(fish.index).fillna(days)
    released = to_times(fish["released"])
    life = pd.to_timedelta((86_400 * days.clip(upper=36_500)).round(), unit="s")
    return pd.DataFrame(
        {
            "released": released,
            "caught": to_times(fish["caught_until"]).fillna(end_of(to_times(fish["caught"]), zone)),
            "tag_ends": (end_of(released, zone) + life).astype("datetime64[us]"),
        }
    )


def fish_of(events: pd.DataFrame, tagged: pd.DataFrame | None, network: Network) -> pd.DataFrame:
    """The study's acoustic fish: those `listed` in `tagged_fish`, and others that were heard.

    A release site or a trap that the network lacks is empty, but the fish is still `taken`.
    """
    tagged = None if tagged is None else acoustic(tagged)
    fish = fish_records(events, tagged)
    listed = fish.index.isin([] if tagged is None else tagged["animal_id"])
    release_site = fish["release_site"].map(network.site_of).fillna("").astype(str)
    at_sites = events["animal_id"][(events["event"] > 0) & events["site"].isin(network.site_of)]
    fish = fish.assign(
        release_site=release_site,
        trap_site=fish["trap_site"].where(fish["trap_site"].isin(network.having("trap")), ""),
        released=to_times(fish["released"]),
        caught=to_times(fish["caught"]),
        taken=(fish["trap_site"] != "") | (fish["caught"] != ""),
        listed=listed,
    )
    return fish[listed | fish.index.isin(at_sites) | (release_site != "")]
