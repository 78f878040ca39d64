"""The process that opens a workbook.

It takes its request on standard input and answers on standard output, both as JSON in ASCII, so
that no name meets a command line or the code page of Windows.
"""

import json
import sys
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Unreadable, past_limit
from sealamprey.inputs.files.workbooks import compound, grid, markup, ods, xls, xlsb, xlsx
from sealamprey.inputs.files.workbooks.findings import Findings
from sealamprey.inputs.schema import fold_header, fold_name


def _open(path: Path, sheet: str | None, table: str, among_hidden: bool) -> dict[str, Any]:
    with path.open("rb") as file:
        zipped = file.read(4) != compound.SIGNATURE
        if zipped:
            _check_unpacked_size(path)
        file.seek(0)
        workbook = CalamineWorkbook.from_filelike(file)
    listed = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    visible = [s.name for s in listed if s.visible == SheetVisibleEnum.Visible]
    hidden = [s.name for s in listed if s.name not in visible]
    if sheet is None:
        names = hidden if among_hidden else visible
        chosen = [name for name in names if fold_header(name) == fold_header(table)] or names
    else:
        chosen = [_named(sheet, visible + hidden)]

    if zipped:
        found = _scan_archive(path, chosen)
    else:
        found = xls.scan(path.read_bytes(), workbook.sheet_names, chosen)
    sheets, cells = {}, 0
    for name in chosen:
        opened = workbook.get_sheet_by_name(name)
        height, width = grid.extent(opened, found[name])
        cells += height * width
        if height > limits.ROWS:
            raise past_limit(f"sheet {name} is", limits.ROWS, "rows")
        if cells > limits.WORKBOOK_CELLS:
            raise past_limit("the workbook is", limits.WORKBOOK_CELLS, "cells")
        sheets[name] = grid.contents(opened, found[name])
    return {"sheets": sheets, "hidden": hidden}


def _named(sheet: str, names: Sequence[str]) -> str:
    alike = [name for name in names if fold_name(name) == fold_name(sheet)]
    if not alike:
        raise Unreadable(f"there is no sheet {sheet!r}", f"Its sheets are: {', '.join(names)}.")
    return sheet if sheet in names else alike[0]


def _scan_archive(path: Path, names: Sequence[str]) -> dict[str, Findings]:
    with zipfile.ZipFile(path) as archive:
        if ods.CONTENT in markup.part_names(archive):
            return ods.scan(archive, names)
        book = markup.workbook_part(archive)
        return (xlsb.scan if book.endswith(".bin") else xlsx.scan)(archive, book, names)


def _check_unpacked_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise past_limit("unpacked, the workbook is", limits.UNPACKED_BYTES, "bytes")
        if archive.testzip():  # Also catches a member that understates its size.
            raise zipfile.BadZipFile


def _limit_memory() -> None:
    """Where the system cannot do so, the parent's watch is the limit."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY, limits.WORKBOOK_MEMORY))


def _main() -> None:
    _limit_memory()
    path, sheet, table, among_hidden = json.load(sys.stdin.buffer)
    answer: dict[str, Any]
    try:
        answer = _open(Path(path), sheet, table, among_hidden)
    except Unreadable as fault:
        answer = {"fault": [fault.cause, fault.remedy]}
    except PasswordError:
        answer = {"fault": ["the workbook has a password", "Save a copy without one."]}
    sys.stdout.buffer.write(json.dumps(answer).encode("ascii"))


if __name__ == "__main__":
    _main()
