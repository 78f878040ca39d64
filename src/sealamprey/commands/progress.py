"""A line for each finished step, and the names and times of those that are running."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from sealamprey.commands.screen import say
from sealamprey.pipeline.engine.events import Listener
from sealamprey.pipeline.provenance.edits import keep_edits_of
from sealamprey.pipeline.provenance.job import Job

#: A log file has no bar, so it gets a line after so long without one.
SILENCE_S = 60


class Display(Listener):
    def __init__(self, bar: Progress, total: int) -> None:
        self.finished: set[Job] = set()
        self._bar, self._task = bar, bar.add_task("", total=total)
        self._total, self._total_is_final = total, True
        self._since: dict[Job, float] = {}
        self._last_line = time.monotonic()

    def follow_snakemakes_count(self) -> None:
        """Once the tables are checked, fewer steps may be left than it first seemed."""
        self._total_is_final = False

    def expect(self, jobs: int) -> None:
        if not self._total_is_final:
            self._total = len(self.finished) + jobs

    def started(self, job: Job) -> None:
        for kept in keep_edits_of(job):  # A result may have been edited since the run began.
            say(str(kept))
        self._since[job] = time.monotonic()

    def ended(self, job: Job, *, succeeded: bool) -> None:
        self._since.pop(job, None)
        if succeeded:
            self.finished.add(job)
            self._say(f"[{len(self.finished)}/{self._total}] {job.name}")

    def warn(self, text: str) -> None:
        say(text, error=True)

    def tick(self) -> None:
        now, longest = time.monotonic(), list(self._since.items())[:3]
        running = ", ".join(f"{job.name} ({_clock(now - since)})" for job, since in longest)
        done = len(self.finished)
        self._bar.update(self._task, description=running, completed=done, total=self._total)
        if running and self._bar.disable and now - self._last_line > SILENCE_S:
            self._say(f"Still running: {running}")

    def _say(self, line: str) -> None:
        self._last_line = time.monotonic()
        say(line)


def _clock(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(int(seconds), 60))


@contextmanager
def progress(total: int) -> Iterator[Display]:
    console, over = Console(), threading.Event()
    names = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), names)
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    display = Display(bar, total)

    def keep_time() -> None:
        while not over.wait(0.25):
            display.tick()

    threading.Thread(target=keep_time, daemon=True).start()
    try:
        with bar:
            yield display
    finally:
        over.set()
