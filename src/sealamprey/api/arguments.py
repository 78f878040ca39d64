"""What the public functions take alike: names, and a table's files."""

import difflib
from collections.abc import Collection, Mapping, Sequence
from os import PathLike
from typing import Any

from sealamprey.inputs.schema import fold_header

File = str | PathLike[str] | Mapping[str, Any]


def chosen(name: str, known: Collection[str], what: str) -> str:
    """The known name that is meant, whatever its letter case and punctuation, or with .csv."""
    folded = {fold_header(own): own for own in known}
    meant = fold_header(str(name).lower().removesuffix(".csv"))
    if name in known or meant in folded:
        return name if name in known else folded[meant]
    near = difflib.get_close_matches(meant, folded, n=1)
    hint = f"Did you mean {folded[near[0]]}?" if near else f"The choices are {', '.join(known)}."
    raise ValueError(f"No such {what}: {name}. {hint}")


def entries(table: str, given: object, kinds: Any = str | PathLike) -> list[dict[str, Any]]:
    """A table's files as the mappings of config.yaml, each with a `path` of one of these kinds."""
    several = isinstance(given, Sequence) and not isinstance(given, str)
    listed: Any = given if several else [given]
    found = [dict(file) if isinstance(file, Mapping) else {"path": file} for file in listed]
    if not found or not all(isinstance(entry.get("path"), kinds) for entry in found):
        frame = " or a data frame" * (kinds != str | PathLike)
        raise ValueError(f"{table} needs a file{frame}: a path, or a mapping with the key 'path'.")
    return found
