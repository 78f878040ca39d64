"""Hash files, and write them so that no reader ever sees half of one."""

import hashlib
import itertools
import secrets
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import BinaryIO

PARTIAL = ".partial"
_LARGE_BYTES = 50_000_000
#: Large, since a thread must win the interpreter back between chunks.
_CHUNK_BYTES = 8_000_000
_PAUSES_S = (0.05, 0.2, 0.5, 1)


def sha256(path: str | Path) -> str | None:
    """The SHA-256 of a file, or None where there is no ordinary, readable file."""
    try:
        if not Path(path).is_file():
            return None
        now = Path(path).stat()
        state = (now.st_dev, now.st_ino, now.st_size, now.st_mtime_ns, now.st_ctime_ns)
        if now.st_size <= _LARGE_BYTES:
            return _hash(Path(path), state)
        with _HASHING:
            return _hash_once(Path(path).absolute(), state)
    except (OSError, ValueError):
        return None


def _hash(path: Path, _state: tuple[int, ...]) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()


#: One command reads a large file once, unless the file changes meanwhile.
_hash_once = cache(_hash)
_HASHING = threading.Lock()


def hash_ahead(paths: Iterable[str]) -> None:
    """Start on these files, in case some are large, while the caller does something else."""
    threading.Thread(target=lambda: list(map(sha256, paths)), daemon=True).start()


@contextmanager
def replacing(path: str | Path) -> Iterator[BinaryIO]:
    """Open a hidden file that takes the place of `path` only once it is whole."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(4)}{PARTIAL}")  # Short, for Windows' paths.
    try:
        with partial.open("wb") as file:
            yield file
        _replace(partial, path)
    except OSError as error:
        error.filename, error.filename2 = str(path), None  # The hidden name means nothing to users.
        raise
    finally:
        partial.unlink(missing_ok=True)


def _replace(partial: Path, path: Path) -> None:
    """On Windows, a virus scanner or OneDrive holds a file for a moment after it is written."""
    for pause in _PAUSES_S if sys.platform == "win32" else ():
        try:
            partial.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    partial.replace(path)


def numbered(path: Path) -> Iterator[Path]:
    """The names `a (2).csv`, `a (3).csv` and so on."""
    return (path.with_stem(f"{path.stem} ({n})") for n in itertools.count(2))


def write(path: str | Path, content: bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    with replacing(path) as file:
        file.write(content)
