"""Checks of the telemetry tables, alone and against each other."""

from collections.abc import Mapping
from typing import Any

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header, fold_name
from sealamprey.telemetry.detections.network import Network, split_names
from sealamprey.telemetry.passage.histories import Channels
from sealamprey.telemetry.traps.release_groups import TRAPS


def check_telemetry(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    sites = tables.get("sites")
    if sites:
        _loops(sites)
        _arrays(sites)
    if (histories := tables.get("encounter_histories")) and (not sites or sites.whole):
        _histories(histories, Channels.of(sites.frame if sites else None))
    if groups := tables.get("release_groups"):
        _release_groups(groups)
    if fish := tables.get("tagged_fish"):
        early = (fish["caught"] != "") & (fish["caught"].str[:10] < fish["released"].str[:10])
        fish.error(early, "caught", "caught before its release", "Correct one of the two.")
    if receivers := tables.get("receivers"):
        early = (receivers["recovered"] != "") & (
            receivers["recovered"].str[:10] < receivers["deployed"].str[:10]
        )
        receivers.error(early, "recovered", "recovered before it was deployed", "Correct one.")
    network = Network.of(sites.frame) if sites and sites.whole and len(sites.frame) else None
    if network:
        _known_sites(tables, network)
    if network and fish:
        above = fish["release_site"].isin(network.above_any(set(fish["release_site"])))
        message = "released above another release site, so it counts in routes but not in passage"
        fish.warn(above, "release_site", message, "Give each release site a study of its own.")
    if seasons := tables.get("trap_seasons"):
        of_sites = network.having("trap") if network and not groups else []
        _known_traps(seasons, of_sites or TRAPS)


def join_tags(fish: Rows) -> None:
    """A tag with sensors has a row for each of its codes. They are one fish with one release."""
    if fish.frame.empty:
        return
    same = fish.frame.groupby(["animal_id", "release_site", "released"], sort=False).ngroup()
    further = same.duplicated() & ~fish.frame.duplicated(["animal_id", "transmitter"])
    further &= fish["transmitter"] != ""
    if not further.any():
        return
    joined = same.isin(same[further])
    tags = fish["transmitter"][joined].groupby(same)
    fish.frame.loc[joined, "transmitter"] = tags.transform(
        lambda own: "; ".join(sorted(set(own) - {""}))
    )
    for name in ("trap_site", "caught", "caught_until"):  # Often written on one of the rows alone.
        given = fish[name].replace("", None).groupby(same).transform("first").fillna("")
        fish.frame[name] = fish[name].where((fish[name] != "") | ~joined, given).astype(str)
    agree = further & fish.frame.duplicated(["animal_id", "trap_site", "caught"])
    fish.frame.loc[joined, "tag_life_days"] = fish["tag_life_days"].groupby(same).transform("max")
    fish.merged += int(agree.sum())
    fish.drop(agree)


def _arrays(sites: Rows) -> None:
    """An array is part of one site."""
    arrays = sites["arrays"].map(split_names).explode().dropna().map(fold_name)
    owners = sites["site"][arrays.index]
    shared = owners.groupby(arrays.to_numpy()).transform("nunique") > 1
    of_sites = {fold_name(name): name for name in {*sites["site"], *sites["downstream"]}}
    # A site that lists no arrays is the array of its own name.
    named = arrays.map(of_sites)
    shared |= named.notna() & (named != owners) & ~named.isin(owners)
    sites.error(
        sites.frame.index.isin(shared.index[shared]),
        "arrays",
        "one of these arrays belongs to another site too",
        "List each array under one site, and give it no row of its own.",
    )


def _known_traps(seasons: Rows, traps: list[str]) -> None:
    spelled = seasons["trap"].map(fold_header).map({fold_header(trap): trap for trap in traps})
    remedy = f"Write {' or '.join(traps[:10])}."
    seasons.error(spelled.isna(), "trap", "the study has no such trap", remedy)
    seasons.frame["trap"] = spelled.fillna(seasons["trap"]).astype(str)
    twice = seasons.frame.duplicated(["year", "trap"])
    seasons.error(twice, "trap", "another row has this year and trap", "Keep one of them.")


def _loops(sites: Rows) -> None:
    looped = ~sites["site"].isin(Network.of(sites.frame).depth)
    message = "going downstream from this site leads in a circle"
    sites.refuse(looped, "downstream", message, "Give each site only the neighbours below it.")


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
    for trap in TRAPS:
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
