"""The configuration of an assessment: its studies, their input files and their settings."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration import derived
from sealamprey.pipeline.configuration.entries import (
    RESERVED,
    ConfigFile,
    Titled,
    drop_retired,
    parse,
)
from sealamprey.pipeline.configuration.notes import read_notes
from sealamprey.pipeline.configuration.previous import issued_studies
from sealamprey.pipeline.configuration.raw_files import RawFile, locate, parts_beside
from sealamprey.pipeline.configuration.study import Study, study_of
from sealamprey.pipeline.configuration.yaml_file import Location, YamlDocument, read_yaml
from sealamprey.pipeline.errors import InputFault


@dataclass(frozen=True)
class Config:
    seed: int
    studies: dict[str, Study]
    #: Their scenarios, retrospectives and bridges.
    derived: dict[str, Study]
    #: What a step of the whole assessment can depend on: its `title` and the text of its `notes`.
    settings: dict[str, Any]
    #: Every file that it names, by its path as it was typed.
    located: dict[str, RawFile]
    previous: RawFile | None
    #: What to tell the user, such as of the retired settings that the file still has.
    notices: list[str]
    #: Whether a run without targets compares our values with those of the papers.
    validation: bool

    @property
    def archives(self) -> dict[str, str]:
        """Last year's, if there is one: from the name that results cite to the file."""
        return {self.previous.cited_as: self.previous.path} if self.previous else {}

    def study(self, name: str) -> Study:
        return self.studies.get(name) or self.derived[name]

    def deriving(self, kind: str) -> list[str]:
        """The names of the studies that have scenarios, a retrospective or a bridge."""
        own = (study for name, study in self.derived.items() if layout.derivation_of(name) == kind)
        return list(dict.fromkeys(study.base for study in own))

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
    notices = drop_retired(document)
    parsed = parse(document)
    typed = _typed_paths(parsed)
    beside = [part for path in typed.values() for part in parts_beside(folder, path)]
    located = locate(folder, [*typed.values(), *beside])
    if faults := list(_inputs_that_are_results(folder, document, parsed, located)):
        raise InputFault("\n".join(faults))

    def words(entry: Titled, *location: str) -> dict[str, str]:
        try:
            notes = entry.notes and read_notes(folder / located[entry.notes].path)
        except ValueError as fault:
            place = document.place((*location, "notes"))
            raise InputFault(f"{place}: notes: {entry.notes}: {fault}.") from None
        return {"title": entry.title, "notes": notes}

    def parts_of(path: str) -> list[RawFile]:
        return [located[each] for each in (path, *parts_beside(folder, path))]

    studies = {
        name: study_of(name, entry, parsed, parts_of, words(entry, "studies", name))
        for name, entry in parsed.studies.items()
    }
    others = [own for name in studies for own in derived.scenarios(name, parsed, parts_of)]
    others += [own for study in studies.values() for own in derived.retrospective(study)]
    if previous := located.get(parsed.previous):
        place = f"{document.place(('previous',))}: previous"
        try:
            issued = issued_studies(folder, previous, studies)
        except InputFault as fault:
            raise InputFault(f"{place}: {fault}") from None
        for name, study in studies.items():
            if name in issued:
                others += derived.bridge(issued[name], study, previous)
            else:
                notices.append(f"{place}: the archive has no study {name}, so that gets no bridge.")
    by_name = {study.name: study for study in others}
    return Config(
        parsed.seed, studies, by_name, words(parsed), located, previous, notices, parsed.validation
    )


def _typed_paths(parsed: ConfigFile) -> dict[Location, str]:
    """By their places in the file."""
    listed: dict[Location, str] = {("notes",): parsed.notes, ("previous",): parsed.previous}
    listed |= {("studies", name, "notes"): study.notes for name, study in parsed.studies.items()}
    for location, entry, _ in parsed.changeable():
        for table, files in entry.inputs.items():
            listed |= {(*location, "inputs", table, n): f.path for n, f in enumerate(files)}
    return {location: path for location, path in listed.items() if path}


def _inputs_that_are_results(
    folder: Path, document: YamlDocument, parsed: ConfigFile, located: dict[str, RawFile]
) -> Iterator[str]:
    """Next year's history is this year's result, but a run would replace it where it lies."""
    results = folder / layout.RESULTS
    studies = {*parsed.studies, *(each.parent.name for each in results.glob("*/provenance"))}
    rewritten = [*(results / name for name in {*studies, *RESERVED}), folder / layout.CACHE]
    ours = {os.path.realpath(path) for path in rewritten}
    for location, path in _typed_paths(parsed).items():
        file = Path(os.path.realpath(folder / located[path].path))
        if ours.intersection(map(str, [file, *file.parents])):
            yield (
                f"{document.place(location)}: {path} lies among the results, which a run replaces "
                "or removes. Copy it to your data, and list the copy."
            )
