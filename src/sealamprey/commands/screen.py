"""What the commands print. Users' text is never taken as markup or as a terminal's codes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from sealamprey.pipeline.job import Job


def say(text: str = "", *, error: bool = False) -> None:
    clean = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    print(clean, file=sys.stderr if error else sys.stdout)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Display:
    """A line for each finished step, and on a terminal a bar that names the running ones."""

    def __init__(self, bar: Progress, total: int) -> None:
        self._bar = bar
        self._task = bar.add_task("", total=total)
        self._running: dict[Job, None] = {}

    def expect(self, total: int) -> None:
        self._bar.update(self._task, total=total)

    def hear(self, event: str, job: Job) -> None:
        self._running.pop(job, None)
        if event == "started":
            self._running[job] = None
        elif event == "finished":
            self._bar.advance(self._task)
            task = self._bar.tasks[0]
            say(f"[{task.completed:.0f}/{task.total:.0f}] {job.name}")
        self._bar.update(self._task, description=", ".join(j.name for j in list(self._running)[:3]))


@contextmanager
def progress(total: int) -> Iterator[Display]:
    console = Console()
    names = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), names)
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        yield Display(bar, total)
