"""Excel and OpenDocument workbooks.

They are opened in a process of their own with limited memory, because a small file can describe a
vast sheet, and a damaged one can bring the native reader down.
"""

import datetime
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Cell, Sheet, Unreadable, past_limit
from sealamprey.inputs.schema import fold_header, fold_name

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGED = ("the workbook is damaged or cut short", "Open it in Excel and save it again.")


def is_workbook(path: Path) -> bool:
    """Told from the content, since a file's ending often misleads."""
    with path.open("rb") as file:
        return file.read(4) in _SIGNATURES


def read_workbook(path: Path, sheet: str | None, table: str) -> list[Sheet]:
    """The sheet that is asked for; else the one named after the table; else all of them."""
    command = [sys.executable, "-P", "-m", __name__, str(path), json.dumps([sheet, table])]
    done = subprocess.run(command, capture_output=True)
    if done.returncode and re.search(b"memory|cell limit", done.stderr, re.I):
        raise Unreadable(
            f"a sheet is damaged, or past the limit of {limits.WORKBOOK_CELLS:,} cells",
            "Look for a stray value far below or to the right of the table (Ctrl+End in Excel).",
        )
    if done.returncode:
        raise Unreadable(*_DAMAGED)
    answer = json.loads(done.stdout)
    if "fault" in answer:
        raise Unreadable(*answer["fault"])
    return [Sheet(partial(_numbered, rows), name) for name, rows in answer["sheets"].items()]


def _numbered(rows: list[Any]) -> Iterator[tuple[int, list[Cell]]]:
    return map(tuple, rows)


def _open(path: Path, sheet: str | None, table: str) -> dict[str, Any]:
    _check_unpacked_size(path)
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    names = [s.name for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        chosen = [name for name in names if fold_header(name) == fold_header(table)] or names
    else:
        alike = [name for name in names if fold_name(name) == fold_name(sheet)]
        chosen = [sheet] if sheet in names else alike[:1]
        if not chosen:
            raise Unreadable(f"there is no sheet {sheet!r}", f"Its sheets are: {', '.join(names)}.")
    sheets, cells = {}, 0
    for name in chosen:
        opened = workbook.get_sheet_by_name(name)
        last_row, last_column = opened.end or (-1, -1)
        cells += (last_row + 1) * (last_column + 1)
        if last_row >= limits.ROWS:
            raise past_limit(f"sheet {name} is", limits.ROWS, "rows")
        if cells > limits.WORKBOOK_CELLS:
            raise past_limit("the workbook is", limits.WORKBOOK_CELLS, "cells")
        rows = [list(map(_cell, row)) for row in opened.to_python(skip_empty_area=False)]
        _fill_merged(rows, opened.merged_cell_ranges or [])
        sheets[name] = [(n, row) for n, row in enumerate(rows, 1) if any(c != "" for c in row)]
    return sheets


def _check_unpacked_size(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise past_limit("unpacked, the workbook is", limits.UNPACKED_BYTES, "bytes")
        if archive.testzip():  # Also catches a member that understates its size.
            raise Unreadable(*_DAMAGED)


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()


def _fill_merged(rows: list[list[Cell]], ranges: list[Any]) -> None:
    """Text merged down a column stands for each of its rows. A number counts only once."""
    for (top, left), (bottom, _) in ranges:
        if top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], str):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]


def _main(path: str, wanted: str) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system can limit memory.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY, limits.WORKBOOK_MEMORY))
    answer: dict[str, Any]
    try:
        answer = {"sheets": _open(Path(path), *json.loads(wanted))}
    except Unreadable as fault:
        answer = {"fault": [fault.cause, fault.remedy]}
    except PasswordError:
        answer = {"fault": ["the workbook has a password", "Save a copy without one."]}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    _main(*sys.argv[1:])
