"""A job's record held against the folder as it is now: what `verify` finds, in words."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.reviews import reviews_of
from sealamprey.pipeline.provenance import edits
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Recipe, read_record

#: These settings are too long to quote.
_IN_WORDS = {
    "inputs": "the list of input files",
    "corrections": "the corrections",
    "notes": "the notes",
    "through": "the years kept",
    "archived": "the files of the archive",
    "compared": "the studies compared",
}


@dataclass(frozen=True)
class Mismatch:
    """`missing` and `edited` name one output; `stale` holds for them all."""

    kind: Literal["missing", "edited", "stale"]
    text: str
    output: str | None = None


def faults(job: Job, assumed: Mapping[str, str] | None = None) -> list[Mismatch]:
    """`assumed` gives the hashes that some inputs will have once they are rebuilt."""
    return list(_faults(job, assumed or {}))


def waiting_for(sources: Sequence[Job]) -> Mismatch:
    return Mismatch("stale", f"it needs {_some([job.name for job in sources])} to be rebuilt first")


def _faults(job: Job, assumed: Mapping[str, str]) -> Iterator[Mismatch]:
    record = read_record(job.record)
    if record is None:
        built = any(Path(path).exists() for path in job.outputs)
        yield (
            Mismatch("stale", "no provenance record")
            if built
            else Mismatch("missing", "not built yet")
        )
        return
    for path in [*job.outputs, *filter(job.may_write, record.outputs)]:
        found, built_as = files.sha256(path), record.outputs.get(path)
        if found is None:
            yield Mismatch("missing", f"{path} is missing", path)
        elif built_as is None or (found != built_as.sha256 and edits.is_unrecorded(found)):
            yield Mismatch("stale", f"{path} has no provenance record")
        elif found != built_as.sha256:
            yield Mismatch("edited", f"{path} was edited", path)
    changes = recipe_changes(record, job.recipe)
    inputs = {name: assumed.get(name) or files.sha256(path) for name, path in job.inputs.items()}
    changed = [name for name, now in inputs.items() if record.inputs.get(name, now) != now]
    added = [name for name in job.inputs if name not in record.inputs]
    dropped = [name for name in record.inputs if name not in job.inputs]
    for names, what in ((changed, "changed"), (added, "added"), (dropped, "dropped")):
        if names:
            changes.append(f"input {what}: {_some(names)}")
    if record.reviews and record.study:
        remembered = reviews_of(record.study)
        if any(remembered.get(name) != covered for name, covered in record.reviews.items()):
            changes.append(f"{layout.REVIEWS.format(study=record.study)} changed")
    if not changes and list(job.inputs) != list(record.inputs):
        changes.append("its inputs are in a new order")
    yield from (Mismatch("stale", change) for change in changes)


def recipe_changes(old: Recipe, new: Recipe) -> list[str]:
    """How settings, seed, code and packages differ, in words."""
    changes = []
    for name in _differing(old.settings, new.settings):
        if old.settings.get(name) is None and new.settings.get(name) is None:
            continue  # It came or went with the code, and is not given.
        values = f"from {_shown(old.settings, name)} to {_shown(new.settings, name)}"
        if name not in _IN_WORDS:
            changes.append(f"setting {name} changed {values}")
        elif old.settings.get(name) or new.settings.get(name):
            changes.append(f"{_IN_WORDS[name]} changed")
    if old.seed != new.seed:
        changes.append(f"seed changed from {old.seed} to {new.seed}")
    if old.simulated != new.simulated:
        changes.append(f"the study is now {'simulated' if new.simulated else 'real'}")
    if code := _differing(old.code, new.code):
        changes.append(f"code changed: {_some(code)}")
    changes += [
        f"package {name} changed from {old.packages[name]} to {new.packages[name]}"
        for name in _differing(old.packages, new.packages)
        if name in old.packages and name in new.packages
    ]
    return changes


def _differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [name for name in {**old, **new} if old.get(name, ...) != new.get(name, ...)]


def _shown(settings: Mapping[str, Any], name: str) -> str:
    text = json.dumps(settings.get(name), ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:77]}..."


def _some(names: list[str], most: int = 4) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
