"""Which fish and which array a detection belongs to, by the study's other tables too."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.inputs.checks.names import spelled_as
from sealamprey.inputs.detections.exports import tag_of
from sealamprey.inputs.detections.stored import CODES, TABLE, Stored
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.schema import fold_name
from sealamprey.telemetry.detections.events import to_times
from sealamprey.telemetry.detections.fish import end_of
from sealamprey.telemetry.detections.network import split_names

_EARLIEST, _LATEST = pd.Timestamp("1700-01-01"), pd.Timestamp("2250-01-01")
_IN_SPAN = "time >= since AND time < until"
_MODEL = re.compile(r"^.*[- ](?=\d+$)")


@dataclass(frozen=True)
class Known:
    """What the study says besides its detections: two checked tables, and a setting."""

    tagged_fish: pd.DataFrame | None = None
    receivers: pd.DataFrame | None = None
    tag_life_days: float | None = None


@dataclass(frozen=True)
class Names:
    #: The codes of all files, each with its `file` and `code`, and whether its tag is `foreign`.
    codes: pd.DataFrame
    receivers: pd.DataFrame | None


def identify(
    files: Sequence[Stored],
    known: Known,
    respell: Callable[[pd.Series], pd.Series],
    problems: Problems,
) -> Names:
    fish, receivers = known.tagged_fish, known.receivers
    for own in files:
        if fish is not None:
            own.codes["animal_id"] = spelled_as(fish["animal_id"], own.codes["animal_id"])
            _fish_by_tag(own, fish)
        if receivers is not None:
            _array_by_receiver(own, receivers)
    _fish_by_other_rows(files)
    for own in files:
        _report_unnamed(own)

    each = [own.codes.assign(file=n, code=own.codes.index) for n, own in enumerate(files)]
    columns = [*CODES, "unnamed", "file", "code"]
    codes = pd.concat(each or [pd.DataFrame()], ignore_index=True).reindex(columns=columns)
    codes = codes.astype({n: str if TABLE.column(n).is_text else float for n in CODES})
    for name in ("animal_id", "glatos_array"):
        codes[name] = _one_spelling(codes[name], problems)
    listed = pd.Series([] if fish is None else fish["animal_id"], dtype=str)
    codes["foreign"] = _is_unnamed(codes) & ~codes["animal_id"].isin(listed) & (fish is not None)
    codes["glatos_array"] = respell(codes["glatos_array"])
    if receivers is not None:
        arrays = spelled_as(codes["glatos_array"].unique(), receivers["glatos_array"])
        receivers = receivers.assign(glatos_array=respell(arrays))
    return _by_project(codes, receivers, fish, problems)


def _is_unnamed(codes: pd.DataFrame) -> pd.Series:
    """Where the tag still stands for the fish: no correction and no other table has named it."""
    return codes["unnamed"].astype(bool) & (codes["animal_id"] == tag_of(codes))


def tags_listed(fish: pd.DataFrame) -> pd.DataFrame:
    """A row for each tag of each fish."""
    tags = fish.assign(tag=fish["transmitter"].map(split_names)).explode("tag").dropna(subset="tag")
    return tags.assign(tag=tags["tag"].map(_tag_key)).astype({"tag": str})


def _tag_key(tag: str) -> str:
    return re.sub(r"(^|-)0+(?=\d)", r"\1", fold_name(tag))


def _fish_by_tag(own: Stored, fish: pd.DataFrame) -> None:
    """For the fish that `tagged_fish` does not list. A tag serves a fish until it has another."""
    # A fish that is named after its tag may be one of several that carried it.
    by_name = own.codes["animal_id"].isin(fish["animal_id"]) & ~_is_unnamed(own.codes)
    unlisted = own.codes[~by_name]
    # The list may give a tag with its code space, or its id alone.
    keys = pd.concat([tag_of(unlisted), unlisted["transmitter_id"]]).map(_tag_key).astype(str)
    tags = keys.rename("tag").rename_axis("old").reset_index().merge(tags_listed(fish), on="tag")
    tags["since"] = to_times(tags["released"]).fillna(_EARLIEST)
    tags = tags.sort_values(["old", "since", "animal_id"]).drop_duplicates(["old", "since"])
    tags["until"] = tags.groupby("old")["since"].shift(-1).fillna(_LATEST)
    tags["since"] = tags["since"].where(tags["old"].duplicated(), _EARLIEST)
    own.recode(tags[["old", "since", "until", "animal_id"]].assign(unnamed=False), _IN_SPAN)


def _fish_by_other_rows(files: Sequence[Stored]) -> None:
    """A tag that other rows give to one fish alone is that fish's."""
    named = [own.codes[~own.codes["unnamed"]] for own in files]
    if not named:
        return
    pairs = pd.concat(named).assign(tag=tag_of)[["tag", "animal_id"]].drop_duplicates()
    fish_of_tag = pairs.drop_duplicates("tag", keep=False).set_index("tag")["animal_id"]
    for own in files:
        found = tag_of(own.codes).map(fish_of_tag).astype(str).where(_is_unnamed(own.codes))
        own.codes["animal_id"] = found.fillna(own.codes["animal_id"]).astype(str)


