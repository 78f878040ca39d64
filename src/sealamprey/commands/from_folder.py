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

from sealamprey.commands.generations import UNDATED, Placed, latest
from sealamprey.inputs import limits
from sealamprey.inputs.recognition import SUFFIXES, recognise
from sealamprey.inputs.tables.catalog import FAMILY, TABLES
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.raw_files import parts_beside
from sealamprey.pipeline.errors import InputFault

#: A folder's files make one study for each family of tables.
_SUBJECT_OF = {table: "river" if own == "larvae" else own for table, own in FAMILY.items()}
_OUR_FOLDERS = (layout.RESULTS, layout.EDITED, layout.LOGS, "templates", "reviews")
_COPY = re.compile(r"^copy of |(^|[ _.-])(old|copy|draft|backup|bak)( ?\(\d+\))?$", re.IGNORECASE)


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
    unplaced, placed = {}, list[Placed]()
    parts = {part for path in paths for part in parts_beside(source, str(path.absolute()))}
    for path in (path.relative_to(source) for path in paths if str(path.absolute()) not in parts):
        skipped = _reason_to_skip(path)
        found, reasons = ([], [skipped]) if skipped else recognise(source / path)
        if reasons:
            unplaced[path.as_posix()] = "; ".join(reasons)
        placed += [Placed(source, path, one) for one in found]
    studies: dict[tuple[Path, str], dict[str, list[Any]]] = defaultdict(dict)
    listed, replaced = set(), dict[Path, str]()
    groups = sorted(_grouped(placed).items(), key=lambda group: group[0][2] == "trout_lifts")
    for (place, subject, table), files in groups:
        kept, left_out = latest(files)
        if table == "trout_lifts":  # Agencies number theirs alike, so they go with their trout.
            kept = [file for file in files if file.path not in replaced] or kept
        studies[place, subject][table] = [_entry(file, kept, folder) for file in kept]
        listed |= {file.path for file in kept}
        replaced |= {file.path: reason for file, reason in left_out.items()}
    unplaced |= {path.as_posix(): why for path, why in replaced.items() if path not in listed}
    return Draft(_named(studies), dict(sorted(unplaced.items())))


def _grouped(placed: list[Placed]) -> dict[tuple[Path, str, str], list[Placed]]:
    """By folder, subject and table. The Commission's files are one record, wherever they lie."""
    theirs = {(p.path.parent, _SUBJECT_OF[p.found.table]) for p in placed if p.found.commission}
    groups = defaultdict(list)
    for file in placed:
        place, table = file.path.parent, file.found.table
        subject = _SUBJECT_OF[table]
        if (place, subject) in theirs and subject != "telemetry":
            # The Commission's files name their lakes, so other records cannot share their study.
            if subject == "lakes" and not file.found.commission and table != "streams":
                subject = "streams"
            else:
                place = Path("..")  # No folder's own, and without a name for the study.
        groups[place, subject, table].append(file)
    return groups


def _entry(file: Placed, beside: list[Placed], folder: Path) -> Any:
    """As config.yaml lists it."""
    entry: dict[str, Any] = {"path": _from(folder, file.source / file.path)}
    if file.found.sheet:
        entry["sheet"] = file.found.sheet
    if file.found.table == "larval_lengths" and len(beside) > 1 and file.year != UNDATED:
        # Each year numbers its samples afresh, and a new year's lengths have no year.
        yearless = {other.year for other in beside if "year" not in other.values}
        if len(yearless) > 1 and "year" not in file.values:
            entry["values"] = {"year": file.year}
    return entry if len(entry) > 1 else entry["path"]


def _files(source: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(source):
        if "provenance" in folders and place != str(source):  # A copy of a results folder.
            folders.clear()
            continue
        folders[:] = [f for f in folders if not f.startswith(".") and f not in _OUR_FOLDERS]
        yield from (Path(place, n) for n in names if not n.startswith((".", "~$")))


def _reason_to_skip(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        return "it is neither a workbook nor a table of text"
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
