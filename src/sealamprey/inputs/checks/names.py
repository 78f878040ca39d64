"""One spelling for each stream, lake, plot and gear, across all of a study's tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from sealamprey.adults.index.great_lakes import GREAT_LAKES
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import fold_name

#: The tables whose spelling of a name wins.
_DEFINING = ("streams", "plots", "strata", "larval_samples", "sites")
_SAME_NAMES = {"downstream": "site", "release_site": "site", "trap_site": "site"}
_STREAM_CODE = r"[1-5]\.\d{1,3}"


@dataclass
class _Spelling:
    rows: int = 0
    defining: bool = False
    sources: set[Source] = field(default_factory=set)


def unify_names(tables: Mapping[str, Rows]) -> None:
    """Respell names in place, and give every row its lake."""
    if any(_uses_commission_codes(rows) for rows in tables.values()):
        for rows in tables.values():
            _expand_commission_codes(rows.frame)
    by_kind: dict[str, list[tuple[Rows, str]]] = defaultdict(list)
    for rows in tables.values():
        for column in rows.table.columns:
            if column.kind == "code":
                by_kind[_SAME_NAMES.get(column.name, column.name)].append((rows, column.name))
    for kind, columns in by_kind.items():
        _unify(kind, columns)
    _fill_lakes([rows for rows, _ in by_kind.get("lake", [])])


def spelled_as(known: Collection[str], names: pd.Series) -> pd.Series:
    """The names, each in the spelling of `known` where that has it."""
    spelling = {_fold("", name): name for name in known}
    changes = {name: spelling.get(_fold("", name), name) for name in set(names) - set(known)}
    return names.map(lambda name: changes.get(name, name)).astype(str)


def _uses_commission_codes(rows: Rows) -> bool:
    if "lake" not in rows.frame or rows.frame.empty:
        return False
    if rows.of_commission.any():
        return True
    if "stream" not in rows.frame:
        return False
    coded = rows["stream"].str.fullmatch(_STREAM_CODE) & (rows["stream"].str[0] == rows["lake"])
    return bool(coded.all())


def _expand_commission_codes(frame: pd.DataFrame) -> None:
    if "lake" in frame:
        frame["lake"] = frame["lake"].replace({str(k.number): k.name for k in GREAT_LAKES})
    if "stream" in frame:
        coded = frame["stream"].str.fullmatch(_STREAM_CODE)
        frame["stream"] = frame["stream"].mask(coded, frame["stream"].str.ljust(5, "0"))


def _unify(kind: str, columns: list[tuple[Rows, str]]) -> None:
    spellings: dict[str, _Spelling] = defaultdict(_Spelling)
    for rows, column in columns:
        pairs = zip(rows["_source"].tolist(), rows[column].tolist(), strict=True)
        for (source, name), count in Counter(pairs).items():
            if name:
                spellings[name].rows += count
                spellings[name].defining |= rows.table.name in _DEFINING
                spellings[name].sources.add(source)
    alike: dict[str, list[str]] = defaultdict(list)
    for name in spellings:
        alike[_fold(kind, name)].append(name)

    chosen: dict[str, str] = {}
    for names in (names for names in alike.values() if len(names) > 1 or kind == "gear"):
        if _NUMBER.fullmatch(names[0]):
            # 7 and 007 are two codes if one file has both. Otherwise a program dropped the zeros.
            files = [source for name in names for source in spellings[name].sources]
            if len(files) == len(set(files)):
                chosen |= dict.fromkeys(names, max(sorted(names), key=len))
        elif (kind, fold_name(names[0])) == ("gear", "portable"):
            chosen |= dict.fromkeys(names, "portable")
        else:
            best = max(sorted(names), key=lambda name: _merit(name, spellings[name]))
            chosen |= dict.fromkeys(names, best)
    for rows, column in columns:
        _respell(rows, column, {old: new for old, new in chosen.items() if old != new})


_NUMBER = re.compile(r"0*(\d+?)(?:\.(\d*?)0*)?", re.ASCII)


def _fold(kind: str, name: str) -> str:
    if number := _NUMBER.fullmatch(name):
        return f"number {number[1]}.{number[2] or ''}"
    return fold_name(name).removeprefix("lake") if kind == "lake" else fold_name(name)


def _merit(name: str, spelling: _Spelling) -> tuple[bool, bool, int]:
    has_both_cases = name not in (name.upper(), name.lower())
    return has_both_cases, spelling.defining, spelling.rows


def _respell(rows: Rows, column: str, changes: dict[str, str]) -> None:
    changed = rows[column].isin(list(changes))
    if not changed.any():
        return
    new = rows[column].map(changes).where(changed, rows[column])
    first = changed & ~rows.frame.duplicated(["_source", column])
    number = rows[column].str.fullmatch(r"[\d.]+")
    rows.warn(
        first & number,
        column,
        "another file writes this code with more zeros, and the two are taken as one",
        "If they differ, list both in one file.",
        detail="read as " + new,
    )
    message = "the name is spelled in more than one way, and all are taken as one"
    rows.report("info", first & ~number, column, message, "", detail="read as " + new)
    rows.frame[column] = new


def _fill_lakes(tables: list[Rows]) -> None:
    lakes = sorted({lake for rows in tables for lake in rows["lake"][rows.kept].unique() if lake})
    if not lakes:
        return
    pairs = [rows.frame[["stream", "lake"]] for rows in tables if "stream" in rows.frame]
    known = pd.concat([pd.DataFrame({"stream": [], "lake": []}), *pairs]).drop_duplicates()
    known = known[(known != "").all(axis=1)].drop_duplicates("stream", keep=False)
    for rows in tables:
        lake = pd.Series(lakes[0] if len(lakes) == 1 else "", rows.frame.index)
        if len(lakes) > 1 and "stream" in rows.frame:
            lake = rows.lookup(known.set_index("stream")["lake"], ["stream"]).fillna("")
        rows.frame["lake"] = rows["lake"].where(rows["lake"] != "", lake).astype(str)
        message = f"the study has several lakes ({', '.join(lakes[:10])}), and this row names none"
        remedy = "Give the row its lake, in a column named lake or under `values`."
        rows.refuse(rows["lake"] == "", "lake", message, remedy)