def _report_unnamed(own: Stored) -> None:
    if not own.codes["unnamed"].any():
        return
    source = own.source
    if own.layout.name and "animal_id" not in source.headers:
        return  # A VUE export knows only tags.
    rows = own.listed(f"SELECT position, code {own.having(own.codes['unnamed'])}")
    own.report(
        "warning",
        "the row names no fish, so its code space and tag id stand in",
        rows,
        column=source.headers.get("animal_id", "animal_id"),
        detail=("read as " + own.codes["animal_id"][rows["code"]]).to_numpy(),
        remedy="Do nothing if each tag was in one fish. Otherwise list the tags in tagged_fish.",
    )


def serial_of(receivers: pd.Series) -> pd.Series:
    """Without the model that VUE puts before it."""
    return receivers.astype(str).str.replace(_MODEL, "", regex=True).str.lstrip("0")


def deployments(receivers: pd.DataFrame) -> pd.DataFrame:
    """With `serial`, `since` and `until`. A receiver is in one place at a time."""
    rows = receivers.assign(
        serial=serial_of(receivers["receiver_sn"]),
        since=to_times(receivers["deployed"]),
        until=end_of(to_times(receivers["recovered"])).fillna(_LATEST),
    ).sort_values(["serial", "since", "until"])
    following = rows.groupby("serial")["since"].shift(-1).fillna(_LATEST)
    return rows.assign(until=np.minimum(rows["until"], following))


def _array_by_receiver(own: Stored, receivers: pd.DataFrame) -> None:
    """For the rows that name no station."""
    codes = own.codes[
        own.codes["unplaced"] & (own.codes["glatos_array"] == own.codes["receiver_sn"])
    ]
    wanted = pd.DataFrame({"old": codes.index, "serial": serial_of(codes["receiver_sn"]).array})
    places = wanted.merge(deployments(receivers))
    places = places.rename(columns={"glatos_project": "glatos_project_receiver"})
    own.recode(
        places[["old", "since", "until", "glatos_array", "glatos_project_receiver"]], _IN_SPAN
    )


def _one_spelling(names: pd.Series, problems: Problems) -> pd.Series:
    """Names that differ only in case, spacing or Unicode form take their commonest spelling."""
    counts = Counter(names)
    chosen: dict[str, str] = {}
    spelling = {
        name: chosen.setdefault(fold_name(name), name)
        for name in sorted(counts, key=lambda name: (-counts[name], name))
    }
    for old, new in spelling.items():
        if old != new:
            message = "the name is spelled in more than one way, and all are taken as one"
            about = {"column": names.name, "value": old, "detail": f"read as {new}"}
            problems.add("info", TABLE.name, message, **about)
    return names.map(spelling).astype(str)


def _by_project(
    codes: pd.DataFrame,
    receivers: pd.DataFrame | None,
    fish: pd.DataFrame | None,
    problems: Problems,
) -> Names:
    """Tell apart the fish, and the arrays, to which several projects have given one code."""
    tags, of_fish = tag_of(codes), codes["glatos_project_transmitter"]
    ours = pd.Series(True, codes.index)
    if fish is not None:
        by_tag = tags.map(_tag_key).isin(tags_listed(fish)["tag"])
        ours = by_tag if by_tag.any() else codes["animal_id"].isin(fish["animal_id"])
    fish_by_project = codes["animal_id"][ours & (of_fish != "")].groupby(of_fish).nunique()
    own_project = str(fish_by_project.idxmax()) if len(fish_by_project) else ""

    animals = pd.DataFrame({"name": codes["animal_id"], "project": of_fish, "gear": tags})
    codes["animal_id"] = _with_project(animals, own_project, "animal_id", problems)

    if fish is not None and (listed := codes["animal_id"].isin(fish["animal_id"])).any():
        codes["foreign"] |= ~listed & ~of_fish.isin(["", *of_fish[listed]]) & (own_project != "")

    heard = codes[["glatos_array", "glatos_project_receiver", "receiver_sn"]]
    arrays = [heard]
    if receivers is not None:
        set_out = receivers[["glatos_array", "glatos_project", "receiver_sn"]]
        arrays.append(set_out.set_axis(heard.columns, axis=1))
    both = pd.concat(arrays, ignore_index=True).set_axis(["name", "project", "gear"], axis=1)
    both["gear"] = serial_of(both["gear"])
    names = _with_project(both, own_project, "glatos_array", problems).to_numpy()
    codes["glatos_array"] = names[: len(codes)]
    if receivers is not None:
        receivers = receivers.assign(glatos_array=names[len(codes) :])
    return Names(codes, receivers)


def _with_project(
    rows: pd.DataFrame, own_project: str, column: str, problems: Problems
) -> pd.Series:
    """Each `name`, with its `project` in brackets where another project has a better claim to it.

    The study's own project has the best, and then the one with most rows. Two projects that
    share a tag or a receiver (their `gear`) under a name mean the same thing by it.
    """
    names, known = rows["name"].copy(), rows[rows["project"] != ""]
    shared = known[known.groupby("name")["project"].transform("nunique") > 1]
    for name, own in shared.groupby("name"):
        counts = own["project"].value_counts().sort_index()
        keeper = own_project if own_project in counts else counts.idxmax()
        alike = own["project"][own["gear"].isin(own["gear"][own["project"] == keeper])]
        others = own["project"][~own["project"].isin(alike)]
        names[others.index] = f"{name} (" + others + ")"
        for project in sorted(set(others)):
            problems.add(
                "warning",
                TABLE.name,
                "two projects use this code, so they are kept apart",
                column=column,
                value=name,
                detail=f"that of {project} is read as {name} ({project})",
                remedy="If they are one, give them one project by a correction.",
            )
    return names
