"""An assessment as a Process Run Crate: a zip that describes itself, and rebuilds anywhere."""

import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml
from rocrate.model.contextentity import ContextEntity
from rocrate.rocrate import ROCrate

from sealamprey.audit import software
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.config import Config
from sealamprey.pipeline.configuration.yaml_file import read_yaml, without_empty_keys
from sealamprey.pipeline.provenance.records import Record, Records

#: Process Run Crate 0.5 builds on this version of RO-Crate, whose vocabulary lacks `sha256`.
_RO_CRATE = "1.1"
_PROFILE = "https://w3id.org/ro/wfrun/process/0.5"
_SHA256 = {"sha256": "http://schema.org/sha256"}
_REQUIREMENTS = "software/requirements.txt"
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".geojson": "application/geo+json",
    ".gpx": "application/gpx+xml",
    ".html": "text/html",
    ".json": "application/json",
    ".kml": "application/vnd.google-earth.kml+xml",
    ".md": "text/markdown",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".tsv": "text/tab-separated-values",
    ".txt": "text/plain",
    ".whl": "application/zip",
    ".xls": "application/vnd.ms-excel",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".yaml": "application/yaml",
}


def write_crate(archive: Path, config: Config, record_paths: list[str]) -> None:
    """Write the current folder's configuration, raw files, and the results of these records."""
    by_path = Records(Path(layout.RESULTS)).by_path
    records = {path: by_path[path] for path in record_paths}
    crate = _empty_crate(config)
    settings = _portable_config(config)
    entities = {layout.CONFIG: _add_file(crate, layout.CONFIG, settings, "Studies and settings")}
    sources = {name: s.settings["source"] for s in config.studies.values() for name in s.files}
    sources |= dict.fromkeys(config.archives, "The previous export, from which the bridge starts")
    other = "Notes for the briefing, or a scenario's file"
    for name, path in {file.cited_as: file.path for file in config.located.values()}.items():
        if Path(path).is_file():  # A scenario's file that reaches no headline was never read.
            entities[name] = _add_file(crate, name, Path(path), sources.get(name, other))
    for name in (layout.REVIEWS.format(study=study) for study in config.studies):
        if Path(name).is_file():
            _add_file(crate, name, Path(name), "The problems that the study's reviews cover")
    for path, record in records.items():
        entities[path] = _add_file(crate, path, Path(path), f"Provenance of step {record.step}")
        for name, output in record.outputs.items():
            title = f"{output.title}{' (simulated data)' if record.simulated else ''}"
            entities[name] = _add_file(crate, name, Path(name), output.source, alternateName=title)
    tool = _add_software(crate, list(records.values()))
    for path, record in records.items():
        action = {
            "@type": "CreateAction",
            "name": record.step,
            "description": record.method or f"The step {record.step}",
            "instrument": tool,
        }
        step = crate.add(ContextEntity(crate, f"#{quote(path.removesuffix('.json'))}", action))
        step["object"] = [entities[name] for name in (layout.CONFIG, *record.inputs)]
        step["result"] = [entities[name] for name in (*record.outputs, path)]
        crate.root_dataset.append_to("mentions", step)
    with files.replacing(archive) as file:
        file.writelines(crate.stream_zip())


def is_export(archive: Path) -> bool:
    try:
        with zipfile.ZipFile(archive) as opened:
            return {"ro-crate-metadata.json", layout.CONFIG} <= set(opened.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _empty_crate(config: Config) -> ROCrate:
    crate = ROCrate(version=_RO_CRATE)
    crate.metadata.extra_terms.update(_SHA256)
    crate.name = "Sea lamprey assessment"
    crate.description = (
        f"Inputs, settings, results and provenance of the studies {', '.join(config.studies)}. "
        "Unzip it, and `sealamprey verify` checks it and `sealamprey run` rebuilds it."
    )
    terms = {
        "@type": "CreativeWork",
        "name": "The collectors' terms",
        "description": "The terms of the input data are those of their collectors.",
    }
    crate.license = crate.add(ContextEntity(crate, "#terms", terms))
    profile = {"@type": "CreativeWork", "name": "Process Run Crate", "version": "0.5"}
    crate.root_dataset["conformsTo"] = crate.add(ContextEntity(crate, _PROFILE, profile))
    return crate


def _add_file(
    crate: ROCrate, name: str, content: Path | bytes, description: str, **about: str
) -> Any:
    source: Path | io.BytesIO
    if isinstance(content, bytes):
        source, size = io.BytesIO(content), len(content)
        sha256 = hashlib.sha256(content).hexdigest()
    else:
        source, size = content, content.stat().st_size
        sha256 = files.sha256(content) or ""
    about |= {
        "name": Path(name).name,
        "description": description,
        "encodingFormat": _MEDIA_TYPES.get(Path(name).suffix.lower(), ""),
        "contentSize": str(size),
        "sha256": sha256,
    }
    return crate.add_file(source, name, properties={k: v for k, v in about.items() if v})


def _add_software(crate: ROCrate, records: list[Record]) -> Any:
    """The software has no public address, so the crate carries it, and its `url` is that copy.

    Only results that are up to date are exported, so this code is the code that made them.
    """
    wheel = f"software/{software.wheel_name()}"
    _add_file(crate, wheel, software.wheel(), "The code that made the results")
    pins = software.requirements(records)
    version = metadata.version("sealamprey")
    about = {
        "@type": "SoftwareApplication",
        "name": "sealamprey",
        "version": version,
        "url": quote(wheel),
        "description": f"To install it: pip install {wheel} --requirement {_REQUIREMENTS}",
        "softwareRequirements": _add_file(crate, _REQUIREMENTS, pins, "The packages that it used"),
    }
    return crate.add(ContextEntity(crate, f"#sealamprey-{version}", about))


def _portable_config(config: Config) -> bytes:
    """config.yaml as it is, unless it names a file by a path that the crate does not have."""
    path = Path(layout.CONFIG)
    content = without_empty_keys(read_yaml(path).value)
    typed: list[tuple[dict[str, Any], str]] = [(content, "notes"), (content, "previous")]
    for study in content["studies"].values():
        typed.append((study, "notes"))
        for entry in (study, *study.get("scenarios", {}).values()):
            for table, given in entry.get("inputs", {}).items():
                listed = given if isinstance(given, list) else [given]
                entries = [own if isinstance(own, dict) else {"path": own} for own in listed]
                entry["inputs"][table] = entries
                typed += [(file, "path") for file in entries]
    moved = False
    for holder, key in typed:
        file = config.located.get(str(holder.get(key)))
        if file and Path(str(holder[key])) != Path(file.cited_as):
            holder[key], moved = file.cited_as, True
    if not moved:
        return path.read_bytes()
    return yaml.safe_dump(content, allow_unicode=True, sort_keys=False).encode()
