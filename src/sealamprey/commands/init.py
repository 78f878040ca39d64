"""`sealamprey init`"""

import shlex
import sys
from pathlib import Path

from sealamprey.commands.screen import say
from sealamprey.commands.templates import config_template, table_template
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.errors import InputFault


def init(folder: Path, *, example: bool, source: Path | None = None) -> None:
    if example and source:
        raise InputFault("Give --example or --from, not both.")
    if folder.exists() and not folder.is_dir():
        raise InputFault(f"{folder} is a file. Name a folder.")
    if (folder / layout.CONFIG).exists():
        raise InputFault(f"{folder} already has a {layout.CONFIG}, which is left as it is.")
    contents = {
        f"templates/{name}.csv": table_template(table).encode()
        for name, table in TABLES.items()
        if not table.of_shapes
    }
    if example:
        root = layout.workflow_root()
        packaged = [root / layout.CONFIG, *root.glob("resources/*/*")]
        contents |= {path.relative_to(root).as_posix(): path.read_bytes() for path in packaged}
    else:
        contents[layout.CONFIG] = config_template(
            _studies_in(source, folder) if source else None
        ).encode()
    for name, content in contents.items():
        if (folder / name).exists():
            say(f"Kept your {folder / name}.")
        else:
            files.write(folder / name, content)
    quoted = f'"{folder}"' if sys.platform == "win32" else shlex.quote(str(folder))
    where = "" if folder == Path() else f" --directory {quoted}"
    if example:
        say(f"Started {folder} with the default studies. Next: sealamprey run{where}")
    elif source:
        say(f"Look over {folder / layout.CONFIG}, then: sealamprey check{where}")
    else:
        say(f"Started {folder}. List your files in {layout.CONFIG}, then: sealamprey check{where}")


def _studies_in(source: Path, folder: Path) -> str:
    from sealamprey.commands.from_folder import draft  # Only this loads pandas.

    found = draft(source, folder)
    for study, inputs in found.studies.items():
        say(f"Study {study}")
        for table, entries in inputs.items():
            names = (Path(e["path"] if isinstance(e, dict) else e).name for e in entries)
            say(f"  {table}: {', '.join(names)}")
    for name, reason in found.unplaced.items():
        say(f"Not placed: {name}: {reason}.")
    if not found.studies:
        raise InputFault(
            f"No file in {source} has a layout that is known. Start without --from, and name "
            "each file's columns in config.yaml."
        )
    return found.text()
