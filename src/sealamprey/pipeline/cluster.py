"""Snakemake's options for a profile, fitted to the cluster that is there."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault


def profile_options(profile: str, account: str | None, partition: str | None) -> list[str]:
    """`slurm` is the packaged profile; any other name or folder goes to Snakemake as it is."""
    options = _slurm_options() if profile == "slurm" else ["--profile", profile]
    chosen = {"slurm_account": account, "slurm_partition": partition}
    resources = [f"{name}={value!r}" for name, value in chosen.items() if value]
    return [*options, "--default-resources", *resources] if resources else options


def _slurm_options() -> list[str]:
    if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
        raise InputFault(
            "--profile slurm needs Snakemake's Slurm plugin. Install sealamprey with its extra "
            "`slurm`, or run: pip install snakemake-executor-plugin-slurm"
        )
    if shutil.which("sbatch") is None:
        raise InputFault("--profile slurm needs a Slurm cluster, but there is no sbatch here.")
    # The profile has jobs start plain `python`, since Snakemake would not quote its full path.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return [
        *("--profile", str(layout.workflow_root() / "profiles" / "slurm")),
        *("--slurm-status-command", "sacct" if has_accounting() else "squeue"),
    ]


def has_accounting() -> bool:
    """Whether sacct answers. It is often installed on clusters that keep no accounts."""
    try:
        query = ["sacct", "--noheader", "--allocations", "--starttime", "now"]
        return subprocess.run(query, capture_output=True, timeout=30).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
