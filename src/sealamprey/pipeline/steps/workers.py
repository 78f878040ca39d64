"""The processes that run steps. Each serves many, since the imports take most of a short step.

Each worker has its own pipe, so that one that crashes fails its own step and no other.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from sealamprey.pipeline.errors import InputFault, StepFailed
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.steps import script
from sealamprey.pipeline.steps.threads import STEP_ENVIRONMENT

_SPAWN = multiprocessing.get_context("spawn")
#: Without a safe path, a user's random.py in the assessment folder would be imported.
_ENVIRONMENT = STEP_ENVIRONMENT | {"PYTHONSAFEPATH": "1"}
#: What most steps import. A worker loads it while Snakemake is still reading the rules.
_SHARED = ("sealamprey.pipeline.steps.step", "sealamprey.figures.plot", "scipy.optimize")


class Workers:
    """They start as they are needed. Snakemake's threads call `run`, each for one job."""

    def __init__(self) -> None:
        #: For jobs whose work the command has done already, what is left to do.
        self.prepared: dict[str, Callable[[], None]] = {}
        self._room = threading.Semaphore(sys.maxsize)
        self._lock = threading.Lock()
        self._living: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._stopped = False
        #: Whether a step has found the configuration or its input at fault.
        self.refused = False

    @contextmanager
    def at_most(self, workers: int) -> Iterator[None]:
        """Beside a cluster, Snakemake does not limit the steps on this machine."""
        self._room, self._stopped = threading.Semaphore(workers), False
        try:
            yield
        finally:
            self.stop()

    def warm_up(self, workers: int) -> None:
        with self._lock:
            while len(self._living) < workers:
                self._idle.insert(0, self._start())

    def run(self, job: Job, root: Path, folder: Path) -> None:
        """`root` holds the workflow's scripts, and `folder` the assessment."""
        if finish := self.prepared.pop(job.record, None):
            return finish()
        with self._room, self._borrowed() as worker:
            failure = worker.run(job, root, folder.absolute())
        if worker.crash and not self._stopped:
            print(f"{job.name}: {worker.crash}", file=sys.stderr)
        if isinstance(failure, InputFault):
            print(failure, file=sys.stderr)
            self.refused = True
        if failure:
            raise failure
        return None

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._living:
                worker.process.kill()
                worker.process.join()
            self._living.clear()
            self._idle.clear()

    @contextmanager
    def _borrowed(self) -> Iterator["_Worker"]:
        with self._lock:
            if self._stopped:
                raise StepFailed("The run was stopped.")
            worker = self._idle.pop() if self._idle else self._start()
        yield worker
        with self._lock:
            if worker.is_reusable:
                self._idle.append(worker)
            else:
                self._living.discard(worker)

    def _start(self) -> "_Worker":
        self._living.add(worker := _Worker())
        return worker


#: One for the process, since the Snakefile is read afresh each time that Snakemake is called.
WORKERS = Workers()


class _Worker:
    def __init__(self) -> None:
        self._pipe, theirs = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=[theirs], daemon=True)
        with _environment(_ENVIRONMENT), theirs:
            self.process.start()
        self.is_reusable = True
        self.crash = ""

    def run(self, job: Job, root: Path, folder: Path) -> StepFailed | None:
        try:
            self._pipe.send((job, root, folder))
            failure, self.is_reusable = self._pipe.recv()
        except (EOFError, OSError):
            self.process.join()
            failure, self.is_reusable = StepFailed(f"{job.name} failed. See {job.log}."), False
            if (code := self.process.exitcode) != -signal.SIGINT:
                self.crash = f"its process ended with the code {code}. Memory may have run out."
        return failure


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    """Only while a worker starts, so that the jobs of a workflow around ours do not get them."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it at once, without a traceback.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # SciPy's solver of plans prints stray lines.
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    gc.set_threshold(200_000)  # Collecting among the imports would add a third to their time.
    for module in _SHARED:
        with suppress(Exception):  # The step that needs it will fail, and say why in its log.
            import_module(module)
    gc.freeze()
    with suppress(EOFError, OSError):
        # JAX keeps its compiled models, which would reach the next step and hold much memory.
        while "jax" not in sys.modules:
            job, root, folder = pipe.recv()
            os.chdir(folder)
            pipe.send((script.run(root, job), "jax" not in sys.modules))
            gc.collect()
    os._exit(0)


def _end_with_the_run() -> None:
    """A step that outlived a killed run would write into the folder of the next one."""
    if run := multiprocessing.parent_process():
        run.join()
        os._exit(1)
