"""An assessment as an RO-Crate: a zip that describes itself, and rebuilds where it is unzipped."""

import io
from pathlib import Path
from typing import Any
from urllib.parse import quote

import yaml
from rocrate.model.contextentity import ContextEntity
from rocrate.rocrate import ROCrate

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.config import Config
from sealamprey.pipeline.provenance import Records
from sealamprey.pipeline.yaml_file import read_yaml

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


def write_crate(archive: Path, config: Config, record_paths: list[str]) -> None:
    """Write the current folder's configuration, raw files, and the results of these records."""
    crate = ROCrate()
    crate.name = "Sea lamprey assessment"
    crate.description = (
        f"Inputs, settings, results and provenance of the studies {', '.join(config.studies)}. "
        "Unzip it, and `sealamprey verify` checks it and `sealamprey run` rebuilds it."
    )
    crate.license = "The terms of the input data are those of their collectors."
    entities = {layout.CONFIG: crate.add_file(io.BytesIO(_portable_config(config)), layout.CONFIG)}

    def add(name: str, path: str, **about: str) -> None:
        about |= {
            "sha256": files.sha256(path) or "",
            "encodingFormat": _MEDIA_TYPES.get(Path(name).suffix, ""),
        }
        entities[name] = crate.add_file(
            Path(path), name, properties={k: v for k, v in about.items() if v}
        )

    for study in config.studies.values():
        for name, path in study.files.items():
            if not study.simulate:
                add(name, path, description=study.settings["source"])
    records = Records(Path(layout.RESULTS)).by_path
    for path in record_paths:
        record = records[path]
        add(path, path, description=f"Provenance of step {record.step}")
        for name, output in record.outputs.items():
            title = f"{output.title}{' (simulated data)' if record.simulated else ''}"
            add(name, name, alternateName=title, description=output.source)
        version = record.made_with["sealamprey"]
        software = {"@type": "SoftwareApplication", "name": "sealamprey", "version": version}
        action = {
            "@type": "CreateAction",
            "name": record.step,
            "instrument": crate.add(ContextEntity(crate, f"#sealamprey-{version}", software)),
        }
        step = crate.add(ContextEntity(crate, f"#{quote(path.removesuffix('.json'))}", action))
        step["object"] = [entities[name] for name in (layout.CONFIG, *record.inputs)]
        step["result"] = [entities[name] for name in record.outputs]
        crate.root_dataset.append_to("mentions", step)
    with files.replacing(archive) as file:
        file.writelines(crate.stream_zip())


def _portable_config(config: Config) -> bytes:
    """config.yaml as it is, unless it names a file by a path that the crate does not have."""
    path = Path(layout.CONFIG)
    content = read_yaml(path).value
    moved = False
    for name, study in config.studies.items():
        inputs = dict(content["studies"][name].get("inputs", {}))
        for table, given in inputs.items():
            listed: list[Any] = given if isinstance(given, list) else [given]
            entries = [entry if isinstance(entry, dict) else {"path": entry} for entry in listed]
            cited = [file.path for file in study.inputs[table]]
            moved |= any(
                Path(str(e["path"])) != Path(c) for e, c in zip(entries, cited, strict=True)
            )
            inputs[table] = [entry | {"path": c} for entry, c in zip(entries, cited, strict=True)]
            content["studies"][name]["inputs"] = inputs
    if not moved:
        return path.read_bytes()
    return yaml.safe_dump(content, allow_unicode=True, sort_keys=False).encode()
