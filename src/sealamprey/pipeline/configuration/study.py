"""One study, as its steps see it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sealamprey.inputs.options import InputFile
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.entries import ConfigFile, StudyEntry
from sealamprey.pipeline.configuration.raw_files import RawFile
from sealamprey.pipeline.configuration.yaml_file import Location


@dataclass(frozen=True)
class Study:
    """With every default filled in."""

    #: That of a derived study is its folder under results/, such as `river/scenarios/dearer`.
    name: str
    simulate: str | None
    seed: int
    #: Each table's files. Their `path` is the name under which results cite them.
    inputs: dict[str, list[InputFile]]
    #: From that name to the file itself, relative to the assessment folder or absolute.
    files: dict[str, str]
    #: What a step can depend on: the settings by dotted name, `source`, `effort`, `inputs`,
    #: `corrections`, `title`, the text of the `notes`, and `through` and `archived`, which
    #: `derived.py` describes.
    settings: dict[str, Any]
    #: Where each correction stands in config.yaml.
    corrected_at: tuple[Location, ...] = ()

    @property
    def base(self) -> str:
        return layout.base_of(self.name)

    @property
    def is_past(self) -> bool:
        """It has an earlier year's data, which may lack what a setting names."""
        return bool(self.settings["through"]) or layout.derivation_of(self.name) == layout.BRIDGE


def study_of(
    name: str,
    entry: StudyEntry,
    parsed: ConfigFile,
    parts_of: Callable[[str], list[RawFile]],
    words: Mapping[str, str],
) -> Study:
    """`parts_of` gives the file at a typed path, and after it the rest of a shapefile."""
    settings = parsed.settings.overridden_by(entry.settings)
    inputs: dict[str, list[InputFile]] = {}
    files = {}
    for table in (table for table in TABLES if table in entry.tables):
        if entry.simulate:
            path = layout.raw(table).format(study=name)
            inputs[table], files[path] = [InputFile(path=path)], path
        for file in entry.inputs.get(table, []):
            parts = parts_of(file.path)
            options = settings.reading.model_dump() | file.model_dump(exclude_unset=True)
            options["path"] = parts[0].cited_as
            inputs.setdefault(table, []).append(InputFile.model_validate(options))
            files |= {part.cited_as: part.path for part in parts}
    extras = {
        "source": entry.source,
        "effort": parsed.effort,
        "inputs": {
            t: [f.model_dump(exclude_defaults=True) for f in fs] for t, fs in inputs.items()
        },
        "corrections": [c.model_dump(exclude_defaults=True) for c in entry.corrections],
        "through": {},
        "archived": {},
        **words,
    }
    places = tuple(("studies", name, "corrections", n) for n in range(len(entry.corrections)))
    values = settings.flat(parsed.effort) | extras
    return Study(name, entry.simulate, parsed.seed, inputs, files, values, places)
