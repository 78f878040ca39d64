"""Checks of the telemetry tables, alone and against each other."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.passage.histories import Channels


def check_telemetry(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    sites = tables.get("sites")
    if sites:
        _loops(sites)
    if (histories := tables.get("encounter_histories")) and (not sites or sites.whole):
        _histories(histories, Channels.of(sites.frame if sites else None))
    if groups := tables.get("release_groups"):
        _release_groups(groups)
    if fish := tables.get("tagged_fish"):
        early = (fish["caught"] != "") & (fish["caught"].str[:10] < fish["released"].str[:10])
        fish.error(early, "caught", "caught before its release", "Correct one of the two.")
    if sites and sites.whole and len(sites.frame):
        _known_sites(tables, Network.of(sites.frame))
        if fish and (channels := Channels.of(sites.frame)).is_tree:
            above = ~fish["release_site"].isin(["", channels.sites[0]])
            message = (
                "released above the lowest site, so the fish counts in routes but not in passage"
            )
            fish.warn(above, "release_site", message, "Give each release site a study of its own.")


def _loops(sites: Rows) -> None:
    looped = ~sites["site"].isin(Network.of(sites.frame).depth)
    message = "going downstream from this site leads in a circle"
    sites.error(looped, "downstream", message, "Give each site only the neighbours below it.")
    sites.drop(looped, faulty=True)


def _histories(histories: Rows, channels: Channels) -> None:
    if not channels.is_tree:
        message = "histories need sites that only fork on the way up from one release site"
        first = ~histories["_source"].duplicated()
        histories.error(first, "history", message, "Put them in a study without this sites table.")
        return
    impossible = histories["history"].map(channels.read).isna()
    ends = [site for site in channels.sites if not channels.network.above(site)]
    whole = " and ".join(channels.written(set(channels.way_to(end))) for end in ends[:5])
    remedy = f"A fish seen at every site has {whole}. Write 0 where it was not seen."
    histories.error(impossible, "history", "no fish could have this history on these sites", remedy)


def _release_groups(groups: Rows) -> None:
    frame = groups.frame
    trapped = frame["recaptured_usm"] + frame["recaptured_ech"]
    acoustic = frame["tag"] != "cwt"
    for column, total, limit in (
        ("recaptured_usm", trapped, "released"),
        ("detected", frame["detected"], "released"),
        ("detected_usm", frame["detected_usm"] + frame["detected_ech"], "detected"),
    ):
        message = f"more were {column.partition('_')[0]} than {limit}".replace(
            "detected than detected", "detected at the two trap sites than anywhere"
        )
        groups.error(total > frame[limit], column, message, "Correct one of the counts.")
    for trap in ("usm", "ech"):
        groups.warn(
            acoustic & (frame[f"recaptured_{trap}"] > frame[f"detected_{trap}"]),
            f"recaptured_{trap}",
            "more were trapped than detected there; the others do not count in local efficiency",
            "Check both counts.",
        )
    unknown = acoustic & frame[["detected", "detected_usm", "detected_ech"]].isna().any(axis=1)
    message = "acoustic tags without their detections count only in the tag effect"
    groups.warn(unknown, "detected", message, "Fill in all three counts, with 0 for none.")


def _known_sites(tables: Mapping[str, Rows], network: Network) -> None:
    for name, column, known, what in (
        ("tagged_fish", "release_site", network.sites.index, "site"),
        ("tagged_fish", "trap_site", network.having("trap"), "site with the role trap"),
        ("river_conditions", "site", network.sites.index, "site"),
    ):
        if rows := tables.get(name):
            unknown = (rows[column] != "") & ~rows[column].isin(known)
            message = f"the sites table has no such {what}, so this is not used"
            rows.warn(unknown, column, message, "Add it there, or correct its name.")


def check_events(events: pd.DataFrame, tables: Mapping[str, Rows], problems: Problems) -> None:
    """The sites and fish of the detections that the other tables do not list."""
    listed = {}
    if (sites := tables.get("sites")) and sites.whole:
        listed["site"] = {*sites["site"], *sites["downstream"]}, "sites", "no route or history"
    if (fish := tables.get("tagged_fish")) and fish.whole:
        listed["animal_id"] = set(fish["animal_id"]), "tagged_fish", "all results as it is"
    for column, (known, table, counts) in listed.items():
        for name in sorted(set(events[column]) - known)[:1000]:
            problems.add(
                "warning",
                "detections",
                f"this is not in the {table} table, and counts in {counts}",
                column={"site": "glatos_array"}.get(column, column),
                value=name,
                remedy="Add it there, or correct its name.",
            )
