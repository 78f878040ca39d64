"""Which table a file holds, from its header alone."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from sealamprey.inputs import limits
from sealamprey.inputs.files import archives, opening
from sealamprey.inputs.files.opening import Files, opened, short_name
from sealamprey.inputs.files.sheet import Sheet, Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.header import Header, find_header
from sealamprey.inputs.parsing.mapping import mapped_layouts
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import OTHER_LAYOUTS
from sealamprey.inputs.schema import fold_header
from sealamprey.inputs.tables.catalog import TABLES

_SHAPE_SUFFIXES = (".geojson", ".json", ".shp")
SUFFIXES = (*opening.SUFFIXES, *_SHAPE_SUFFIXES, ".zip", ".gz")
#: A header in our own layout must have this share of known columns, or so many of them.
KNOWN_SHARE, MANY_KNOWN = 0.6, 5
_SUBMISSION = ("trout_lifts", "trout_marks")
#: Fathom's header of detections comes below those of its other kinds of row.
_ROWS_READ = 40


@dataclass(frozen=True)
class Recognized:
    table: str
    #: Given where the workbook has several sheets.
    sheet: str | None = None
    #: It is in one of the Commission's layouts.
    commission: bool = False


def recognise(path: Path) -> tuple[list[Recognized], list[str]]:
    """The tables in a file, and why any of it could not be placed."""
    try:
        with opened({"-": path}) as files:
            names = archives.names_in(path) if path.suffix.lower() == ".zip" else [path.name]
            if any(name.lower().endswith(_SHAPE_SUFFIXES) for name in names):
                return _shapes_in(path, files)
            parts = _parts(files)
    except (Unreadable, OSError) as fault:
        return [], [str(fault)]
    found, reasons = [], []
    for sheets in parts:
        name = sheets[0].name if len(parts) > 1 else None
        tables = _tables_of(sheets, [path.name.partition(".")[0], short_name(sheets[0])])
        if len(tables) == 1 or set(tables) == {"plots", "plot_treatments"}:
            found += [Recognized(table, name, theirs) for table, theirs in tables.items()]
        else:
            reason = f"it could be {' or '.join(tables)}" if tables else "no table has its columns"
            reasons.append(f"sheet {name}: {reason}" if name else reason)
    return found, reasons


def _shapes_in(path: Path, files: Files) -> tuple[list[Recognized], list[str]]:
    """Outlines name their plots. A shoreline is known by its file's name."""
    from sealamprey.inputs.shapes import read_shapes  # Only shapes need Shapely.

    by_name = re.search("shore|coast|river|water|bank", path.stem, re.IGNORECASE)
    for table in ("plot_outlines", *["shoreline"] * bool(by_name)):
        rows = read_shapes(TABLES[table], [InputFile(path="-")], files, Problems())
        if rows.whole and len(rows.frame):
            return [Recognized(table)], []
    return [], ["it holds no outlines with a property plot, and is not named as a shoreline"]


def _parts(files: Files) -> list[list[Sheet]]:
    """Each visible sheet that has rows. Text is several sheets, one for each delimiter."""
    by_name = defaultdict(list)
    for sheet in map(_head, files.sheets(InputFile(path="-"), limits.DETECTION_BYTES)):
        if any(sheet.rows()) and not sheet.hidden:
            by_name[sheet.name].append(sheet)
    if not by_name:
        raise Unreadable("it has no rows that can be read", "")
    return list(by_name.values())


def _head(sheet: Sheet) -> Sheet:
    try:
        rows = list(islice(sheet.rows(), _ROWS_READ))
    except Unreadable:  # Not by this delimiter.
        rows = []
    return replace(sheet, rows=lambda: iter(rows))


def _tables_of(sheets: list[Sheet], names: list[str]) -> dict[str, bool]:
    """The tables that fit best, each with whether its layout is the Commission's.

    Its file of plots is two tables at once.
    """
    merits, theirs = {}, {}
    for name, table in TABLES.items():
        if table.of_shapes:
            continue
        layouts = mapped_layouts(table, InputFile(path="-"), OTHER_LAYOUTS.get(name, ()))
        try:
            header = find_header(sheets, layouts)
        except Unreadable:
            continue
        named = fold_header(name) in map(fold_header, names)
        if header.complete and (named or _is_telling(name, header)):
            merits[name] = named, len(header.found) - len(header.aliased) / 2
            theirs[name] = _of_an_agency(name, header)
    if "plot_treatments" in merits and "plots" in merits and len(merits) == 2:
        return theirs
    return {name: theirs[name] for name, merit in merits.items() if merit == max(merits.values())}


def _is_telling(table: str, header: Header) -> bool:
    known, cells = len(header.found), sum(map(bool, header.cells))
    if known < 2:
        return False
    enough = known >= min(KNOWN_SHARE * cells, MANY_KNOWN)
    return enough or table == "detections" or _of_an_agency(table, header)


def _of_an_agency(table: str, header: Header) -> bool:
    return table in _SUBMISSION or bool(header.layout.name)
