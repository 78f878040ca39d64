"""What `sealamprey run` was asked for."""

import sys
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from sealamprey.pipeline.cluster.cores import BESIDE_A_CLUSTER, usable_cores
from sealamprey.pipeline.cluster.profile import is_remote, profile_options
from sealamprey.pipeline.engine.options import SnakemakeOptions
from sealamprey.pipeline.errors import InputFault


@dataclass(frozen=True)
class Request:
    #: Targets, and from the first word with a dash on, options for Snakemake.
    words: list[str]
    #: The folder in which the command was typed.
    start: Path
    cores: str | None
    profile: str | None
    account: str | None
    partition: str | None
    dry_run: bool

    @property
    def targets(self) -> list[str]:
        return list(takewhile(lambda word: not word.startswith("-"), self.words))

    def local_cores(self, asked: SnakemakeOptions) -> int:
        """As typed, or else as Snakemake's options say, or else the default."""
        if self.cores == "all":
            return usable_cores()
        if self.cores is not None:
            if not (self.cores.isdecimal() and int(self.cores)):
                raise InputFault(f"--cores takes a number from 1 up, or `all`, not {self.cores!r}.")
            return int(self.cores)
        if is_remote(asked.value("executor")):
            return asked.value("local_cores") or min(BESIDE_A_CLUSTER, usable_cores())
        return asked.value("cores") or usable_cores()

    def core_options(self, asked: SnakemakeOptions) -> list[str]:
        here = self.local_cores(asked)
        if not is_remote(asked.value("executor")):
            return ["--cores", str(here)]
        # With a cluster, Snakemake's --cores caps the threads of the jobs there.
        return ["--cores", str(asked.value("cores") or sys.maxsize), "--local-cores", str(here)]

    def snakemake_options(self) -> SnakemakeOptions:
        """The profile's, and those that were typed."""
        if not self.profile and (self.account or self.partition):
            raise InputFault("--account and --partition go with --profile slurm.")
        options = []
        if self.profile and not self.dry_run:
            folder = self.start / self.profile
            own = self.profile != "slurm" and folder.is_dir()
            options += profile_options(
                str(folder) if own else self.profile, self.account, self.partition
            )
        asked = SnakemakeOptions.of(options + self.words[len(self.targets) :])
        defaults = asked.value("default_resources") or {}
        for name, given in (("account", self.account), ("partition", self.partition)):
            if given and options and f"slurm_{name}" not in defaults:
                raise InputFault(
                    f"--default-resources would replace --{name}. "
                    f"Add slurm_{name}={given} to it instead."
                )
        return asked
