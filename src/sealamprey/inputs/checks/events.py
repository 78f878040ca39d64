"""Checks of the detections, once they are events, against the study's other tables."""

import difflib
from collections.abc import Iterable, Mapping

import pandas as pd

from sealamprey.adults.keys import among
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows
from sealamprey.telemetry.detections.events import OTHER_TAG, to_seconds
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.outages import Outages

_MOST_LISTED = 1000


def check_events(
    checked: Mapping[str, pd.DataFrame], tables: Mapping[str, Rows], problems: Problems
) -> None:
    events = checked["detections"]
    events = events[events["set_aside"] != OTHER_TAG]
    if (fish := tables.get("tagged_fish")) and fish.whole:
        message = "this is not in the tagged_fish table, and counts in all results as it is"
        _unlisted(problems, "animal_id", events["animal_id"], set(fish["animal_id"]), message)
    if not ((sites := tables.get("sites")) and sites.whole):
        return
    network = Network.of(checked["sites"])
    message = "this is not in the sites table, and counts in no route or history"
    _unlisted(problems, "glatos_array", events["site"], set(network.site_of), message)
    _silent_arrays(sites, network, set(events["site"]), checked.get("receivers"))
    if (receivers := tables.get("receivers")) and receivers.whole:
        _deployments(events, network, checked["receivers"], receivers, problems)


def _unlisted(
    problems: Problems, column: str, names: pd.Series, known: set[str], message: str
) -> None:
    unheard = sorted(known - set(names))[:_MOST_LISTED] if column == "glatos_array" else []
    for name in sorted(set(names) - known)[:_MOST_LISTED]:
        near = difflib.get_close_matches(name, unheard, n=1, cutoff=0.8)
        problems.add(
            "warning",
            "detections",
            message,
            column=column,
            value=name,
            detail=f"the table has {near[0]}" if near else "",
            remedy="Add it there, or correct its name. A correction can also exclude it.",
        )


def _silent_arrays(
    sites: Rows, network: Network, heard: set[str], receivers: pd.DataFrame | None
) -> None:
    """An array that a site lists, and that no other table has, may be misspelled."""
    known = heard | set([] if receivers is None else receivers["glatos_array"])
    silent = {site: array for array, site in network.site_of.items() if array not in {*known, site}}
    sites.warn(
        sites["site"].isin(list(silent)) & (sites["arrays"] != ""),
        "arrays",
        "one of these arrays has no detection",
        "Do nothing if no fish came to it. Otherwise correct its name, and put ; between names.",
        detail=sites["site"].map(silent),
    )


def _deployments(
    events: pd.DataFrame,
    network: Network,
    checked: pd.DataFrame,
    receivers: Rows,
    problems: Problems,
) -> None:
    def warn(names: Iterable[str], message: str, remedy: str) -> None:
        for name in sorted(names):
            about = {"column": "glatos_array", "value": name, "remedy": remedy}
            problems.add("warning", "receivers", message, **about)

    sites = checked["glatos_array"].map(network.site_of)
    listening = {*network.having("receiver"), *network.having("above_dam")}
    warn(
        listening - set(sites),
        "this site has no deployment, so it is taken to have listened all the time",
        "Add its receivers, or list its arrays in the sites table.",
    )
    true = events[events["event"] > 0]
    heard = true.assign(
        site=true["site"].map(network.site_of),
        first=to_seconds(true["first"]),
        last=to_seconds(true["last"]),
    ).dropna(subset="site")
    outages = Outages.of(checked, network, heard)
    warn(
        (
            str(site)
            for site, own in heard.groupby("site")
            if outages.throughout(str(site), own["first"], own["last"]).any()
        ),
        "this site heard fish while none of its receivers was deployed; those detections count",
        "Add the missing deployment. If the receiver was on land, exclude the detections.",
    )
    receivers.warn(
        among(receivers.frame, checked[outages.lost], ["receiver_sn", "deployed"]),
        "receiver_sn",
        "the receiver was not recovered and has no detection of its own, so it counts as lost",
        "If its data are in the detections, give the time of its last download as its recovery.",
    )
