"""Files that are zipped or gzipped."""

import gzip
import zipfile
import zlib
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from typing import IO

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Unreadable, past_limit

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b\x08"
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError)
_DAMAGED = "the workbook or archive is damaged, cut short or locked", "Save or download it again."


def starts_with(path: Path, *signatures: bytes) -> bool:
    """A file's kind is told from its content, since its ending often misleads."""
    with path.open("rb") as file:
        return file.read(4).startswith(signatures)


def names_in(path: Path) -> list[str]:
    """Those of a zip's files, without what macOS and Office leave beside them."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except _DAMAGE:
        raise Unreadable(*_DAMAGED) from None
    return [name for name in names if not PurePosixPath(name).name.startswith((".", "~$"))]


def unpack(path: Path, suffixes: Collection[str], folder: Path, most_bytes: int) -> dict[str, Path]:
    """Each file of these kinds by its name. It is written under a number, inside `folder`."""
    most_bytes = min(most_bytes, max(limits.FILE_BYTES, limits.PACKING * path.stat().st_size))
    folder.mkdir()
    try:
        if starts_with(path, GZIP):
            with gzip.open(path) as packed:
                return {"": _write(packed, folder / "0", most_bytes)}
        names = [name for name in names_in(path) if PurePosixPath(name).suffix.lower() in suffixes]
        if len(names) > limits.FILES_IN_FOLDER:
            raise past_limit("the archive is", limits.FILES_IN_FOLDER, "files")
        with zipfile.ZipFile(path) as archive:
            if sum(archive.getinfo(name).file_size for name in names) > most_bytes:
                raise _too_large(most_bytes)
            return {
                name: _write(archive.open(name), folder / str(number), most_bytes)
                for number, name in enumerate(names)
            }
    except _DAMAGE:
        raise Unreadable(*_DAMAGED) from None


def _write(packed: IO[bytes] | gzip.GzipFile, path: Path, most_bytes: int) -> Path:
    with packed, path.open("wb") as file:
        while block := packed.read(2**20):
            if file.tell() + len(block) > most_bytes:
                raise _too_large(most_bytes)
            file.write(block)
    return path


def _too_large(most_bytes: int) -> Unreadable:
    return past_limit("unpacked, the file is", most_bytes, "bytes")
