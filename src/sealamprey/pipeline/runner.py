"""Run one job's script: `python -m sealamprey.pipeline.runner TICKET`.

With `--serve` and a socket's descriptor, it is the process that steps fork from. A step that
forks needs nothing else here, so the rest is imported only where it is used.
"""

import gc
import os
import sys
import threading
import time
from contextlib import suppress

from sealamprey.pipeline.delegation import delegate
from sealamprey.pipeline.threads import STEP_ENVIRONMENT


def _end_with_the_run(parent: int) -> None:
    """A step that outlived a killed run would write into the folder of the next one."""
    if sys.platform == "win32":
        import psutil

        from sealamprey.pipeline.handover import RUN_PROCESS

        with suppress(psutil.NoSuchProcess):
            psutil.Process(int(os.environ[RUN_PROCESS])).wait()
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)


def main(*arguments: str) -> None:
    os.environ.update(STEP_ENVIRONMENT)
    threading.Thread(target=_end_with_the_run, args=[os.getppid()], daemon=True).start()
    # Collecting garbage during the imports, and tearing them down, would take a third of a step.
    gc.set_threshold(200_000)
    if arguments[0] == "--serve":
        from sealamprey.pipeline.warm_start import serve

        serve(int(arguments[1]))
    try:
        status = delegate(arguments[0])
        if status is None:
            from sealamprey.pipeline.script import run_ticket

            status = run_ticket(arguments[0])
    except KeyboardInterrupt:
        status = 130
    os._exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
