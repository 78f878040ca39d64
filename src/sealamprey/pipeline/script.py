"""Run one job's script in this process."""

import os
import runpy
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.handover import Handover
from sealamprey.pipeline.job import Job


def run(root: Path, job: Job) -> int:
    """Returns the exit status. A failure's traceback goes to the job's log."""
    log = Path(job.log)
    try:
        from sealamprey.pipeline.step import Step  # Slow, so Ctrl-C may well come here.

        log.unlink(missing_ok=True)
        step = Step(job, root)
        script = runpy.run_path(str(root / job.recipe.script))
        script["main"](step)
        step.finish(method=script["__doc__"] or "")
    except KeyboardInterrupt:
        return 130
    except InputFault as fault:
        print(fault, file=sys.stderr)
        return fault.exit_status
    except Exception as error:
        print(f"{job.name}: {type(error).__name__}: {error}", file=sys.stderr)
        with suppress(OSError):  # The disk may be full.
            log.parent.mkdir(parents=True, exist_ok=True)
            log.write_text(traceback.format_exc(), encoding="utf-8")
        return 1
    return 0


def run_ticket(ticket: str) -> int:
    handed = Handover.read(ticket)
    os.chdir(handed.assessment)
    status = run(handed.workflow, handed.job)
    sys.stdout.flush()
    return status
