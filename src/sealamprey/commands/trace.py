"""`sealamprey trace`"""

import json
from pathlib import Path

from sealamprey.audit.lineage import as_text, hashes_read, lineage, raw_files
from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.records import FORMAT_VERSION, Records


def trace(file: Path, start: Path, *, as_json: bool) -> None:
    records, path = _find(file, start)
    tree = lineage(path, records)
    intact = files.sha256(records.locate(path)) == tree["sha256"]
    if as_json:
        print(json.dumps({"format_version": FORMAT_VERSION, "intact": intact} | tree, indent=1))
        return
    say("\n".join(as_text(tree)))
    if raw := raw_files(tree):
        say(f"It rests on {counted(len(raw), 'raw file')}: {', '.join(raw)}.")
    versions = tree["made_with"] | tree["packages"]
    say(f"Made with {', '.join(f'{name} {version}' for name, version in versions.items())}.")
    if tree["simulated"]:
        say("This result comes from simulated data.")
    for name, read in hashes_read(tree).items():
        where = records.locate(name) if records.maker(name) else records.results.parent / name
        if files.sha256(where) not in (None, read):
            say(f"Warning: {name} has changed since this result was built.", error=True)
    if not intact:
        say(
            f"Warning: {path} is missing or was edited, so this describes it as it was.", error=True
        )


def _find(file: Path, start: Path) -> tuple[Records, str]:
    """The result in this assessment, or else in the results folder that the file itself lies in."""
    records = Records(Path(layout.RESULTS))
    for path in layout.result_names(file, start):
        if records.maker(path):
            return records, path
    whole = (start / file).resolve()
    for folder in whole.parents[:3]:
        records, path = Records(folder), f"{layout.RESULTS}/{whole.relative_to(folder).as_posix()}"
        if records.maker(path):
            return records, path
    raise InputFault(
        f"No provenance record names {file}. Give the path of a result, such as "
        "results/<study>/figures/<name>.png, once `sealamprey run` has built it."
    )
