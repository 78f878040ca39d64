"""Which sheet of a workbook, or which file of an archive, holds a table."""

from collections.abc import Sequence

from sealamprey.inputs.files.opening import short_name
from sealamprey.inputs.files.sheet import Sheet, Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.header import Header, Layout, find_header
from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows, shown
from sealamprey.inputs.schema import fold_header, fold_name


def header_among(
    sheets: Sequence[Sheet], layouts: Sequence[Layout], file: InputFile, rows: Rows
) -> Header:
    """A hidden sheet is read only if it is named, or if no visible one has any of the columns."""
    table = rows.table.name
    hidden = [sheet for sheet in sheets if sheet.hidden]
    if file.sheet is not None:
        chosen = _named(sheets, file.sheet)
    else:
        chosen = _of_table([sheet for sheet in sheets if not sheet.hidden], table)
        if hidden and not any(_has_columns(sheet, layouts) for sheet in chosen):
            chosen = [s for s in _of_table(hidden, table) if _has_columns(s, layouts)] or chosen
    header = find_header(chosen, layouts)

    def report(level: Level, message: str, remedy: str, detail: str = "") -> None:
        place = {"file": file.path, "sheet": header.sheet.name}
        rows.problems.add(level, table, message, remedy=remedy, detail=detail, **place)

    if header.sheet.assumed_encoding:
        message = "the file is not UTF-8, so it is read as Windows-1252"
        report("warning", message, "If accented names look wrong, set reading.encoding.")
    if file.sheet is None and len(chosen) < len(sheets) - len(hidden):
        like = [
            s.name
            for s in sheets
            if s not in (*chosen, *hidden) and fold_header(table) in fold_header(s.name)
        ]
        if like:
            remedy = "To read several, list each in config.yaml, as {path: ..., sheet: ...}."
            report(
                "warning",
                "other sheets have a like name, and are not read",
                remedy,
                ", ".join(dict.fromkeys(like)),
            )
    if header.sheet.hidden:
        remedy = "Unhide it, and check that it is up to date."
        report("warning", "the sheet that is read is hidden", remedy)
    elif hidden and file.sheet is None:
        names = [sheet.name for sheet in hidden]
        # It matters where the user may have meant one of them.
        meant = not header.complete or fold_header(table) in map(fold_header, names)
        report(
            "warning" if meant else "info",
            "the workbook's hidden sheets are not read",
            "To read one, name it in config.yaml, as {path: ..., sheet: ...}.",
            ", ".join(map(shown, names)),
        )
    return header


def _named(sheets: Sequence[Sheet], name: str) -> list[Sheet]:
    if not (names := ", ".join(dict.fromkeys(sheet.name for sheet in sheets))):
        raise Unreadable("a sheet is named, but this is not a workbook", "Leave the sheet out.")
    alike = [s for s in sheets if fold_name(name) in map(fold_name, (s.name, short_name(s)))]
    if not alike:
        raise Unreadable(f"there is no sheet {name!r}", f"Its sheets are: {names}.")
    return [sheet for sheet in alike if sheet.name == name] or alike


def _of_table(sheets: list[Sheet], table: str) -> list[Sheet]:
    return [
        sheet for sheet in sheets if fold_header(short_name(sheet)) == fold_header(table)
    ] or sheets


def _has_columns(sheet: Sheet, layouts: Sequence[Layout]) -> bool:
    try:
        return bool(find_header([sheet], layouts).found)
    except Unreadable:
        return False
