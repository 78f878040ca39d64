"""A workbook's sheets.

It is opened in a process of its own with limited memory, because a small file can describe a vast
sheet, and a damaged one can bring the native reader down.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Cell, Sheet, Span, Unreadable
from sealamprey.inputs.files.workbooks import compound

_SIGNATURES = (b"PK\x03\x04", compound.SIGNATURE)
_CHILD = [sys.executable, "-P", "-m", f"{__package__}.child"]
#: Memory fills at a few GB a second at most, so the child overshoots its limit by little.
_WATCH_EVERY_S = 0.05


@dataclass(frozen=True)
class Workbook:
    #: The sheets that may hold the table.
    sheets: list[Sheet]
    #: The names of all hidden sheets, the very hidden among them.
    hidden: list[str]


def is_workbook(path: Path) -> bool:
    """Told from the content, since a file's ending often misleads."""
    with path.open("rb") as file:
        return file.read(4) in _SIGNATURES


def read_workbook(
    path: Path, sheet: str | None, table: str, *, among_hidden: bool = False
) -> Workbook:
    """The sheet that is asked for; else, of the visible, the one named after the table, or all."""
    answer = json.loads(_ask_child(json.dumps([str(path), sheet, table, among_hidden])))
    if "fault" in answer:
        raise Unreadable(*answer["fault"])
    sheets = [
        Sheet(
            partial(_numbered, found["rows"]),
            name,
            merged=tuple(Span(*span) for span in found["merged"]),
            hidden_rows=frozenset(found["hidden_rows"]),
            hidden_columns=frozenset(found["hidden_columns"]),
            stale=found["stale"],
        )
        for name, found in answer["sheets"].items()
    ]
    return Workbook(sheets, answer["hidden"])


def _numbered(rows: list[Any]) -> Iterator[tuple[int, list[Cell]]]:
    return map(tuple, rows)


def _ask_child(request: str) -> bytes:
    pipe = subprocess.PIPE
    with tempfile.TemporaryFile() as asked:
        asked.write(request.encode("ascii"))
        asked.seek(0)
        with subprocess.Popen(_CHILD, stdin=asked, stdout=pipe, stderr=pipe) as child:
            answer, complaint = _watch(child)
    if child.returncode and re.search(b"memory|cell limit", complaint, re.I):
        raise _too_vast()
    if child.returncode:
        raise Unreadable(
            "the workbook is damaged or cut short", "Open it in Excel and save it again."
        )
    return answer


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
