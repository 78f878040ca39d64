"""A workbook's sheets.

It is opened in a process of its own with limited memory, because a small file can describe a vast
sheet, and a damaged one can bring the native reader down.
"""

import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from sealamprey.inputs import limits
from sealamprey.inputs.files import archives
from sealamprey.inputs.files.sheet import Cell, Sheet, Span, Unreadable, past_limit
from sealamprey.inputs.files.workbooks import child as opener

_XLS = b"\xd0\xcf\x11\xe0"
#: The kinds that are zips, by a file that each holds.
_KINDS = {"workbook.xml": "xlsx", "workbook.bin": "xlsb", "content.xml": "ods"}
_CHILD = [sys.executable, "-P", "-m", opener.__name__]
#: Memory fills at a few GB a second at most, so the child overshoots its limit by little.
_WATCH_EVERY_S = 0.05


def workbook_kind(path: Path) -> str | None:
    if archives.starts_with(path, archives.ZIP):
        names = {re.split(r"[/\\]", name)[-1].lower() for name in archives.names_in(path)}
        return next((kind for name, kind in _KINDS.items() if name in names), None)
    return "xls" if archives.starts_with(path, _XLS) else None


def read_workbook(path: Path, kind: str) -> list[Sheet]:
    size = path.stat().st_size
    if kind != "xls":
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNPACKED_BYTES:
        raise past_limit("unpacked, the workbook is", limits.UNPACKED_BYTES, "bytes")
    return [
        Sheet(
            partial(_numbered, found.pop("rows", None)),
            merged=tuple(Span(*span) for span in found.pop("merged", ())),
            hidden_rows=frozenset(found.pop("hidden_rows", ())),
            hidden_columns=frozenset(found.pop("hidden_columns", ())),
            **found,
        )
        for found in json.loads(_ask_child(json.dumps([str(path), kind])))
    ]


def _numbered(rows: list[Any] | None) -> Iterator[tuple[int, list[Cell]]]:
    if rows is None:
        raise _too_vast()
    return map(tuple, rows)


def _ask_child(request: str) -> bytes:
    pipe = subprocess.PIPE
    with tempfile.TemporaryFile() as asked:
        asked.write(request.encode("ascii"))
        asked.seek(0)
        with subprocess.Popen(_CHILD, stdin=asked, stdout=pipe, stderr=pipe) as child:
            answer, complaint = _watch(child)
    if not child.returncode:
        return answer
    last_line = complaint.strip().rpartition(b"\n")[2]
    if re.search(b"MemoryError|memory allocation|cell limit", complaint):
        raise _too_vast()
    # An .xlsx with a password is wrapped in the container of .xls.
    if re.search(b"encrypted|password|find workbook in OLE2", last_line, re.I):
        raise Unreadable("the workbook has a password, or is damaged", "Save a copy without one.")
    raise Unreadable("the workbook is damaged or cut short", "Open it in Excel and save it again.")


def _watch(child: "subprocess.Popen[bytes]") -> tuple[bytes, bytes]:
    """Wait for the child's output. Windows and macOS do not limit its memory, so we do."""
    while True:
        with suppress(subprocess.TimeoutExpired):
            return child.communicate(timeout=_WATCH_EVERY_S)
        with suppress(psutil.Error):  # It has just ended.
            # In a virtual environment on Windows, python.exe only starts the real one.
            started = psutil.Process(child.pid)
            family = [*(started.children() if sys.platform == "win32" else []), started]
            if sum(process.memory_info().rss for process in family) > limits.WORKBOOK_MEMORY:
                for process in family:
                    with suppress(psutil.NoSuchProcess):
                        process.kill()
                raise _too_vast()


def _too_vast() -> Unreadable:
    return Unreadable(
        f"a sheet is damaged, or past the limit of {limits.WORKBOOK_CELLS:,} cells",
        "Look for a stray value far below or to the right of the table (Ctrl+End in Excel).",
    )
