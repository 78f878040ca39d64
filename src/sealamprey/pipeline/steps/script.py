"""Run one job's script in this process."""

import faulthandler
import runpy
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from sealamprey.pipeline.errors import InputFault, StepFailed
from sealamprey.pipeline.provenance.job import Job


def run(root: Path, job: Job) -> StepFailed | None:
    """Why it failed, if it did. The traceback of a failure or a crash goes to the job's log."""
    log = Path(job.log)
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("w") as file:
            faulthandler.enable(file)
            try:
                _run(root, job)
            finally:
                faulthandler.disable()
        log.unlink()
    except InputFault as fault:
        log.unlink(missing_ok=True)
        return fault
    except Exception as error:
        print(f"{job.name}: {type(error).__name__}: {error}", file=sys.stderr)
        with suppress(OSError):  # The disk may be full.
            log.write_text(traceback.format_exc(), encoding="utf-8")
        return StepFailed(f"{job.name} failed. See {job.log}.")
    return None


def _run(root: Path, job: Job) -> None:
    from sealamprey.pipeline.steps.step import Step  # The Snakefile must not import pandas.

    step = Step(job, root)
    script = runpy.run_path(str(root / job.recipe.script))
    script["main"](step)
    step.finish(method=script["__doc__"] or "")
