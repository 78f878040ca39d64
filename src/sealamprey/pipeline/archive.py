"""An exported archive, as untrusted input: nothing in it is run, or decides where a file goes."""

import hashlib
import json
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

from sealamprey.inputs import limits
from sealamprey.pipeline.errors import InputFault

#: RuntimeError is for a member with a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


@contextmanager
def open_archive(place: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(place) as archive:
            _refuse_vast(archive, place)
            yield archive
    except _DAMAGE:
        raise InputFault(f"{place} is not a zip, or is damaged, cut short or locked.") from None


@contextmanager
def unpacked(place: Path, names: Iterable[str]) -> Iterator[dict[str, Path]]:
    """These members, as temporary files with numbers for names. A shapefile's parts share one."""
    numbers: dict[str, int] = {}
    paths = {}
    with open_archive(place) as archive, tempfile.TemporaryDirectory() as folder:
        for name in names:
            part = re.fullmatch(r"(.*)(\.(?:shp|shx|dbf|prj|cpg))", name, re.ASCII | re.IGNORECASE)
            stem, suffix = part.groups() if part else (name, "")
            paths[name] = Path(folder, f"{numbers.setdefault(stem, len(numbers))}{suffix}")
            with archive.open(name) as member, paths[name].open("wb") as file:
                shutil.copyfileobj(member, file)
        yield paths


def _refuse_vast(archive: zipfile.ZipFile, place: Path) -> None:
    """Only deflation is bounded as it is read."""
    members = archive.infolist()
    most = max(limits.FILE_BYTES, limits.PACKING * place.stat().st_size)
    if sum(member.file_size for member in members) > most:
        raise InputFault(f"Unpacked, {place} is past the limit of {most:,} bytes.")
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputFault(f"{place} is not packed as an export is. Unzip it, and name the folder.")


def refuse_edited(place: Path) -> None:
    """An export lists the SHA-256 of each of its files."""
    with open_archive(place) as archive:
        try:
            entities = json.loads(archive.read("ro-crate-metadata.json"))["@graph"]
            listed = {unquote(own["@id"]): own["sha256"] for own in entities if "sha256" in own}
        except (LookupError, ValueError, TypeError, AttributeError):
            raise InputFault(f"{place} has no sound list of its files, as an export has.") from None
        for name in sorted(listed.keys() & set(archive.namelist())):
            with archive.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != listed[name]:  # type: ignore[call-overload]
                    raise InputFault(
                        f"{place}: {name} was edited after the export. Use the original."
                    )
