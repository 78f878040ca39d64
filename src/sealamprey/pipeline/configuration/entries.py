"""What config.yaml may hold, and each of its faults at its line."""

import difflib
import re
import sys
from collections.abc import Collection, Iterator
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from sealamprey.inputs import limits
from sealamprey.inputs.options import Correction, InputFile, unknown_column
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline.configuration.yaml_file import Location, YamlDocument, without_empty_keys
from sealamprey.pipeline.errors import InputFault
from sealamprey.results.what_if import BASE
from sealamprey.settings.catalog import Settings
from sealamprey.settings.common import Count, Effort, Section, Year
from sealamprey.settings.retired import without_retired
from sealamprey.synthetic.kinds import SIMULATED_TABLES

_STUDY_NAME = re.compile(r"[^\W_]([\w .-]{0,58}[\w-])?")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
RESERVED = {
    "provenance",
    "report.html",
    "report.docx",
    "validation.csv",
    "briefing.html",
    "briefing.docx",
}


def _study_name(name: str) -> str:
    if not _STUDY_NAME.fullmatch(name) or name.casefold() in RESERVED:
        raise ValueError(
            "this name becomes a folder's name: use up to 60 letters, digits, spaces, dots, "
            f"hyphens and underscores, starting with a letter or digit, and not {sorted(RESERVED)}"
        )
    if sys.platform == "win32" and _WINDOWS_DEVICE.fullmatch(name):
        raise ValueError("Windows allows no folder of this name: choose another")
    return name


def _scenario_name(name: str) -> str:
    if name.casefold() == BASE:
        raise ValueError(f"{BASE} stands for the study itself: choose another name")
    return _study_name(name)


def _refuse_one_folder(names: Collection[str], what: str) -> None:
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError(f"two {what} differ only in letter case, so they would share a folder")


def _table_name(name: str) -> str:
    if name not in TABLES:
        raise ValueError(f"no such table{_suggestion(name, list(TABLES))}")
    return name


class Titled(Section):
    title: str = Field("", coerce_numbers_to_str=True, max_length=200)
    #: The path of a file of Markdown.
    notes: str = Field("", max_length=1000, pattern=r"^[^\x00]*$")


class _Changeable(Section):
    """What a study gives, and a scenario may change."""

    inputs: dict[
        Annotated[str, AfterValidator(_table_name)], Annotated[list[InputFile], Field(min_length=1)]
    ] = Field(default_factory=dict)
    settings: Settings = Settings()
    corrections: list[Correction] = Field([], max_length=limits.CORRECTIONS)

    @model_validator(mode="before")
    @classmethod
    def _files_as_lists(cls, entry: Any) -> Any:
        if isinstance(entry, dict) and isinstance(entry.get("inputs"), dict):
            listed = {t: f if isinstance(f, list) else [f] for t, f in entry["inputs"].items()}
            return entry | {"inputs": listed}
        return entry


class ScenarioEntry(_Changeable):
    title: str = Field("", coerce_numbers_to_str=True, max_length=200)
    through: Year | None = None


class StudyEntry(_Changeable, Titled):
    source: str = Field("", coerce_numbers_to_str=True)
    simulate: Literal["lake", "river", "migration", "streams", "basin"] | None = None
    scenarios: dict[Annotated[str, AfterValidator(_scenario_name)], ScenarioEntry] = Field(
        default_factory=dict, max_length=limits.SCENARIOS
    )

    @property
    def tables(self) -> list[str]:
        return list(SIMULATED_TABLES[self.simulate] if self.simulate else self.inputs)

    @model_validator(mode="after")
    def _real_or_simulated(self) -> "StudyEntry":
        _refuse_one_folder(self.scenarios, "scenarios")
        if self.simulate and any(entry.inputs for entry in (self, *self.scenarios.values())):
            raise ValueError(
                "real and simulated data never meet: give inputs or simulate, not both"
            )
        if not self.inputs and not self.simulate:
            raise ValueError("list at least one table under inputs, or give simulate")
        return self


class ConfigFile(Titled):
    format_version: Literal[1] = 1
    seed: Count = Field(2026, ge=0, lt=2**63)
    effort: Effort = "quick"
    validation: bool = False
    #: The path of last year's export.
    previous: str = Field("", max_length=1000, pattern=r"^[^\x00-\x1f]*$")
    settings: Settings = Settings()
    studies: dict[Annotated[str, AfterValidator(_study_name)], StudyEntry] = Field(
        min_length=1, max_length=limits.STUDIES
    )

    @model_validator(mode="after")
    def _distinct_folders(self) -> "ConfigFile":
        _refuse_one_folder(self.studies, "studies")
        return self

    def changeable(self) -> Iterator[tuple[Location, _Changeable, list[str]]]:
        """Each study and scenario, with its place in the file and the tables that it has."""
        for name, study in self.studies.items():
            yield ("studies", name), study, study.tables
            for label, own in study.scenarios.items():
                yield ("studies", name, "scenarios", label), own, [*study.tables, *own.inputs]


def parse(document: YamlDocument) -> ConfigFile:
    """A key without a value is not given, but must still be a key that exists."""
    given = without_empty_keys(document.value)
    unknown = [
        fault
        for fault in _faults_of(document.value)
        if fault["type"] == "extra_forbidden" or fault["loc"][-1:] == ("[key]",)
    ]
    if found := [*unknown, *_faults_of(given)][:100]:
        raise InputFault("\n".join(dict.fromkeys(_describe(document, fault) for fault in found)))
    parsed = ConfigFile.model_validate(given)
    if faults := [*_unknown_columns(document, parsed), *_faulty_corrections(document, parsed)]:
        raise InputFault("\n".join(faults))
    return parsed


def _faults_of(value: Any) -> list[ErrorDetails]:
    try:
        ConfigFile.model_validate(value)
    except ValidationError as error:
        return error.errors()
    return []


def drop_retired(document: YamlDocument) -> list[str]:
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


def _faulty_corrections(document: YamlDocument, parsed: ConfigFile) -> Iterator[str]:
    for location, entry, tables in parsed.changeable():
        for number, correction in enumerate(entry.corrections):
            place, table = document.place((*location, "corrections", number)), correction.table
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


def _unknown_columns(document: YamlDocument, parsed: ConfigFile) -> Iterator[str]:
    for location, entry, _ in parsed.changeable():
        for table, files in entry.inputs.items():
            for number, file in enumerate(files):
                if fault := unknown_column(TABLES[table], file):
                    place = document.place((*location, "inputs", table, number))
                    yield f"{place}: {'. '.join(fault)}"


def _describe(document: YamlDocument, fault: ErrorDetails) -> str:
    location = tuple(part for part in fault["loc"] if part != "[key]")
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    if fault["type"] == "extra_forbidden":
        key = str(location[-1])
        cause = f"unknown setting{_suggestion(key, _known_keys(location[:-1]))}"
        is_shallow = not {"settings", "corrections", "inputs"}.intersection(location[:-1])
        if is_shallow and key in Settings.model_fields:
            cause = "this belongs under `settings`"
        elif is_shallow and key in ConfigFile.model_fields:
            cause = "this belongs at the top of the file, beside `studies`"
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
    model: Any = ConfigFile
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
