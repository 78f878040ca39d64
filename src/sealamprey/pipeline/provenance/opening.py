"""Stored results, wherever a user keeps them: in a folder, or in an exported archive."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from sealamprey.inputs import limits
from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.records import Records

#: RuntimeError is for a member with a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)


@contextmanager
def open_results(place: Path) -> Iterator[Records]:
    """The records of an assessment folder, of its results folder, or of a zip of either.

    A zip is read in place, so of what `Records.locate` gives, use only `read_bytes` and `is_file`.
    """
    if not place.exists():
        raise InputFault(f"There is no folder or archive {place}.")
    if not place.is_file():
        yield _records_in(place, place)
        return
    try:
        with zipfile.ZipFile(place) as archive:
            _refuse_vast(archive, place)
            yield _records_in(cast(Path, zipfile.Path(archive)), place)
    except _DAMAGE:
        raise InputFault(f"{place} is not a zip, or is damaged, cut short or locked.") from None


def _records_in(root: Path, place: Path) -> Records:
    for results in (root / layout.RESULTS, root):
        records = Records(results)
        # A study's own folder has records too, but not at the paths that they give.
        if any(path.startswith(f"results/{r.study}/") for path, r in records.by_path.items()):
            return records
    raise InputFault(f"{place} is not a results folder: it holds no provenance records.")


def _refuse_vast(archive: zipfile.ZipFile, place: Path) -> None:
    """Only deflation is bounded as it is read."""
    members = archive.infolist()
    most = max(limits.FILE_BYTES, limits.PACKING * place.stat().st_size)
    if sum(member.file_size for member in members) > most:
        raise InputFault(f"Unpacked, {place} is past the limit of {most:,} bytes.")
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputFault(f"{place} is not packed as an export is. Unzip it, and name the folder.")
