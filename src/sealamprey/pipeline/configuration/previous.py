"""Last year's studies, as its archive describes them."""

import json
import posixpath
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

from sealamprey.inputs import limits
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.archive import open_archive
from sealamprey.pipeline.configuration.entries import drop_retired, parse
from sealamprey.pipeline.configuration.raw_files import RawFile
from sealamprey.pipeline.configuration.study import Study, study_of
from sealamprey.pipeline.configuration.yaml_file import yaml_of
from sealamprey.pipeline.errors import InputFault

_MAKE_ONE = "Name the zip that `sealamprey export` wrote"


@dataclass(frozen=True)
class IssuedStudy:
    #: Its `files` are members of the archive.
    study: Study
    #: Those of them that today's study still has, under the same name and with the same bytes.
    unchanged: set[str]


def issued_studies(
    folder: Path, previous: RawFile, today: Mapping[str, Study]
) -> dict[str, IssuedStudy]:
    """Those that today's configuration has too. Raises InputFault."""
    if not (place := folder / previous.path).is_file():
        what = "a folder" if place.is_dir() else "not there"
        raise InputFault(f"{previous.path} is {what}. {_MAKE_ONE}.")
    with open_archive(place) as archive:
        members = set(archive.namelist())
        if layout.CONFIG not in members:
            raise InputFault(f"{previous.path} holds no {layout.CONFIG}. {_MAKE_ONE}.")
        with archive.open(layout.CONFIG) as file:
            document = yaml_of(file, f"{previous.path}: {layout.CONFIG}")
        drop_retired(document)
        parsed, issued = parse(document), {}

        def parts_of(typed: str) -> list[RawFile]:
            name = typed if typed in members else posixpath.normpath(typed.replace("\\", "/"))
            same_stem = (own for own in members if own[:-3] == name[:-3] and own != name)
            parts = sorted(same_stem) if name.lower().endswith(".shp") else []
            return [RawFile(own, own) for own in (name, *parts)]

        for name, entry in parsed.studies.items():
            if name in today and entry.simulate == today[name].simulate:
                study = study_of(name, entry, parsed, parts_of, {"title": "", "notes": ""})
                if lacking := sorted(study.files.keys() - members):
                    raise InputFault(f"{previous.path} lacks its file {lacking[0]!r}. {_MAKE_ONE}.")
                issued[name] = IssuedStudy(study, _unchanged(archive, folder, today[name]))
    if not issued:
        raise InputFault(
            f"{previous.path} has none of these studies. It has {', '.join(parsed.studies)}. "
            "A study is bridged to the one of its own name."
        )
    return issued


def _unchanged(archive: ZipFile, folder: Path, today: Study) -> set[str]:
    """By the archive's record, so that nothing is unpacked. A simulator may yet rewrite its own."""
    try:
        with archive.open(layout.record_path("check_inputs", today.name)) as file:
            read = dict(json.loads(file.read(10 * limits.CONFIG_BYTES))["inputs"])
    except (KeyError, ValueError, TypeError):
        raise InputFault(f"its record of the study {today.name} is missing or damaged.") from None
    own = {} if today.simulate else today.files
    return {name for name, path in own.items() if read.get(name, "") == files.sha256(folder / path)}
