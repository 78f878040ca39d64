"""What the options after `--` ask of Snakemake. Each is obeyed or refused, and none is ignored."""

import io
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import Any

from snakemake import cli

from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.plan import Plan

#: With these, Snakemake shows or tidies something and builds nothing.
_BUILD_NOTHING = (
    *("dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_untracked"),
    *("list_params_changes", "print_compilation", "unlock", "cleanup_metadata", "report"),
)
_ONE_CONFIGURATION = (
    "every result is checked against config.yaml. Edit that, or use --directory for another folder"
)
_NAME_TARGETS = "name the studies or results that you want before the `--`"
_LOSES_FILES = "it could delete results that you have edited. Delete the files yourself"
_OWN_FOLDER = "the command runs its own workflow. Give --directory before the `--`"
_NOT_OURS = "it is not tested with this workflow. Run snakemake itself for it"
#: By the name of its value, each refused option and the reason.
_REFUSED = {
    "config": ("--config", _ONE_CONFIGURATION),
    "configfile": ("--configfile", _ONE_CONFIGURATION),
    "targets": ("A target among the options", _NAME_TARGETS),
    "until": ("--until", _NAME_TARGETS),
    "omit_from": ("--omit-from", _NAME_TARGETS),
    "batch": ("--batch", _NAME_TARGETS),
    "allowed_rules": ("--allowed-rules", _NAME_TARGETS),
    "touch": ("--touch", "a file's content decides whether it is out of date, and never its time"),
    "delete_all_output": ("--delete-all-output", _LOSES_FILES),
    "delete_temp_output": ("--delete-temp-output", _LOSES_FILES),
    "snakefile": ("--snakefile", _OWN_FOLDER),
    "directory": ("--directory", _OWN_FOLDER),
    "archive": ("--archive", "`sealamprey export` writes the archive"),
    "containerize": ("--containerize", _NOT_OURS),
    "generate_unit_tests": ("--generate-unit-tests", _NOT_OURS),
    "immediate_submit": ("--immediate-submit", "the small steps between jobs run on this machine"),
}


@dataclass(frozen=True)
class SnakemakeOptions:
    words: list[str]
    _parsed: Namespace

    @classmethod
    def of(cls, words: Sequence[str]) -> "SnakemakeOptions":
        """A profile's options count too."""
        parsed = parse(words)[1] if words else Namespace()
        for name, (option, reason) in _REFUSED.items():
            if getattr(parsed, name, None):
                raise InputFault(f"{option} is refused: {reason}.")
        return cls(list(words), parsed)

    @property
    def build_nothing(self) -> bool:
        given = (getattr(self._parsed, name, None) for name in _BUILD_NOTHING)
        return any(given) and not self._has("report_after_run")

    @property
    def dry_run(self) -> bool:
        return self._has("dryrun")

    def value(self, name: str) -> Any:
        """An option's value, by Snakemake's name for it. None if it has none."""
        return getattr(self._parsed, name, None)

    def forced(self, plan: Plan, goals: Sequence[Job]) -> set[Job]:
        """The jobs to run even if they are up to date."""
        if self._has("forceall"):
            return set(plan.jobs)
        forced = set(goals) if self._has("force") else set()
        for name in getattr(self._parsed, "forcerun", None) or ():
            named = {job for job in plan.jobs if name in (plan.rule_of[job], *job.outputs)}
            if not named:
                raise InputFault(f"--forcerun: no study has the rule or the result {name}.")
            forced |= named
        return forced

    def _has(self, name: str) -> bool:
        return bool(getattr(self._parsed, name, False))


def parse(arguments: Sequence[str]) -> tuple[Any, Namespace]:
    """Snakemake's parser, and what it makes of these arguments."""
    try:
        with redirect_stderr(io.StringIO()) as said:
            parser, parsed = cli.parse_args(list(arguments))
    except SystemExit as stop:
        if not stop.code:
            raise  # It has answered --help or --version.
        reason = said.getvalue().strip().rpartition("\n")[2] or "see `snakemake --help`"
        raise InputFault(f"Snakemake refused its options: {reason}") from None
    return parser, parsed
