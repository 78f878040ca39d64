"""Remove what the configuration no longer produces. Only files that a record vouches for go."""

from contextlib import suppress
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.provenance.records import Record, Records
from sealamprey.pipeline.rules.plan import Plan


def leftovers(plan: Plan) -> list[str]:
    """Results and records that no job writes any more. A file that was edited since is kept."""
    found = []
    for path, record in Records(Path(layout.RESULTS)).by_path.items():
        if not _is_where_it_was_written(path, record):
            continue
        found += [
            name
            for name, output in record.outputs.items()
            if not plan.writer_of(name)
            and name.startswith(f"{layout.RESULTS}/")
            and files.sha256(name) == output.sha256
        ]
        if path not in plan.maker:
            found.append(path)
    return found


def _is_where_it_was_written(path: str, record: Record) -> bool:
    """A user's copy of a record, or of a study's whole folder, is the user's."""
    return path.casefold() == layout.record_path(record.step, record.study).casefold()


def tidy(plan: Plan, paths: list[str]) -> None:
    """Delete these files, shards not in use, and the unfinished files of past runs."""
    partial = Path(layout.RESULTS).rglob(f".{'[0-9a-f]' * 8}{files.PARTIAL}")
    shards = (p for p in Path(layout.REPLICATES).glob("*/*/*") if p.as_posix() not in plan.maker)
    for path in [*map(Path, paths), *partial, *shards]:
        path.unlink(missing_ok=True)
        with suppress(OSError):  # Stops at the first folder that still holds something.
            for folder in path.parents[:-2]:
                folder.rmdir()


def edited_leftovers(plan: Plan) -> list[str]:
    """Results that no job writes any more, and that stay because they were edited."""
    outputs = Records(Path(layout.RESULTS)).outputs()
    return [
        name
        for name, output in outputs.items()
        if not plan.writer_of(name) and files.sha256(name) not in (None, output.sha256)
    ]


def follow_changes_of_case(plan: Plan) -> None:
    """On Windows and macOS, a study renamed from `huron` to `Huron` finds its old folder in place.

    That folder's records would be taken for leftovers while the new results are written into it.
    """
    studies = {name.casefold(): name for name in plan.config.studies}
    for old in list(Path(layout.RESULTS).glob("*")):
        new = old.with_name(studies.get(old.name.casefold(), old.name))
        if new.name != old.name and new.exists() and new.samefile(old):
            tidy(plan, [path for path in leftovers(plan) if path.startswith(f"{old.as_posix()}/")])
            if old.exists():
                old.rename(new)
