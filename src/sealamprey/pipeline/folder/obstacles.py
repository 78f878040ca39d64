"""What would stop a result from being written, found before a run starts."""

import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault, StepFailed

#: The most characters in a path on Windows, unless an administrator has allowed more.
WINDOWS_PATH = 259


def refuse_held_files(paths: Iterable[str]) -> None:
    """Windows lets no file be replaced while Excel, Word or a viewer has it open."""
    if sys.platform != "win32":
        return
    if faults := list(filter(None, map(_held, map(Path, paths)))):
        raise StepFailed("\n".join([*faults, "Then run the command again."]))


def _held(path: Path) -> str:
    try:
        path.rename(path)  # Needs the same right as replacing it, and changes nothing.
    except PermissionError:
        return f"{path.as_posix()} is open in another program, such as Excel or Word. Close it."
    except OSError:
        return ""
    if os.access(path, os.W_OK):
        return ""
    return f"{path.as_posix()} is read-only. Clear that box in its Properties."


def open_in_an_editor(paths: Iterable[str]) -> list[str]:
    """The files beside which Word, Excel or LibreOffice has left its sign that it has them open.

    Such a sign outlives a crash, so it is a reason to warn and not to stop.
    """

    def signs(name: str) -> list[str]:
        # Word's takes the place of up to two letters of a long name.
        return [f".~lock.{name}#", *(f"~${name[cut:]}" for cut in range(3))]

    return [p for p in paths if any(Path(p).with_name(s).exists() for s in signs(Path(p).name))]


def refuse_long_paths(paths: Iterable[str]) -> None:
    """Try out the longest path that the run needs, if it is past Windows' usual limit."""
    longest = max(map(_characters_needed, paths), default=0)
    excess = len(str(Path.cwd())) + 1 + longest - WINDOWS_PATH
    if sys.platform == "win32" and excess > 0 and not _can_write(longest):
        raise InputFault(
            f"The path of this folder is too long for Windows by {excess} characters: {Path.cwd()}"
            "\nMove the folder nearer to the top of its drive, shorten the longest study's name, "
            "or have an administrator turn on Windows' long paths."
        )


def _characters_needed(path: str) -> int:
    """Snakemake notes each unfinished file under its path in base 64, which is longer."""
    return len(".snakemake/incomplete/") + 4 * -(-len(path.encode()) // 3)


def _can_write(characters: int) -> bool:
    try:
        Path(layout.CACHE).mkdir(exist_ok=True)
        with tempfile.TemporaryFile(dir=layout.CACHE, prefix="x" * (characters - 20)):
            return True
    except OSError:
        return False
