"""Checks of the lake trout surveys, and the joining of each trout to its lift."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.inputs.checks.repeats import EXACT_REPEAT, IF_A_REPEAT
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import fold_header, fold_name
from sealamprey.inputs.tables.wounding import LAKE_TROUT
from sealamprey.lake_names import names_lake, plain, usual_name
from sealamprey.wounding.marking_rules import rule_of

#: What a trout takes from its lift.
_OF_LIFT = ["lake", "year", "agency", "month"]
_STAGES = ["a1", "a2", "a3"]
#: A file of these tables must have one of these.
_MEASURES = {
    "trout_surveys": ["cpe", "marks"],
    "control_effort": ["staff_days", "tfm_kg", "bayer_kg"],
}
#: The lengths that a netted trout can have. In centimetres, every trout is below the first.
_SHORTEST_MM, _LONGEST_MM = 130, 1400
#: Rates under this, and so many times under their lake's median, are taken for marks a fish.
_LEAST_RATE, _TIMES_UNDER = 0.4, 15


def join_lifts(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    """Before the study's lakes are unified, since a trout's lake is its lift's."""
    for name in ("trout_lifts", "trout_marks", "trout_surveys", "control_effort"):
        if rows := tables.get(name):
            rows.frame["lake"] = rows["lake"].map(usual_name).astype(str)
    if not (trout := tables.get("trout_marks")):
        return
    _keep_lake_trout(trout, settings.get("marking.species", LAKE_TROUT))
    if lifts := tables.get("trout_lifts"):
        _join(trout, lifts)
    else:
        lacking = trout["year"].isna()
        message = "the trout has no year, and the study has no trout_lifts to give it one"
        remedy = "List the workbook under trout_lifts too, for its Gear sheet."
        trout.error(
            lacking & ~trout["_source"].where(lacking).duplicated(), "year", message, remedy
        )
        trout.drop(lacking, faulty=True)


def _keep_lake_trout(trout: Rows, names: list[str]) -> None:
    species = trout["species"].map(fold_header).astype(str)
    other = ~species.isin(["", *map(fold_header, names)])
    first = other & ~species.duplicated()
    doubtful = species.str.contains("laketrout|namaycush") | other.all()
    message = "the species is not among marking.species, so its fish are set aside"
    remedy = "If they are to count as lake trout, add the name to that setting."
    detail = species.map(species.value_counts()).map("{:,} fish".format)
    trout.warn(first & doubtful, "species", message, remedy, detail=detail)
    trout.report("info", first & ~doubtful, "species", message, remedy, detail=detail)
    trout.drop(other)


def _folded(rows: Rows) -> pd.DataFrame:
    """What a lift is known by. Excel drops the zeros before a number."""
    lift = rows["lift"].map(fold_name).astype(str).str.replace(r"^0+(?=\d+$)", "", regex=True)
    return pd.DataFrame(
        {
            "lift": lift,
            "lake": rows["lake"].map(plain).replace("", np.nan),
            "agency": rows["agency"].map(fold_name).replace("", np.nan),
            "year": rows["year"],
            "file": rows.of_source(lambda source: source.file).astype(str),
        }
    )


def _join(trout: Rows, lifts: Rows) -> None:
    """Lifts may be numbered afresh in each workbook, so a trout's own file comes first."""
    ours, theirs = _folded(trout), _folded(lifts)
    pairs = ours.reset_index(names="trout").merge(
        theirs.reset_index(names="found"), on="lift", suffixes=("", "_of_lift")
    )
    own_file = pairs["file"].isin(theirs["file"])
    pairs = pairs[~own_file | (pairs["file"] == pairs["file_of_lift"])]
    for name in ("lake", "year", "agency"):
        given, of_lift = pairs[name], pairs[f"{name}_of_lift"]
        pairs = pairs[given.isna() | of_lift.isna() | (given == of_lift)]
    pairs = pairs.drop_duplicates(["trout", "lake_of_lift", "year_of_lift", "agency_of_lift"])
    matches = pairs["trout"].value_counts().reindex(trout.frame.index, fill_value=0)

    remedy = "Give the trout a column Year, Lake or Agency that tells those lifts apart."
    trout.refuse(matches > 1, "lift", "several lifts of trout_lifts have this id", remedy)
    unknown = matches[trout.frame.index] == 0
    if lifts.whole:
        message = "trout_lifts has no such lift, or gives it another lake, year or agency"
        trout.set_aside(unknown, "lift", message, "Add the lift, or correct the row.")
    else:
        trout.drop(unknown, faulty=True)
    found = pairs.drop_duplicates("trout").set_index("trout")["found"][trout.frame.index]
    of_lift = lifts.frame.loc[found].set_axis(trout.frame.index)
    for name in ["lift", *_OF_LIFT]:
        known = of_lift[name].notna() & (of_lift[name] != "")
        trout.frame[name] = of_lift[name].where(known, trout[name])


