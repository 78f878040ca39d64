"""`sealamprey verify`"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import layout
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.pipeline.errors import StepFailed
from sealamprey.pipeline.provenance.faults import Mismatch, faults, waiting_for
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.plan import Plan


def verify() -> None:
    plan = load_plan()
    results = sum(len(job.files_to_replace()) for job in require_sound(plan))
    say(f"All {results:,} files match their recorded inputs, code and bytes.")


def require_sound(plan: Plan) -> list[Job]:
    """Name each result that is edited, missing or stale, and fail if there is one.

    Returns the jobs of the assessment. One that runs on request counts while it is up to date.
    """
    usual = plan.usual_jobs
    jobs = [job for job in plan.jobs if not job.shard and (job in usual or not faults(job))]
    findings = list(_findings(unsound(plan, jobs)))
    for finding in findings:
        say(finding)
    for path in sorted(Path(layout.RESULTS).glob("*/*/[!.]*")):
        name = path.as_posix()
        if layout.kind_of(name) in ("tables", "figures") and name not in plan.maker:
            say(f"note: {name} is not a result of this configuration")
    if findings:
        kinds = Counter(finding.partition(":")[0] for finding in findings)
        each = ", ".join(f"{files:,} {kind}" for kind, files in sorted(kinds.items()))
        raise StepFailed(
            f"{counted(len(findings), 'file')} failed: {each}. `sealamprey run` rebuilds them, "
            f"and keeps any that you edited in {layout.EDITED}/."
        )
    return jobs


def unsound(plan: Plan, jobs: list[Job]) -> dict[Job, list[Mismatch]]:
    """The jobs whose results do not match their records, and those that read from them."""
    found: dict[Job, list[Mismatch]] = {}
    for job in (job for job in jobs if not job.shard):
        sources = [source for source in plan.sources_of(job) if source in found]
        if own := faults(job) or [waiting_for(sources)] * bool(sources):
            found[job] = own
    return found


def _findings(found: dict[Job, list[Mismatch]]) -> Iterator[str]:
    for job, of_job in found.items():
        shared = "; ".join(fault.text for fault in of_job if fault.output is None)
        own = {fault.output: fault.kind for fault in of_job}
        for path in dict.fromkeys([*job.files_to_replace(), *filter(None, own)]):
            if path in own:
                yield f"{own[path]}: {path}"
            elif shared:
                yield f"{own[None]}: {path} ({shared})"
