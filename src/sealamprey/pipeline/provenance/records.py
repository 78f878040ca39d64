"""Provenance records: what one step read, ran and wrote. docs/audit.md gives the format."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from sealamprey.pipeline import files
from sealamprey.pipeline.errors import InputFault, StepFailed
from sealamprey.pipeline.layout import DERIVATIONS

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Output:
    """One file that a step wrote."""

    sha256: str
    title: str = ""
    caption: str = ""
    #: What a figure shows, for a reader who cannot see it. An empty figure has none.
    description: str = ""
    #: The paper and equation.
    source: str = ""
    #: A table's identifying columns, and the type of every column.
    keys: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    #: For a checked input table, the raw files that it was read from.
    read_from: list[str] = field(default_factory=list)
    #: What the step filled, discounted or could not see, in words for the screen and report.
    cautions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Recipe:
    """Everything but the input files that decides a step's bytes."""

    step: str
    study: str | None
    simulated: bool
    script: str
    seed: int | None
    settings: dict[str, Any]
    code: dict[str, str]
    packages: dict[str, str]


@dataclass(frozen=True)
class Record(Recipe):
    #: SHA-256 by path from the assessment folder.
    inputs: dict[str, str]
    outputs: dict[str, Output]
    made_with: dict[str, str]
    #: The step's method in a few sentences, from its script's docstring.
    method: str = ""
    #: For the check of the inputs, the problems that each review covered.
    reviews: dict[str, list[str]] = field(default_factory=dict)

    def write(self, path: str | Path) -> None:
        content: dict[str, Any] = {"format_version": FORMAT_VERSION} | asdict(self)
        if not self.reviews:
            del content["reviews"]
        content["outputs"] = {
            name: {key: value for key, value in output.items() if value}
            for name, output in content["outputs"].items()
        }
        files.write(path, (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode())


def read_record(path: str | Path) -> Record | None:
    """A record, or None where it is missing or damaged."""
    try:
        content = json.loads((Path(path) if isinstance(path, str) else path).read_bytes())
        if content["format_version"] > FORMAT_VERSION:
            raise InputFault(f"{path} was written by a later sealamprey. Upgrade to read it.")
        content["outputs"] = {name: Output(**entry) for name, entry in content["outputs"].items()}
        record = Record(**{f.name: content[f.name] for f in fields(Record) if f.name in content})
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None
    mappings = (record.settings, record.code, record.packages, record.inputs, record.reviews)
    sound = all(isinstance(m, dict) for m in mappings) and all(map(_stays_inside, record.outputs))
    return record if sound else None


def _stays_inside(path: str) -> bool:
    return not PurePosixPath(path).is_absolute() and ".." not in PurePosixPath(path).parts


def _names_in(folder: Path) -> list[str]:
    try:
        return [each.name for each in folder.iterdir()]
    except (OSError, ValueError):  # It is no folder, on the disk or in a zip.
        return []


class Records:
    """The records of a results folder, whatever that folder is now called, or of one in a zip."""

    def __init__(self, results: Path, *studies: str, derived: bool = True) -> None:
        """Of these studies, or else of the whole assessment, with its `derived` studies."""
        self.results = results
        names = studies or _names_in(results)
        kinds = [f"{n}/{kind}" for n in names if derived and not studies for kind in DERIVATIONS]
        others = [f"{kind}/{name}" for kind in kinds for name in _names_in(results / kind)]
        places = [""] * (not studies) + [f"{name}/" for name in (*names, *others)]
        found = (
            f"results/{place}provenance/{name}"
            for place in places
            for name in _names_in(results / f"{place}provenance")
            if name.endswith(".json")
        )
        self.by_path = {
            path: record
            for path in sorted(found, key=lambda path: path.split("/"))
            if (record := read_record(self.locate(path)))
        }
        self._makers = {name: r for r in self.by_path.values() for name in r.outputs}

    def maker(self, path: str) -> Record | None:
        """The record of the step that wrote a file."""
        return self._makers.get(path)

    def record_of(self, path: str) -> Record:
        if path not in self._makers:
            raise StepFailed(f"{path} has no provenance record. `sealamprey run` rebuilds it.")
        return self._makers[path]

    def read(self, path: str) -> "pd.DataFrame":
        """A table, with the column types that its record gives."""
        from sealamprey.pipeline.csv_file import read_csv  # The Snakefile must not import pandas.

        columns = self.record_of(path).outputs[path].columns
        return read_csv(self.locate(path).read_bytes(), columns)

    def table(self, study: str, name: str) -> "pd.DataFrame | None":
        """A study's result of this name, or else its input. `inputs/` before it means the input."""
        paths = (f"results/{study}/{kind}{name}.csv" for kind in ("", "tables/", "inputs/"))
        return next((self.read(path) for path in paths if self.maker(path)), None)

    def outputs(self) -> dict[str, Output]:
        return {name: record.outputs[name] for name, record in self._makers.items()}

    def locate(self, path: str) -> Path:
        """The file that a record calls `results/...`."""
        return self.results / path.removeprefix("results/")
