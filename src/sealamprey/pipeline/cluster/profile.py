"""Snakemake's options, fitted to the cluster that is there."""

import hashlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any

from snakemake.api import ExecutorPluginRegistry

from sealamprey.pipeline import layout
from sealamprey.pipeline.cluster.slurm_executor import supervised
from sealamprey.pipeline.errors import InputFault


def profile_options(profile: str, account: str | None, partition: str | None) -> list[str]:
    """`slurm` is the packaged profile; any other name or folder goes to Snakemake as it is."""
    options = _slurm_options() if profile == "slurm" else ["--profile", profile]
    chosen = {"slurm_account": account, "slurm_partition": partition}
    resources = [f"{name}={value!r}" for name, value in chosen.items() if value]
    return [*options, "--default-resources", *resources] if resources else options


def is_remote(executor: str | None) -> bool:
    """Whether this executor of Snakemake's sends jobs elsewhere."""
    return executor is not None and _plugin(executor).common_settings.non_local_exec


def supervised_if_slurm(executor: str | None) -> AbstractContextManager[None]:
    return supervised(_plugin("slurm")) if executor == "slurm" else nullcontext()


def _plugin(executor: str) -> Any:
    return ExecutorPluginRegistry().get_plugin(executor)


def _slurm_options() -> list[str]:
    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputFault(
            "--profile slurm needs Snakemake's Slurm plugin. Install sealamprey with its extra "
            "`slurm`, or run: pip install snakemake-executor-plugin-slurm"
        )
    if shutil.which("sbatch") is None:
        raise InputFault("--profile slurm needs a Slurm cluster, but there is no sbatch here.")
    # The profile has jobs start plain `python`, since Snakemake would not quote its full path.
    os.environ["PATH"] = f"{_python_folder()}{os.pathsep}{os.environ['PATH']}"
    return [
        *("--profile", str(layout.workflow_root() / "profiles" / "slurm")),
        *("--slurm-status-command", "sacct" if has_accounting() else "squeue"),
    ]


def _python_folder() -> Path:
    """This Python's folder, by a path that needs no quotes: Slurm's job steps get none.

    Where the environment's path has a space, that is a link in the user's cache folder.
    """
    folder = Path(sys.executable).parent
    if shlex.quote(str(folder)) == str(folder):
        return folder
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    link = cache / "sealamprey" / hashlib.sha256(bytes(folder)).hexdigest()[:16]
    if shlex.quote(str(link)) != str(link):
        raise InputFault(
            f"Slurm jobs cannot start Python from {folder}. Set XDG_CACHE_HOME to a folder that "
            "the nodes share and whose path has no spaces, so that a link can go there."
        )
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(folder.parent)
    return link / folder.name


def has_accounting() -> bool:
    """Whether sacct answers. It is often installed on clusters that keep no accounts."""
    try:
        query = ["sacct", "--noheader", "--allocations", "--starttime", "now"]
        return subprocess.run(query, capture_output=True, timeout=30).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
