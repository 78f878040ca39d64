"""The process that opens a workbook.

It takes its request on standard input and answers on standard output, both as JSON in ASCII, so
that no name meets a command line or the code page of Windows.
"""

import gc
import json
import sys
from contextlib import suppress
from pathlib import Path

from sealamprey.inputs import limits
from sealamprey.inputs.files.workbooks import formats, grid


def _limit_memory() -> None:
    """Where the system cannot do so, the parent's watch is the limit."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (limits.WORKBOOK_MEMORY,) * 2)


def _main() -> None:
    _limit_memory()
    gc.disable()  # Searching millions of cells for cycles would double the time.
    path, kind = json.load(sys.stdin.buffer)
    read = {"xlsx": formats.xlsx, "xls": formats.xls}.get(kind, formats.other)
    sheets = [grid.contents(stored) for stored in read(Path(path))]
    sys.stdout.buffer.write(json.dumps(sheets).encode("ascii"))


if __name__ == "__main__":
    _main()
