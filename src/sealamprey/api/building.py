"""`build`: any result table, from the command itself, run in a temporary folder."""

import datetime
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
import yaml

from sealamprey.api.arguments import File, chosen, entries
from sealamprey.api.frames import Written, write_frame
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.configuration.study import Study
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.records import Records
from sealamprey.results.catalog import RESULTS
from sealamprey.settings.catalog import merged

Table: TypeAlias = pd.DataFrame | File | Sequence[pd.DataFrame | File]

#: Unless the settings give another.
_STUDY = "notebook"
#: What `settings` may hold besides config.yaml's own sections, by where it stands in that file.
_OF_ASSESSMENT, _OF_STUDY = ("seed", "effort"), ("corrections", "simulate")
_LINE = rf"{re.escape(layout.CONFIG)}, line \d+, column \d+"


def build(name: str, settings: Mapping[str, Any] | None = None, **tables: Table) -> pd.DataFrame:
    """The result table that `sealamprey run` builds from these input tables.

    A table is a data frame, a file as `read_tables` takes it, or a list of those. `settings` is as
    in config.yaml, nested or by dotted names. It may also hold `seed`, `effort`, `corrections`,
    `simulate`, and as `study` the study's name, on which random numbers depend.

    Raises ValueError for faulty inputs or settings, and RuntimeError if a step fails. Each kind of
    warning about the inputs, and each caution about the table, is a UserWarning.
    """
    name = chosen(name, RESULTS, "result table")
    with tempfile.TemporaryDirectory(prefix="sealamprey-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary)
        inputs, frames = _inputs(tables, folder)
        study, notices = _configure(folder, inputs, {} if settings is None else settings)
        done = _run(folder, name if name != study.name else f"{name}.csv")
        if done.returncode:
            raise _failure(done, folder, study, frames)
        records = Records(folder / layout.RESULTS)
        path = layout.table(name).format(study=study.name)
        checks = records.read(layout.CHECKS.format(study=study.name))
        problems = grouped(checks[(checks["level"] == "warning") & (checks["reviewed"] == "")])
        for message in [*notices, *map(str, problems), *records.outputs()[path].cautions]:
            warnings.warn(_in_callers_words(message, study, frames), stacklevel=2)
        return records.read(path)


def _inputs(tables: Mapping[str, Table], folder: Path) -> tuple[dict[str, Any], list[Written]]:
    """As config.yaml lists them. Frames go into the folder, and files stay where they are."""
    inputs: dict[str, Any] = {}
    frames = []
    for name, given in tables.items():
        table = chosen(name, TABLES, "table")
        listed = entries(table, given, str | os.PathLike | pd.DataFrame)
        for number, entry in enumerate(listed):
            if isinstance(entry["path"], pd.DataFrame):
                label = f"{table}[{number}]" if len(listed) > 1 else table
                frames += (written := list(write_frame(table, label, entry, folder)))
                own = [each.entry for each in written]
            else:
                own = [entry | {"path": Path(entry["path"]).absolute()}]
            inputs.setdefault(table, []).extend(own)
    return inputs, frames


def _configure(
    folder: Path, inputs: dict[str, Any], settings: Mapping[str, Any]
) -> tuple[Study, list[str]]:
    """Write config.yaml. Returns its one study, and its notices."""
    if not isinstance(settings, Mapping):
        raise ValueError("settings is a mapping, as in config.yaml. Give each table by its name.")
    nested: dict[str, Any] = {}
    for key, value in _plain(settings).items():
        for part in reversed(str(key).split(".")):
            value = {part: value}
        nested = merged(nested, value)
    name = str(nested.pop("study", _STUDY))
    study = {"inputs": _plain(inputs)} | {k: nested.pop(k) for k in _OF_STUDY if k in nested}
    content = {k: nested.pop(k) for k in _OF_ASSESSMENT if k in nested}
    content |= {"settings": nested, "studies": {name: study}}
    (folder / layout.CONFIG).write_text(yaml.safe_dump(content, sort_keys=False), "ascii")
    place = re.compile(rf"^{_LINE}: (studies\.{re.escape(name)}(\.inputs\.|\.|: ))?", re.M)
    try:
        config = load_config(folder)
    except InputFault as fault:
        raise ValueError(place.sub("", str(fault))) from None
    return config.studies[name], [place.sub("", notice) for notice in config.notices]


def _plain(value: Any) -> Any:
    """NumPy's numbers, tuples, paths and the like, as YAML can hold them."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(own) for key, own in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(map(_plain, value))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return value if value is None or type(value) in (bool, int, float) else str(value)


def _run(folder: Path, target: str) -> subprocess.CompletedProcess[str]:
    """A new Python, which finds its packages where this one does, and never runs its script."""
    paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path if path)
    return subprocess.run(
        [sys.executable, "-m", "sealamprey", "run", target],
        cwd=folder,
        # Its own temporary files go with the folder, even if it is interrupted.
        env=os.environ | {"PYTHONPATH": paths, "PYTHONIOENCODING": "utf-8", "TMPDIR": str(folder)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


def _failure(
    done: subprocess.CompletedProcess[str], folder: Path, study: Study, frames: list[Written]
) -> Exception:
    lines, prefix = done.stderr.strip().splitlines(), f"{study.name}: error: "
    errors = [line.removeprefix(prefix) for line in lines if line.startswith(prefix)]
    said = "\n".join(_in_callers_words(line, study, frames) for line in errors or lines)
    if done.returncode == InputFault.exit_status:
        return ValueError(said)
    failure = RuntimeError(said or f"The run ended with the status {done.returncode}.")
    for log in sorted(folder.glob(f"{layout.LOGS}/*/*.log")):  # They go with the folder.
        failure.add_note(f"{log.name}:\n{log.read_text('utf-8', 'replace')}")
    return failure


def _in_callers_words(message: str, study: Study, frames: list[Written]) -> str:
    """A message names its table, and no file that the caller has never seen."""
    for frame in frames:
        message = frame.in_callers_words(message)
    tables = [
        table
        for table, files in study.inputs.items()
        if any(message.startswith((f"{file.path},", f"{file.path}:")) for file in files)
    ]
    message = re.sub(rf"^{_LINE}", "corrections", message)
    return f"{' or '.join(tables)}: {message}" if tables else message
