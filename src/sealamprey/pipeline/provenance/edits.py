"""A result that a user has changed is kept in edited/ before anything is written over it."""

import hashlib
import itertools
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import read_record


@dataclass(frozen=True)
class Kept:
    result: str
    copy: str
    #: False where edited/ already held these very bytes.
    is_new: bool

    def __str__(self) -> str:
        return (
            f"{self.result} was edited or has lost its provenance record, "
            f"so your version is kept as {self.copy}"
        )


def edited_results(jobs: Iterable[Job], folder: Path = Path()) -> list[str]:
    """The outputs that hold bytes which we cannot show to be our own."""
    edited = []
    for job in (job for job in jobs if not job.shard):
        record = read_record(folder / job.record)
        built = {path: output.sha256 for path, output in record.outputs.items()} if record else {}
        for path in job.files_to_replace(folder):
            found = files.sha256(folder / path)
            if not found or found == built.get(path) or is_unrecorded(found, folder):
                continue
            if not _built_by_another_step(path, found, folder / job.record):
                edited.append(path)
    return edited


def _built_by_another_step(path: str, sha256: str, record: Path) -> bool:
    """An earlier release may have written a result in another of the study's steps."""
    others = filter(None, map(read_record, record.parent.glob("*.json")))
    return any(path in other.outputs and other.outputs[path].sha256 == sha256 for other in others)


def keep(result: str, folder: Path = Path()) -> Kept:
    """Copy a result to its place under edited/, or to a numbered name where that is taken."""
    place = Path(layout.EDITED, Path(result).relative_to(layout.RESULTS))
    content = files.sha256(folder / result)
    copy = next(
        name
        for name in itertools.chain([place], files.numbered(place))
        if not (folder / name).exists() or files.sha256(folder / name) == content
    )
    if is_new := not (folder / copy).exists():
        with (folder / result).open("rb") as edited, files.replacing(folder / copy) as kept:
            shutil.copyfileobj(edited, kept)
        shutil.copystat(folder / result, folder / copy)
    return Kept(result, copy.as_posix(), is_new)


def keep_edits_of(job: Job, folder: Path = Path()) -> list[Kept]:
    """Keep a job's edited results. Returns those that were not kept already."""
    copies = (keep(result, folder) for result in edited_results([job], folder))
    return [copy for copy in copies if copy.is_new]


def write_unrecorded(path: str, content: bytes) -> None:
    """Write a result that has no record yet, with a note that these bytes are no user's edit.

    Otherwise a step that was killed before its record would leave files that look edited.
    """
    note_as_ours(hashlib.sha256(content).hexdigest())
    files.write(path, content)


def note_as_ours(sha256: str) -> None:
    files.write(_note(sha256), b"")


def is_unrecorded(sha256: str, folder: Path = Path()) -> bool:
    return (folder / _note(sha256)).exists()


def forget_notes(hashes: Iterable[str]) -> None:
    """For results that a record now vouches for."""
    for sha256 in hashes:
        _note(sha256).unlink(missing_ok=True)


def _note(sha256: str) -> Path:
    return Path(layout.UNRECORDED, sha256[:20])
