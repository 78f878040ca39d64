"""Steps fork from a process that has already imported the libraries, which is half a short step.

Snakemake still starts a process for each step. That one hands its job over a private socket and
waits. A step ends as soon as that process does, so signals and failures work as without this.
"""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

_SOCKET = "SEALAMPREY_WARM_START"
#: None of ours, so that a step runs the code as it is when the step starts. Nor JAX, with threads.
_LIBRARIES = (
    "pandas",
    "scipy.optimize",
    "scipy.stats",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "docx",
    "markdown_it",
)
_RUNNER = (sys.executable, "-P", "-m", "sealamprey.pipeline.runner")


@contextmanager
def available() -> Iterator[None]:
    """Let the steps that start meanwhile fork. Where that is not safe or possible, they do not."""
    if sys.platform != "linux":  # Other systems' libraries may not survive a fork.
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
        os.environ[_SOCKET] = path
        try:
            yield
        finally:
            del os.environ[_SOCKET]
            server.kill()
            server.wait()


def delegate(ticket: str) -> int | None:
    """Have a fork run this step, and give its exit status. None where there is no server."""
    if _SOCKET not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(os.environ[_SOCKET])
            socket.send_fds(server, [b"!"], [1, 2])
            server.sendall(json.dumps([ticket, dict(os.environ)]).encode() + b"\n")
        except OSError:
            return None
        with suppress(OSError):
            return (server.recv(1) or b"\1")[0]
        return 1


def serve(descriptor: int, run: Callable[[str], int]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the waiting processes.
    for library in _LIBRARIES:
        import_module(library)
    listener = socket.socket(fileno=descriptor)
    signal.signal(signal.SIGCHLD, lambda *_: _reap())
    while True:
        waiting, _ = listener.accept()
        if not os.fork():
            try:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                _run_for(waiting, run)
            finally:
                os._exit(0)
        waiting.close()


def _reap() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _run_for(waiting: socket.socket, run: Callable[[str], int]) -> None:
    for number, descriptor in enumerate(socket.recv_fds(waiting, 1, 2)[1], start=1):
        os.dup2(descriptor, number)
    ticket, environment = json.loads(waiting.makefile("rb").readline())
    os.environ.update(environment)

    def end_with_it() -> None:
        with suppress(OSError):
            waiting.recv(1)
        os._exit(1)

    threading.Thread(target=end_with_it, daemon=True).start()
    waiting.sendall(bytes([run(ticket)]))
