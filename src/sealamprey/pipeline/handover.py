"""How Snakemake starts a step: the job goes in a file, so no user's text reaches a shell.

A rule's `params.step` is a function, which writes that file and gives its ticket. `RUN` puts the
ticket on the command line, and the runner reads the file back.
"""

import hashlib
import json
import os
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.job import Job

#: The process that a step must not outlive. On Windows a step's own parent is only a launcher.
RUN_PROCESS = "SEALAMPREY_RUN_PROCESS"

if sys.platform == "win32":
    # cmd.exe cannot work in a network folder, and acts on an & or % in Python's own path. So Python
    # itself stands in for the shell, and Snakemake gives it this as its one argument.
    SHELL: str | None = sys.executable
    RUN = "-Pcfrom sealamprey.pipeline.runner import main; main('{params.step}')"
else:
    SHELL = None
    RUN = "exec {sys.executable:q} -P -m sealamprey.pipeline.runner {params.step}"


@dataclass(frozen=True)
class Handover:
    job: Job
    #: The folders of the workflow's scripts, and of the assessment.
    workflow: Path
    assessment: Path

    def write(self) -> str:
        """Returns its ticket. That changes only with the job, so Snakemake sees what is stale."""
        job = asdict(self.job)
        named = json.dumps([job, self.assessment.as_posix()]).encode()
        ticket = hashlib.sha256(named).hexdigest()[:20]
        folders = {"workflow": str(self.workflow), "assessment": str(self.assessment)}
        content = json.dumps({"job": job} | folders).encode()
        if files.sha256(_path(ticket)) != hashlib.sha256(content).hexdigest():
            files.write(_path(ticket), content)
        os.environ[RUN_PROCESS] = str(os.getpid())
        return ticket

    @classmethod
    def read(cls, ticket: str) -> "Handover":
        content = json.loads(_path(ticket).read_bytes())
        job = Job.restored(content["job"])
        return cls(job, Path(content["workflow"]), Path(content["assessment"]))


def _path(ticket: str) -> Path:
    return Path(layout.JOBS, f"{ticket}.json")
