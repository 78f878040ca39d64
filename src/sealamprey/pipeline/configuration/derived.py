"""Derived studies: a study with some keys changed, whose headlines are compared with its own.

Two settings say which data such a study has.

through: by table, its last year; or minus the number of surveyed years to drop; or the archive
    whose years it keeps.
archived: by archive, the files that are read from it.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

from sealamprey.inputs.tables.catalog import FAMILY, SUBJECT, SURVEYS
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.entries import ConfigFile
from sealamprey.pipeline.configuration.previous import IssuedStudy
from sealamprey.pipeline.configuration.raw_files import RawFile
from sealamprey.pipeline.configuration.study import Study, study_of

#: It speaks of the latest season, so with other years the data decide.
_UNDER_WAY = "stream_runs.under_way"
_OF_DATA = ("inputs", "corrections", "archived")


def scenarios(
    name: str, parsed: ConfigFile, parts_of: Callable[[str], list[RawFile]]
) -> Iterator[Study]:
    base = parsed.studies[name]
    for label, own in base.scenarios.items():
        changes = {
            "inputs": base.inputs | own.inputs,
            "settings": base.settings.overridden_by(own.settings),
            "corrections": [*base.corrections, *own.corrections],
        }
        words = {"title": own.title, "notes": ""}
        study = study_of(name, base.model_copy(update=changes), parsed, parts_of, words)
        at = ("studies", name, "scenarios", label, "corrections")
        places = [*study.corrected_at[: len(base.corrections)]]
        places += [(*at, number) for number in range(len(own.corrections))]
        study = replace(study, corrected_at=tuple(places))
        if own.through:
            cut = {"through": dict.fromkeys(study.inputs, own.through)}
            study = _changed(study, cut | {_UNDER_WAY: own.settings.stream_runs.under_way})
        yield _named(study, layout.SCENARIOS, label)


def retrospective(study: Study) -> Iterator[Study]:
    surveyed = {SUBJECT[table] for table in SURVEYS if table in study.inputs}
    tables = [table for table in study.inputs if SUBJECT[table] in surveyed]
    for years in range(1, study.settings["retrospective.years"] + 1) if tables else ():
        peel = _changed(study, {"through": dict.fromkeys(tables, -years), _UNDER_WAY: None})
        yield _named(peel, layout.RETROSPECTIVE, str(years))


def bridge(issued: IssuedStudy, today: Study, archive: RawFile) -> Iterator[Study]:
    """The stages between the archive's figures and today's. Each adds one kind of change.

    Files that today's study still has are read there, so that the stages can share its steps.
    """
    old, families = issued.study, set(map(FAMILY.get, issued.study.inputs))
    kept = {own for own in families if issued.unchanged.issuperset(of_families(old, [own]).files)}
    files = {name: today.files[name] for name in of_families(old, kept).files}
    packed = list(of_families(old, families - kept).files)
    software = _changed(
        replace(old, files=files | ({archive.cited_as: archive.path} if packed else {})),
        {"archived": {archive.cited_as: packed} if packed else {}},
    )
    yield _named(software, layout.BRIDGE, "software")

    grown = {
        own
        for own in families
        if own not in kept or of_families(today, [own]).inputs != of_families(old, [own]).inputs
    }
    has_new_season = FAMILY["trap_catches"] in grown
    of_data = {
        name: software.settings[name] for name in [*_OF_DATA, *[_UNDER_WAY] * has_new_season]
    }
    settings = replace(software, seed=today.seed, settings=today.settings | of_data)
    yield _named(settings, layout.BRIDGE, "settings")

    revised = of_tables(today, old.inputs)
    if through := {table: archive.cited_as for table in revised.inputs if FAMILY[table] in grown}:
        revised = replace(revised, files=revised.files | {archive.cited_as: archive.path})
    changes: dict[str, Any] = {"through": through} | ({_UNDER_WAY: None} if has_new_season else {})
    yield _named(_changed(revised, changes), layout.BRIDGE, "revised_data")


def of_families(study: Study, families: Collection[str | None]) -> Study:
    return of_tables(study, [table for table in study.inputs if FAMILY[table] in families])


def of_tables(study: Study, tables: Collection[str]) -> Study:
    """The study with only these of its tables, and the files and corrections that they need."""
    settings = study.settings
    inputs = {table: files for table, files in study.inputs.items() if table in tables}
    # A shapefile's parts differ only in their last three letters.
    names = {file.path for files in inputs.values() for file in files}
    stems = {name[:-3] for name in names if name.lower().endswith(".shp")}

    def is_read(name: str) -> bool:
        return name in names or name[:-3] in stems

    through = {table: last for table, last in settings["through"].items() if table in inputs}
    archived = {
        archive: own
        for archive, members in settings["archived"].items()
        if (own := list(filter(is_read, members)))
    }
    archives = {*archived, *through.values()}
    files = {name: path for name, path in study.files.items() if is_read(name) or name in archives}
    changes = {"inputs": {table: settings["inputs"][table] for table in inputs}}
    study = replace(study, inputs=inputs, files=files)
    study = _changed(study, changes | {"through": through, "archived": archived})
    return _with_corrections(study, lambda correction: correction["table"] in inputs)


def _named(study: Study, kind: str, label: str) -> Study:
    """Its warnings are not shown, so it needs no reviews."""
    study = _with_corrections(study, lambda correction: not correction.get("reviewed"))
    return replace(study, name=f"{study.name}/{kind}/{label}")


def _with_corrections(study: Study, is_kept: Callable[[dict[str, Any]], bool]) -> Study:
    placed = zip(study.settings["corrections"], study.corrected_at, strict=False)
    kept = [(correction, place) for correction, place in placed if is_kept(correction)]
    study = replace(study, corrected_at=tuple(place for _, place in kept))
    return _changed(study, {"corrections": [correction for correction, _ in kept]})


def _changed(study: Study, settings: dict[str, Any]) -> Study:
    return replace(study, settings=study.settings | settings)
