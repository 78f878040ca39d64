"""Run one job's script: `python -m sealamprey.pipeline.runner TICKET`.

With `--serve` and a socket's descriptor, it is the process that steps fork from.
"""

import gc
import os
import runpy
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

from sealamprey.pipeline import warm_start
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.handover import RUN_PROCESS, Handover
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.threads import STEP_ENVIRONMENT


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


def _end_with_the_run(parent: int) -> None:
    """A step that outlived a killed run would write into the folder of the next one."""
    if sys.platform == "win32":
        import psutil

        with suppress(psutil.NoSuchProcess):
            psutil.Process(int(os.environ[RUN_PROCESS])).wait()
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)


def _run_ticket(ticket: str) -> int:
    handed = Handover.read(ticket)
    os.chdir(handed.assessment)
    status = run(handed.workflow, handed.job)
    sys.stdout.flush()
    return status


def main(*arguments: str) -> None:
    os.environ.update(STEP_ENVIRONMENT)
    threading.Thread(target=_end_with_the_run, args=[os.getppid()], daemon=True).start()
    # Collecting garbage during the imports, and tearing them down, would take a third of a step.
    gc.set_threshold(200_000)
    if arguments[0] == "--serve":
        warm_start.serve(int(arguments[1]), _run_ticket)
    try:
        delegated = warm_start.delegate(arguments[0])
    except KeyboardInterrupt:
        delegated = 130
    os._exit(_run_ticket(arguments[0]) if delegated is None else delegated)


if __name__ == "__main__":
    main(*sys.argv[1:])
