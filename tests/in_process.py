"""The command, in the test's own process and with workers that outlive it.

Starting Python and its imports takes three quarters of a small run. A test gets a process of its
own where it sets the environment, expects a failure, or starts the command itself.
"""

import contextlib
import io
import os
import warnings
from unittest import mock

from filelock import FileLock

from sealamprey.cli import app
from sealamprey.pipeline import layout
from sealamprey.pipeline.steps.workers import WORKERS


def command(folder, arguments):
    """Its exit status, and what it said."""
    said, WORKERS.refused = io.StringIO(), False
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(said),
        contextlib.redirect_stderr(said),
        mock.patch.dict(os.environ),
        mock.patch.object(WORKERS, "stop"),
        warnings.catch_warnings(),
    ):
        try:
            app(list(map(str, arguments)), prog_name="sealamprey")
        except SystemExit as ended:
            return ended.code, said.getvalue()
        finally:  # The end of its process would free the Snakefile's own claim.
            if (folder / layout.LOCK).exists():
                FileLock(folder / layout.LOCK, is_singleton=True, thread_local=False).release(True)
