"""This folder's jobs in Slurm's queue. None may outlive its run, to race with the next one."""

import json
import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.errors import StepFailed

#: Exists from before a run sends its first job until its last has left the queue.
NOTE = Path(layout.CACHE, "slurm.json")
#: The packaged profile's prefix, and the plugin's identifier of a run.
_PACKAGED_NAME = re.compile(r"sealamprey_[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
#: Slurm gives a cancelled job 30 s to end by default (KillWait), and then its epilog runs.
_SECONDS_TO_LEAVE = 180
_SECONDS_TO_ANSWER = 60


@dataclass(frozen=True)
class Queued:
    id: str
    #: Why it waits, in Slurm's word.
    reason: str
    name: str
    folder: str


def note_run(name: str) -> None:
    """Remember the name of a run's jobs, in case it is killed."""
    files.write(NOTE, json.dumps({"name": name, "folder": str(Path.cwd())}).encode())


def noted_run() -> str | None:
    """The name of jobs that may still be there. A copy of a folder has no claim to them."""
    try:
        note = json.loads(NOTE.read_bytes())
        return str(note["name"]) if _is_here(note["folder"]) else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def is_within_reach() -> bool:
    return shutil.which("squeue") is not None


def own_jobs() -> list[Queued]:
    """Those that this user's runs have sent from this folder, and that have not ended."""
    listed = ask("squeue", "--all", "--noheader", f"--user={os.getuid()}", "--format=%i|%r|%j|%Z")
    rows = (line.split("|", 3) for line in listed.splitlines())
    jobs = [Queued(*row) for row in rows if len(row) == 4]
    noted = noted_run()
    named = [job for job in jobs if job.name == noted or _PACKAGED_NAME.fullmatch(job.name)]
    return [job for job in named if _is_here(job.folder)]


def cancel_own_jobs() -> int:
    """Returns their number once they are gone, since a job deletes its outputs as it ends."""
    cancelled: set[str] = set()
    deadline = time.monotonic() + _SECONDS_TO_LEAVE
    while left := [job.id for job in own_jobs()]:
        if new := [job for job in left if job not in cancelled]:
            ask("scancel", "--quiet", *new)
            cancelled.update(new)
        if time.monotonic() > deadline:
            raise StepFailed(
                f"Slurm is still ending this folder's jobs {', '.join(left)}. "
                "Run again once squeue no longer lists them."
            )
        time.sleep(1)
    NOTE.unlink(missing_ok=True)
    return len(cancelled)


class NoAnswer(StepFailed):
    """One of Slurm's commands failed."""


def ask(*command: str) -> str:
    # A user's defaults, such as SQUEUE_PARTITION or SCANCEL_STATE, would hide jobs.
    defaults = f"{command[0].upper()}_"
    environment = {name: v for name, v in os.environ.items() if not name.startswith(defaults)}
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment,
            timeout=_SECONDS_TO_ANSWER,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise NoAnswer(f"{command[0]} gave no answer: {error}") from None
    if done.returncode:
        raise NoAnswer(done.stderr.decode(errors="replace").strip() or f"{command[0]} failed")
    return os.fsdecode(done.stdout)


def _is_here(folder: str) -> bool:
    try:
        return Path(folder).samefile(".")
    except OSError:
        return False
