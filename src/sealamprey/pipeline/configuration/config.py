"""The configuration of an assessment: its studies, their input files and their settings."""

import difflib
import os
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from sealamprey.inputs import limits
from sealamprey.inputs.options import Correction, InputFile, unknown_column
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.notes import read_notes
from sealamprey.pipeline.configuration.raw_files import RawFile, locate, parts_beside
from sealamprey.pipeline.configuration.yaml_file import (
    Location,
    YamlDocument,
    read_yaml,
    without_empty_keys,
)
from sealamprey.pipeline.errors import InputFault
from sealamprey.settings.catalog import Settings
from sealamprey.settings.common import Count, Effort, Section
from sealamprey.settings.retired import without_retired
from sealamprey.synthetic.kinds import SIMULATED_TABLES

_STUDY_NAME = re.compile(r"[^\W_]([\w .-]{0,58}[\w-])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
_RESERVED = {
    "provenance",
    "report.html",
    "report.docx",
    "validation.csv",
    "briefing.html",
    "briefing.docx",
}


def _study_name(name: str) -> str:
    if not _STUDY_NAME.fullmatch(name) or name.casefold() in _RESERVED:
        raise ValueError(
            "a study's name becomes a folder's name: use up to 60 letters, digits, spaces, dots, "
            f"hyphens and underscores, starting with a letter or digit, and not {sorted(_RESERVED)}"
        )
    if sys.platform == "win32" and _WINDOWS_DEVICE.fullmatch(name):
        raise ValueError("Windows allows no folder of this name: choose another")
    return name


def _table_name(name: str) -> str:
    if name not in TABLES:
        raise ValueError(f"no such table{_suggestion(name, list(TABLES))}")
    return name


class _Titled(Section):
    title: str = Field("", coerce_numbers_to_str=True, max_length=200)
    #: The path of a file of Markdown.
    notes: str = Field("", max_length=1000, pattern=r"^[^\x00]*$")


class _StudyEntry(_Titled):
    source: str = Field("", coerce_numbers_to_str=True)
    inputs: dict[
        Annotated[str, AfterValidator(_table_name)], Annotated[list[InputFile], Field(min_length=1)]
    ] = Field(default_factory=dict)
    simulate: Literal["lake", "river", "migration", "streams"] | None = None
    settings: Settings = Settings()
    corrections: list[Correction] = Field([], max_length=limits.CORRECTIONS)

    @model_validator(mode="before")
    @classmethod
    def _files_as_lists(cls, entry: Any) -> Any:
        if isinstance(entry, dict) and isinstance(entry.get("inputs"), dict):
            listed = {t: f if isinstance(f, list) else [f] for t, f in entry["inputs"].items()}
            return entry | {"inputs": listed}
        return entry

    @model_validator(mode="after")
    def _real_or_simulated(self) -> "_StudyEntry":
        if self.inputs and self.simulate:
            raise ValueError(
                "real and simulated data never meet: give inputs or simulate, not both"
            )
        if not self.inputs and not self.simulate:
            raise ValueError("list at least one table under inputs, or give simulate")
        return self


class _ConfigFile(_Titled):
    format_version: Literal[1] = 1
    seed: Count = Field(2026, ge=0, lt=2**63)
    effort: Effort = "quick"
    validation: bool = False
    settings: Settings = Settings()
    studies: dict[Annotated[str, AfterValidator(_study_name)], _StudyEntry] = Field(
        min_length=1, max_length=limits.STUDIES
    )

    @model_validator(mode="after")
    def _distinct_folders(self) -> "_ConfigFile":
        if len({name.casefold() for name in self.studies}) < len(self.studies):
            raise ValueError("two studies differ only in letter case, so they would share a folder")
        return self


@dataclass(frozen=True)
class Study:
    """One study, with every default filled in."""

    name: str
    simulate: str | None
    #: Each table's files. Their `path` is the name under which results cite them.
    inputs: dict[str, list[InputFile]]
    #: From that name to the file itself, relative to the assessment folder or absolute.
    files: dict[str, str]
    #: What a step can depend on: the settings by dotted name, `source`, `effort`, `inputs`,
    #: `corrections`, `title`, and the text of the `notes`.
    settings: dict[str, Any]


@dataclass(frozen=True)
class Config:
    seed: int
    studies: dict[str, Study]
    #: What a step of the whole assessment can depend on: its `title` and the text of its `notes`.
    settings: dict[str, Any]
    #: Each file of notes, by its path as it was typed.
    notes: dict[str, RawFile]
    #: What to tell the user of the retired settings that the file still has.
    notices: list[str]
    #: Whether a run without targets compares our values with those of the papers.
    validation: bool

    def at_full_effort(self) -> list[str]:
        return [name for name, study in self.studies.items() if study.settings["effort"] == "full"]

    def setting(self, *names: str) -> list[str]:
        """The names of the studies in which one of these settings is true, or is given."""
        return [key for key, study in self.studies.items() if any(map(study.settings.get, names))]

    def with_yearlings(self) -> list[str]:
        """The studies whose stock and recruits are females and yearlings on 100 m²."""
        surveyed = (name for name, s in self.studies.items() if "recruitment_surveys" in s.inputs)
        return list(dict.fromkeys([*surveyed, *self.setting("compensation.pairs_are_yearlings")]))

    def simulating(self, kind: str | None) -> list[str]:
        """The names of the studies that a simulator writes. None gives the real ones."""
        return [name for name, study in self.studies.items() if study.simulate == kind]


def load_config(folder: Path) -> Config:
    """Read a folder's config.yaml. Raises InputFault with every fault, each at its line."""
    path = folder / layout.CONFIG
    if not path.is_file():
        raise InputFault(
            f"There is no {layout.CONFIG} in {folder}. Start one with `sealamprey init`, "
            "or name the assessment folder with --directory."
        )
    return config_of(read_yaml(path), folder)


def config_of(document: YamlDocument, folder: Path) -> Config:
    notices = _drop_retired(document)
    parsed = _parsed(document)
    if faults := [*_unknown_columns(document, parsed), *_faulty_corrections(document, parsed)]:
        raise InputFault("\n".join(faults))
    paths = [f.path for s in parsed.studies.values() for files in s.inputs.values() for f in files]
    paths += [part for path in paths for part in parts_beside(folder, path)]
    of_notes = [entry.notes for entry in (parsed, *parsed.studies.values()) if entry.notes]
    located = locate(folder, [*paths, *of_notes])
    if faults := list(_inputs_that_are_results(folder, document, parsed, located)):
        raise InputFault("\n".join(faults))

    def words(entry: _Titled, *location: str) -> dict[str, str]:
        try:
            notes = entry.notes and read_notes(folder / located[entry.notes].path)
        except ValueError as fault:
            place = document.place((*location, "notes"))
            raise InputFault(f"{place}: notes: {entry.notes}: {fault}.") from None
        return {"title": entry.title, "notes": notes}

    studies = {
        name: _study(folder, name, parsed, located, words(entry, "studies", name))
        for name, entry in parsed.studies.items()
    }
    notes = {path: located[path] for path in of_notes}
    return Config(parsed.seed, studies, words(parsed), notes, notices, parsed.validation)


def _parsed(document: YamlDocument) -> _ConfigFile:
    """A key without a value is not given, but must still be a key that exists."""
    given = without_empty_keys(document.value)
    unknown = [
        fault
        for fault in _faults_of(document.value)
        if fault["type"] == "extra_forbidden" or fault["loc"][-1:] == ("[key]",)
    ]
    if faults := [*unknown, *_faults_of(given)][:100]:
        raise InputFault("\n".join(dict.fromkeys(_describe(document, fault) for fault in faults)))
    return _ConfigFile.model_validate(given)


def _faults_of(value: Any) -> list[ErrorDetails]:
    try:
        _ConfigFile.model_validate(value)
    except ValidationError as error:
        return error.errors()
    return []


def _drop_retired(document: YamlDocument) -> list[str]:
    """Take the retired settings out of a document. Returns a notice for each, with its line."""
    entries: dict[Location, Any] = {(): document.value}
    if isinstance(document.value, dict) and isinstance(document.value.get("studies"), dict):
        entries |= {("studies", name): entry for name, entry in document.value["studies"].items()}
    notices = []
    for location, entry in entries.items():
        if isinstance(entry, dict) and "settings" in entry:
            entry["settings"], retired = without_retired(entry["settings"])
            for keys, notice in retired.items():
                notices.append(f"{document.place((*location, 'settings', *keys))}: {notice}")
    return notices


def _faulty_corrections(document: YamlDocument, parsed: _ConfigFile) -> Iterator[str]:
    for name, study in parsed.studies.items():
        tables = list(SIMULATED_TABLES[study.simulate] if study.simulate else study.inputs)
        for number, correction in enumerate(study.corrections):
            place, table = (
                document.place(("studies", name, "corrections", number)),
                correction.table,
            )
            if table not in tables:
                yield f"{place}: the study has no table {table[:80]!r}{_suggestion(table, tables)}"
                continue
            if TABLES[table].of_shapes:
                yield f"{place}: shapes take no corrections. Choose features with `where`."
                continue
            known = [column.name for column in TABLES[table].columns]
            for column in (c for c in (*correction.where, *correction.set) if c not in known):
                cause = f"{table} has no column {column[:80]!r}; corrections use our own names"
                yield f"{place}: {cause}{_suggestion(column, known)}"


def _unknown_columns(document: YamlDocument, parsed: _ConfigFile) -> list[str]:
    faults = []
    for name, study in parsed.studies.items():
        for table, files in study.inputs.items():
            for number, file in enumerate(files):
                if fault := unknown_column(TABLES[table], file):
                    place = document.place(("studies", name, "inputs", table, number))
                    faults.append(f"{place}: {'. '.join(fault)}")
    return faults


def _inputs_that_are_results(
    folder: Path, document: YamlDocument, parsed: _ConfigFile, located: dict[str, RawFile]
) -> Iterator[str]:
    """Next year's history is this year's result, but a run would replace it where it lies."""
    listed: dict[Location, str] = {("notes",): parsed.notes}
    for name, study in parsed.studies.items():
        listed["studies", name, "notes"] = study.notes
        for table, files in study.inputs.items():
            listed |= {("studies", name, "inputs", table, n): f.path for n, f in enumerate(files)}
    results = folder / layout.RESULTS
    studies = {*parsed.studies, *(each.parent.name for each in results.glob("*/provenance"))}
    rewritten = [*(results / name for name in {*studies, *_RESERVED}), folder / layout.CACHE]
    ours = {os.path.realpath(path) for path in rewritten}
    for location, path in listed.items():
        file = Path(os.path.realpath(folder / located[path].path)) if path else folder
        if ours.intersection(map(str, [file, *file.parents])):
            yield (
                f"{document.place(location)}: {path} lies among the results, which a run replaces "
                "or removes. Copy it to your data, and list the copy."
            )


def _study(
    folder: Path, name: str, parsed: _ConfigFile, located: dict[str, RawFile], words: dict[str, str]
) -> Study:
    entry = parsed.studies[name]
    settings = parsed.settings.overridden_by(entry.settings)
    inputs: dict[str, list[InputFile]] = {}
    files = {}
    for table in TABLES:
        if entry.simulate and table in SIMULATED_TABLES[entry.simulate]:
            path = layout.raw(table).format(study=name)
            inputs[table], files[path] = [InputFile(path=path)], path
        for file in entry.inputs.get(table, []):
            options = settings.reading.model_dump() | file.model_dump(exclude_unset=True)
            inputs.setdefault(table, []).append(
                InputFile.model_validate(options | {"path": located[file.path].cited_as})
            )
            for path in (file.path, *parts_beside(folder, file.path)):
                files[located[path].cited_as] = located[path].path
    listed = {t: [f.model_dump(exclude_defaults=True) for f in fs] for t, fs in inputs.items()}
    extras: dict[str, Any] = {
        "source": entry.source,
        "effort": parsed.effort,
        "inputs": listed,
        **words,
    }
    extras["corrections"] = [c.model_dump(exclude_defaults=True) for c in entry.corrections]
    return Study(name, entry.simulate, inputs, files, settings.flat(parsed.effort) | extras)


def _describe(document: YamlDocument, fault: ErrorDetails) -> str:
    location = tuple(part for part in fault["loc"] if part != "[key]")
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if fault["type"] == "extra_forbidden":
        cause = f"unknown setting{_suggestion(str(location[-1]), _known_keys(location[:-1]))}"
    elif fault["type"] == "missing":
        cause = "is needed, but not given"
    elif fault["type"] in ("model_type", "dict_type"):
        cause = "should hold `name: value` lines"
    elif fault["type"] == "less_than_equal":
        cause = f"is past its limit: it {cause}"
    elif fault["type"] == "too_long":
        cause = f"is past its limit of {fault['ctx']['max_length']:,} entries"
    if fault["type"] not in ("extra_forbidden", "value_error") and isinstance(
        fault["input"], str | int | float
    ):
        cause += f", not {str(fault['input'])[:40]!r}"
    name = ".".join(part for part in location if isinstance(part, str))
    return ": ".join(filter(None, [document.place(location), name, cause]))


def _known_keys(location: Location) -> list[str]:
    """The keys that the configuration allows at a path of keys."""
    model: Any = _ConfigFile
    for part in location:
        if isinstance(model, type) and issubclass(model, BaseModel):
            model = model.model_fields[str(part)].annotation
        else:
            model = get_args(model)[-1]  # The items of a dict or a list.
        while hasattr(model, "__metadata__") or type(None) in get_args(model):
            model = get_args(model)[0]
    return list(model.model_fields)


def _suggestion(name: str, known: list[str]) -> str:
    near = difflib.get_close_matches(name.casefold(), known, n=1)
    return f". Did you mean {near[0]}?" if near else f". The choices are {', '.join(known)}."
