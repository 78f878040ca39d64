"""Which results are out of date, and why: the records held against the folder as it is now.

Only content counts, never a modification time. `run`, `run --dry-run` and `verify` all ask here.
"""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from sealamprey.pipeline import edits, files, layout
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.provenance import Recipe, read_record
from sealamprey.pipeline.remembered import reviews_of

#: These settings are too long to quote.
_IN_WORDS = {
    "inputs": "the list of input files",
    "corrections": "the corrections",
    "notes": "the notes",
}


@dataclass(frozen=True)
class Reason:
    """Why a job must run. `missing` and `edited` name one output; `stale` holds for them all."""

    kind: Literal["missing", "edited", "stale"]
    text: str
    output: str | None = None


def out_of_date(
    jobs: list[Job], assumed: Mapping[str, str] | None = None, forced: Collection[Job] = ()
) -> dict[Job, list[Reason]]:
    """The jobs that must run, from a list in which each follows those that it reads from.

    `assumed` gives the hashes that some files will have once they are rebuilt.
    """
    assumed = assumed or {}
    hash_of = cache(files.sha256)
    shards = {job.outputs[0]: job for job in jobs if job.shard}
    stale: dict[Job, list[Reason]] = {}
    rebuilt: dict[str, Job] = {}

    def examine(job: Job) -> list[Reason]:
        waiting = {name for name in job.inputs if name in rebuilt and name not in assumed}
        inputs = {
            n: assumed.get(n) or hash_of(p) for n, p in job.inputs.items() if n not in waiting
        }
        reasons = list(_own_reasons(job, inputs, hash_of))
        if not reasons and any(j in forced for j in [job, *map(shards.get, job.gathers)]):
            reasons.append(Reason("stale", "forced"))
        if waiting and not reasons:
            steps = dict.fromkeys(rebuilt[name].name for name in job.inputs if name in waiting)
            reasons.append(Reason("stale", f"it needs {_some(list(steps))} to be rebuilt first"))
        return reasons

    for job in jobs:
        # Shards are a cache: they matter only when the job that gathers them must run.
        if not job.shard and (reasons := examine(job)):
            for path in job.gathers:
                if path in shards and (shard_reasons := examine(shards[path])):
                    stale[shards[path]] = shard_reasons
            stale[job] = reasons
            rebuilt |= dict.fromkeys([*job.outputs, job.record], job)
    return stale


def _own_reasons(job: Job, inputs: Mapping[str, str | None], hash_of: Any) -> Iterator[Reason]:
    record = read_record(job.record)
    if record is None:
        built = any(hash_of(path) for path in job.outputs)
        yield (
            Reason("stale", "no provenance record") if built else Reason("missing", "not built yet")
        )
        return
    for path in [*job.outputs, *filter(job.may_write, record.outputs)]:
        if hash_of(path) is None:
            yield Reason("missing", f"{path} is missing", path)
        elif path not in record.outputs or (
            hash_of(path) != record.outputs[path].sha256 and edits.is_unrecorded(hash_of(path))
        ):
            yield Reason("stale", f"{path} has no provenance record")
        elif hash_of(path) != record.outputs[path].sha256:
            yield Reason("edited", f"{path} was edited", path)
    changes = recipe_changes(record, job.recipe)
    changed = [n for n, now in inputs.items() if n in record.inputs and record.inputs[n] != now]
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
    yield from (Reason("stale", change) for change in changes)


def recipe_changes(old: Recipe, new: Recipe) -> list[str]:
    """How settings, seed, code and packages differ, in words."""
    changes = []
    for name in _differing(old.settings, new.settings):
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
