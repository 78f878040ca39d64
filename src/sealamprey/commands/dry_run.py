"""`sealamprey run --dry-run`"""

from collections.abc import Mapping
from pathlib import Path

from sealamprey.commands.inspection import Inspection, inspect_all
from sealamprey.commands.screen import UP_TO_DATE, counted, say
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.engine.driver import Snakemake
from sealamprey.pipeline.folder.tidy import leftovers
from sealamprey.pipeline.provenance.edits import edited_results
from sealamprey.pipeline.provenance.faults import faults, waiting_for
from sealamprey.pipeline.provenance.job import Job

_NOT_LISTED = ("inputs", "as_written", "fits", "raw")


def say_what_would_run(
    snakemake: Snakemake, jobs: list[Job], due: dict[Job, str], forced: set[Job]
) -> None:
    """Snakemake names the jobs, and their records give the reasons in our words."""
    inspections = inspect_all(due)
    hashes = {path: sha for each in inspections for path, sha in each.hashes().items()}
    due = _after_the_checks(snakemake, jobs, due, forced, inspections, hashes)
    for job, reason in due.items():
        sources = [source for source in snakemake.plan.sources_of(job) if source in due]
        own = "; ".join(fault.text for fault in faults(job, hashes)) or "forced" * (job in forced)
        say(f"{job.name}: {own or (waiting_for(sources).text if sources else reason)}")
        for path in [] if job.shard else job.outputs:
            if layout.kind_of(path) not in _NOT_LISTED and not path.endswith(".svg"):
                say(f"    {path}")
    for path in edited_results(due):
        say(f"Would keep your version of {path} in {layout.EDITED}/")
    for path in leftovers(snakemake.plan):
        say(f"Would remove {path}: the configuration no longer produces it")
    say(f"{counted(len(due), 'step')} would run." if due else UP_TO_DATE)


def _after_the_checks(
    snakemake: Snakemake,
    jobs: list[Job],
    due: dict[Job, str],
    forced: set[Job],
    inspections: list[Inspection],
    hashes: Mapping[str, str],
) -> dict[Job, str]:
    """Snakemake expects a check to change all its tables, but we have seen which it changes."""
    checks = [each.job for each in inspections if all(Path(p).exists() for p in each.job.outputs)]
    if not checks:
        return due
    changed = {path for path, sha256 in hashes.items() if files.sha256(path) != sha256}
    readers = {job for job in jobs if changed.intersection(job.inputs)}
    later = snakemake.due(jobs, forced | readers, without=checks)
    return {job: reason for job, reason in due.items() if job in checks or job in later}
