"""Steps fork from a process that has already imported the libraries, which is half a short step.

Snakemake still starts a process for each step. That one hands its job over a private socket and
waits. A step ends as soon as that process does, so signals and failures work as without this.
"""

import gc
import io
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from sealamprey.pipeline.delegation import SOCKET
from sealamprey.pipeline.script import run_ticket

#: What most steps import. Nothing here may import JAX, whose threads would not survive a fork.
_SHARED = (
    "sealamprey.pipeline.step",
    "sealamprey.figures.plot",
    "scipy.optimize",
    "scipy.stats",
)
#: What only the last steps import. It is loaded while no step is waiting.
_FOR_REPORTS = (
    "sealamprey.report.html",
    "sealamprey.report.word",
    "sealamprey.report.workbook",
    "sealamprey.report.briefing.decisions",
)
_RUNNER = (sys.executable, "-P", "-m", "sealamprey.pipeline.runner")


@contextmanager
def available() -> Iterator[None]:
    """Let the steps that start meanwhile fork. Where that is not safe or possible, they do not."""
    # Other systems' libraries may not survive a fork. One server is enough.
    if sys.platform != "linux" or SOCKET in os.environ:
        yield
        return
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(path := f"{folder}/socket")
        except OSError:
            yield
            return
        listener.listen(128)
        server = subprocess.Popen(
            [*_RUNNER, "--serve", str(listener.fileno())],
            pass_fds=[listener.fileno()],
        )
        listener.close()
        os.environ[SOCKET] = path
        try:
            yield
        finally:
            del os.environ[SOCKET]
            server.kill()
            server.wait()


def serve(descriptor: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the waiting processes.
    _load(_SHARED)
    _draw_once()
    later = list(_FOR_REPORTS)
    listener = socket.socket(fileno=descriptor)
    signal.signal(signal.SIGCHLD, lambda *_: _reap())
    while True:
        while later and not select.select([listener], [], [], 0)[0]:
            _load([later.pop(0)])
        gc.freeze()  # Else a fork's first collection would copy every page.
        waiting, _ = listener.accept()
        if not os.fork():
            try:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                _run_for(waiting)
            finally:
                os._exit(0)
        waiting.close()


def _load(modules: Iterable[str]) -> None:
    for module in modules:
        with suppress(Exception):  # The step that needs it will fail, and say why in its log.
            import_module(module)


def _draw_once() -> None:
    """Matplotlib finds its fonts and loads much of itself during the first figure."""
    figure = import_module("matplotlib.figure").Figure((1, 1))
    figure.subplots()
    for file_format in ("png", "svg"):
        figure.savefig(io.BytesIO(), format=file_format)


def _reap() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _run_for(waiting: socket.socket) -> None:
    for number, descriptor in enumerate(socket.recv_fds(waiting, 1, 2)[1], start=1):
        os.dup2(descriptor, number)
    ticket, environment = json.loads(waiting.makefile("rb").readline())
    os.environ.update(environment)

    def end_with_it() -> None:
        with suppress(OSError):
            waiting.recv(1)
        os._exit(1)

    threading.Thread(target=end_with_it, daemon=True).start()
    waiting.sendall(bytes([run_ticket(ticket)]))
