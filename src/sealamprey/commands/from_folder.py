"""A first config.yaml, from a folder of files."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import yaml

from sealamprey.inputs import limits
from sealamprey.inputs.recognition import SUFFIXES, Recognized, recognise
from sealamprey.inputs.tables import adults, larvae, recruitment, telemetry, wounding
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.raw_files import parts_beside
from sealamprey.pipeline.errors import InputFault

#: A folder's files make one study for each of these.
_SUBJECTS = {
    "lakes": (adults, wounding, recruitment),
    "river": (larvae,),
    "telemetry": (telemetry,),
}
_SUBJECT_OF = {
    table.name: name for name, modules in _SUBJECTS.items() for m in modules for table in m.TABLES
}
_OUR_FOLDERS = (layout.RESULTS, layout.EDITED, layout.LOGS, "templates", "reviews")
_COPY = re.compile(r"^copy of |(^|[ _.-])(old|copy|draft|backup|bak)( ?\(\d+\))?$", re.IGNORECASE)
_HISTORY = re.compile(r"(.*thru) ?(\d{4})", re.IGNORECASE)


@dataclass(frozen=True)
class Draft:
    #: By study and table, each file's entry in config.yaml.
    studies: dict[str, dict[str, list[Any]]]
    #: By file, the reason.
    unplaced: dict[str, str]

    def text(self) -> str:
        studies = {
            name: {"inputs": {t: f[0] if len(f) == 1 else f for t, f in inputs.items()}}
            for name, inputs in self.studies.items()
        }
        return yaml.safe_dump({"studies": studies}, allow_unicode=True, sort_keys=False, width=200)


def draft(source: Path, folder: Path) -> Draft:
    """Paths start from `folder`. No file is copied or changed."""
    if not source.is_dir():
        raise InputFault(f"There is no folder {source}.")
    paths = sorted(islice(_files(source), limits.FILES_IN_FOLDER + 1))
    if len(paths) > limits.FILES_IN_FOLDER:
        raise InputFault(f"{source} is past the limit of {limits.FILES_IN_FOLDER:,} files.")
    groups: dict[tuple[Path, str], dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    unplaced, placed = {}, list[tuple[Path, Recognized]]()
    parts = {part for path in paths for part in parts_beside(source, str(path.absolute()))}
    for path in (path for path in paths if str(path.absolute()) not in parts):
        skipped = _reason_to_skip(path, paths) or _as_a_copy(path.relative_to(source))
        found, reasons = ([], [skipped]) if skipped else recognise(path)
        if reasons:
            unplaced[path.relative_to(source).as_posix()] = "; ".join(reasons)
        placed += [(path, one) for one in found]
    # The Commission's files name their lakes, so other records cannot share their study.
    theirs = {(path.parent, _SUBJECT_OF[one.table]) for path, one in placed if one.commission}
    for path, one in placed:
        subject, cited = _SUBJECT_OF[one.table], _from(folder, path)
        apart = (path.parent, "lakes") in theirs and not one.commission and one.table != "streams"
        subject = "streams" if subject == "lakes" and apart else subject
        entry = {"path": cited, "sheet": one.sheet} if one.sheet else cited
        groups[path.parent.relative_to(source), subject][one.table].append(entry)
    return Draft(_named(groups), unplaced)


def _files(source: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(source):
        folders[:] = [f for f in folders if not f.startswith(".") and f not in _OUR_FOLDERS]
        yield from (Path(place, n) for n in names if not n.startswith((".", "~$")))


def _reason_to_skip(path: Path, paths: list[Path]) -> str:
    if path.suffix.lower() not in SUFFIXES:
        return "it is neither a workbook nor a table of text"
    if own := _HISTORY.fullmatch(path.stem):
        for other in paths:
            theirs = _HISTORY.fullmatch(other.stem)
            if theirs and (other.parent, theirs[1]) == (path.parent, own[1]) and theirs[2] > own[2]:
                return f"{other.name} is a later history"
    return ""


def _as_a_copy(path: Path) -> str:
    marked = any(_COPY.search(name) for name in (*path.parent.parts, path.stem))
    return "its name or folder marks it as a copy, a draft or an old version" * marked


def _from(folder: Path, path: Path) -> str:
    """A relative path, unless the two share no folder."""
    whole, home = path.resolve(), folder.resolve()
    near = whole.parts[:2] == home.parts[:2]
    return Path(os.path.relpath(whole, home) if near else whole).as_posix()


def _named(groups: dict[tuple[Path, str], dict[str, list[Any]]]) -> dict[str, dict[str, list[Any]]]:
    """A study takes its subject's name, or its folder's where several have that subject."""
    studies: dict[str, dict[str, list[Any]]] = {}
    for (place, subject), inputs in groups.items():
        name = subject
        if sum(other == subject for _, other in groups) > 1:
            name = re.sub(r"\W+", "_", place.name).strip("_")[:40] or subject
        while name.casefold() in {*map(str.casefold, studies), "provenance"}:
            name += f"_{len(studies)}"
        studies[name] = {table: inputs[table] for table in TABLES if table in inputs}
    return studies
