"""The last run's jobs, so that a run with nothing to do need not load Snakemake to find them.

The jobs follow from the configuration, the workflow's files and the packages' versions. They are
used again only while all three are the same. Whether a job is out of date is never stored.
"""

import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.config import Config
from sealamprey.pipeline.fingerprint import PACKAGE, version_of
from sealamprey.pipeline.job import Job
from sealamprey.pipeline.job_list import JobList


class StoredPlan:
    """Make it before the rules are read, so that an edit meanwhile outdates what it stores."""

    def __init__(self, config: Config) -> None:
        self._config = config
        studies = [(s.name, s.simulate, s.files, s.settings) for s in config.studies.values()]
        digest = hashlib.sha256(json.dumps([config.seed, config.settings, studies]).encode())
        for path in _workflow_files():
            digest.update(os.fsencode(f"{path}\0{files.sha256(path)}"))
        self._key = digest.hexdigest()

    def read(self) -> JobList | None:
        """None where it is missing, damaged or outdated."""
        plan = JobList(self._config)
        try:
            seal, _, content = Path(layout.PLAN).read_bytes().partition(b"\n")
        except OSError:
            return None
        if seal != self._seal(content):
            return None
        for rule, fields in json.loads(content):
            plan.add(Job.restored(fields), rule)
        used = {pair for job in plan.jobs for pair in job.recipe.packages.items()}
        return plan if all(version_of(name) == version for name, version in used) else None

    def write(self, plan: JobList) -> None:
        jobs = [(plan.rule_of[job], job) for job in plan.jobs]
        content = json.dumps(jobs, default=vars).encode()
        files.write(layout.PLAN, self._seal(content) + b"\n" + content)

    def _seal(self, content: bytes) -> bytes:
        """The first line, which fits only these jobs, of this configuration and this code."""
        return f'"{hashlib.sha256(self._key.encode() + content).hexdigest()}"'.encode()


def _workflow_files() -> Iterator[Path]:
    root = layout.workflow_root()
    yield root / "Snakefile"
    for top in (PACKAGE, root / "rules", root / "scripts", root / "resources"):
        for folder, below, names in os.walk(top, followlinks=True):
            below[:] = sorted(set(below) - {"__pycache__"})
            yield from (Path(folder, name) for name in sorted(names))
