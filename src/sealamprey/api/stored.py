"""`load`: a table that a run has stored."""

import hashlib
import warnings
from os import PathLike
from pathlib import Path, PurePosixPath

import pandas as pd

from sealamprey.api.arguments import chosen
from sealamprey.api.frames import CHECKED
from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.opening import open_results
from sealamprey.pipeline.provenance.records import Records

#: Of the tables with one name, the first of these kinds is meant. `checks` has no kind.
_KINDS = ("tables", "inputs", "", "figures", "raw")


def load(folder: str | PathLike[str], study: str, name: str) -> pd.DataFrame:
    """A study's table as it was stored, by this release or an earlier one, with its types.

    `folder` is an assessment folder, its results folder, or an archive of `sealamprey export`.
    `name` is that of a result table, or else of a checked input table, `checks` or a figure.
    `inputs/NAME` and `figures/NAME` say which is meant. Raises ValueError.
    """
    try:
        with open_results(Path(folder).expanduser()) as records:
            path = _path_of(records, study, name)
            table = _read(records, path, folder)
    except InputFault as fault:
        raise ValueError(str(fault)) from None
    if layout.kind_of(path) == "inputs":
        table.attrs[CHECKED] = True
    return table


def _path_of(records: Records, study: str, name: str) -> str:
    studies = dict.fromkeys(str(r.study) for r in records.by_path.values() if r.study)
    study = chosen(study, studies, "study")
    own = [
        PurePosixPath(path)
        for path, output in records.outputs().items()
        if output.columns and path.startswith(f"{layout.RESULTS}/{study}/")
    ]
    paths: dict[str, str] = {}
    for kind in _KINDS:
        for path in (path for path in own if layout.kind_of(str(path)) == kind):
            paths.setdefault(f"{kind}/{path.stem}" if "/" in str(name) else path.stem, str(path))
    return paths[chosen(name, paths, f"table in the study {study}")]


def _read(records: Records, path: str, folder: str | PathLike[str]) -> pd.DataFrame:
    try:
        content, table = records.locate(path).read_bytes(), records.read(path)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputFault(f"{folder}: {path} is missing, or no longer as it was built.") from None
    if hashlib.sha256(content).hexdigest() != records.outputs()[path].sha256:
        warnings.warn(f"{folder}: {path} has changed since it was built.", stacklevel=3)
    return table
