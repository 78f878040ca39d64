"""One run at a time in a folder. The system frees the lock when its owner dies, however it dies."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import StepFailed


def claim_folder() -> BaseFileLock:
    """Lock the current folder for as long as the result is kept. A process may claim it twice."""
    path = Path(layout.LOCK).absolute()
    path.parent.mkdir(exist_ok=True)
    lock = FileLock(path, is_singleton=True, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise StepFailed(
            f"Another run is already working in {Path.cwd()}. "
            "Wait until it has finished, or stop it, and try again."
        ) from None
    return lock
