"""`sealamprey verify`"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import layout
from sealamprey.pipeline.engine import load_plan
from sealamprey.pipeline.errors import StepFailed
from sealamprey.pipeline.plan import Plan
from sealamprey.pipeline.staleness import out_of_date


def verify() -> None:
    plan = load_plan()
    require_sound(plan)
    results = sum(len(job.files_to_replace()) for job in plan.jobs if not job.shard)
    say(f"All {results:,} files match their recorded inputs, code and bytes.")


def require_sound(plan: Plan) -> None:
    """Name each result that is edited, missing or stale, and fail if there is one."""
    findings = list(_findings(plan))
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


def _findings(plan: Plan) -> Iterator[str]:
    for job, reasons in out_of_date(plan.jobs).items():
        shared = "; ".join(reason.text for reason in reasons if reason.output is None)
        own = {reason.output: reason.kind for reason in reasons}
        paths = dict.fromkeys([*job.files_to_replace(), *filter(None, own)])
        for path in [] if job.shard else paths:
            if path in own:
                yield f"{own[path]}: {path}"
            elif shared:
                yield f"{own[None]}: {path} ({shared})"