def check_trout(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    chosen = settings.get("marking.lakes", {})
    for name, columns in _MEASURES.items():
        if name in tables:
            _needs_one_of(tables[name], columns)
    if surveys := tables.get("trout_surveys"):
        _check_intervals(surveys)
    if trout := tables.get("trout_marks"):
        _count_each_once(trout)
        _check_lengths(trout)
        _add_stages(trout, chosen)
    given = [tables[name] for name in ("trout_marks", "trout_surveys") if name in tables]
    lakes = sorted({lake for rows in given for lake in rows["lake"].unique()})
    for key in chosen if lakes and (lakes != [""] or len(chosen) > 1) else []:
        if not any(names_lake(key, lake) for lake in lakes):
            message = "the setting marking.lakes names a lake that has no trout in this study"
            remedy = f"Check its name. The trout are of: {', '.join(lakes)}."
            given[0].problems.add("warning", given[0].table.name, message, value=key, remedy=remedy)


def _needs_one_of(rows: Rows, columns: list[str]) -> None:
    empty = rows.frame[columns].isna().all(axis=1).groupby(rows["_source"], sort=False)
    first = empty.transform("all").astype(bool) & ~rows["_source"].duplicated()
    message = f"the file has no value under any of {', '.join(columns)}"
    rows.error(first, None, message, "Check its header, or name its columns under `columns`.")


def _check_intervals(surveys: Rows) -> None:
    for name in ("cpe", "marks"):
        limits = [f"{name}_lower", f"{name}_upper"]
        lower, upper = (surveys[limit] for limit in limits)
        faulty = (surveys[name] < lower) | (surveys[name] > upper) | (lower.isna() != upper.isna())
        message = "the value does not lie between two limits, so it is used without an interval"
        surveys.warn(faulty & surveys[name].notna(), name, message, "Check the row.")
        surveys.frame.loc[faulty, limits] = np.nan
    marks, remedy = surveys["marks"], "If these are marks a fish, multiply them by 100."
    by_file = marks.groupby(surveys["_source"], sort=False)
    all_low = (marks > 0) & (by_file.transform("max") < _LEAST_RATE)
    message = f"every rate in the file is below {_LEAST_RATE} marks on 100 fish"
    surveys.error(all_low, "marks", message, remedy)
    usual = marks.where(marks >= _LEAST_RATE).groupby(surveys["lake"]).transform("median")
    low = (marks > 0) & (marks < _LEAST_RATE) & (marks * _TIMES_UNDER < usual) & ~all_low
    message = "the rate is far below this lake's others, so it is not used"
    surveys.warn(low, "marks", message, remedy)
    surveys.frame["marks"] = marks.mask(low)


def _count_each_once(trout: Rows) -> None:
    """Without an id, two equal rows are two trout."""
    identity, named = ["lake", "year", "agency", "lift", "fish"], trout["fish"] != ""
    repeat = named & trout.frame.duplicated([*identity, "length_mm", "a1_a3", *_STAGES])
    trout.warn(repeat, "fish", EXACT_REPEAT, IF_A_REPEAT)
    trout.drop(repeat)
    again = (trout["fish"] != "") & trout.frame.duplicated(identity)
    trout.warn(again, "fish", "another trout of the lift has this id; both count", "Check the ids.")


def _check_lengths(trout: Rows) -> None:
    length, survey = trout["length_mm"].where(trout["length_mm"] > 0), ["_source", *_OF_LIFT[:3]]
    median = length.groupby([trout[name] for name in survey], sort=False).transform("median")
    other_unit, remedy = median < _SHORTEST_MM, "If the lengths are in cm or inches, convert them."
    message = f"most of this survey's trout are under {_SHORTEST_MM} mm long"
    trout.error(other_unit & ~trout.frame.duplicated(survey), "length_mm", message, remedy)
    odd = ((length < _SHORTEST_MM) & ~other_unit) | (length > _LONGEST_MM)
    message = (
        f"the length is not {_SHORTEST_MM} to {_LONGEST_MM:,} mm, so the trout counts in no rate"
    )
    trout.warn(odd, "length_mm", message, remedy)
    message = "a trout without a length counts in no rate"
    trout.warn(length.isna(), "length_mm", message, "Fill it in, if it is known.")
    trout.frame["length_mm"] = length.mask(odd)


def _add_stages(trout: Rows, chosen: Mapping[str, Mapping[str, Any]]) -> None:
    """An empty count is 0. But a count of A1 is unknown where only the sum was recorded."""
    frame = trout.frame
    staged, total = frame[_STAGES].sum(axis=1), frame["a1_a3"]
    differs = (staged > 0) & (total > 0) & (total != staged)
    trout.warn(
        differs,
        "a1_a3",
        "the sum is not that of A1, A2 and A3, and the greater of the two is used",
        "Correct one of them.",
        detail=staged.map("the stages add up to {:.0f}".format),
    )
    has_sum = trout.has("a1_a3") | (trout.has("a1") & trout.has("a2") & trout.has("a3"))
    unknown = pd.DataFrame(
        {name: trout.has(name) & frame[name].isna() for name in ["a1_a3", *_STAGES]}
    )
    counted = (total > 0) | (frame[_STAGES].notna().all(axis=1) & (staged > 0))
    unexamined = unknown.any(axis=1) & ~counted
    message = "a count of -9999 says that the marks are not known, so the trout counts in no rate"
    trout.warn(unexamined, "lift", message, "If it had no marks, write 0 or leave the cell empty.")
    frame["a1_a3"] = np.maximum(total.fillna(0), staged).where(has_sum & ~unexamined)
    # One unstaged mark makes its survey's A1 unknown, since its unmarked trout alone would give 0.
    survey = [frame["_source"], frame["lake"], frame["year"], frame["agency"]]
    unstaged = (staged.groupby(survey, sort=False).transform("sum") == 0) & (
        total.groupby(survey, sort=False).transform("sum") > 0
    )
    frame["a1"] = frame["a1"].mask(unstaged | unexamined)
    needs_a1 = frame["lake"].map({k: rule_of(k, chosen).stages == "A1" for k in set(frame["lake"])})
    lacking = frame["a1"].where(needs_a1.astype(bool), frame["a1_a3"]).isna() & ~unknown.any(axis=1)
    first = lacking & ~frame.duplicated(["_source", "lake", "year", "agency"])
    message = "this survey lacks the stages that count in its lake, so its trout count in no rate"
    trout.warn(first, "lift", message, "Ontario needs A1, and the other lakes A1-A3 or all three.")
