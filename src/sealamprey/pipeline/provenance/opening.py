"""Stored results, wherever a user keeps them: in a folder, or in an exported archive."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from sealamprey.pipeline import layout
from sealamprey.pipeline.archive import open_archive
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.records import Records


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
    with open_archive(place) as archive:
        yield _records_in(cast(Path, zipfile.Path(archive)), place)


def _records_in(root: Path, place: Path) -> Records:
    for results in (root / layout.RESULTS, root):
        records = Records(results, derived=False)
        # A study's own folder has records too, but not at the paths that they give.
        if any(path.startswith(f"results/{r.study}/") for path, r in records.by_path.items()):
            return records
    raise InputFault(f"{place} is not a results folder: it holds no provenance records.")
