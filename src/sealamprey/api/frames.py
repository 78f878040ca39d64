"""Data frames as files, so that the one reader checks them like any others."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sealamprey.inputs.tables.catalog import TABLES

#: The key in `attrs` of an input table that has been through the reader.
CHECKED = "checked"
_VERTEX = ["shape", "ring", "longitude", "latitude"]


@dataclass(frozen=True)
class Written:
    """A frame's file, and how the caller knows the frame and its rows."""

    #: Its entry in config.yaml.
    entry: dict[str, Any]
    label: str
    rows: pd.Index
    rows_by: str
    #: The number under which the reader reports the first of them.
    first_row: int = 2

    def in_callers_words(self, message: str) -> str:
        def place(found: re.Match[str]) -> str:
            if not found[1]:
                return self.label
            positions = [int(row) - self.first_row for row in found[2].split(", ")]
            if not all(0 <= position < len(self.rows) for position in positions):
                return self.label  # The header.
            rows = ", ".join(map(repr, self.rows[positions].tolist()))
            return f"{self.label}, {found[1]} at {self.rows_by} {rows}"

        file = re.escape(self.entry["path"])
        return re.sub(rf"{file}(?:, (rows?) (\d+(?:, \d+)*))?", place, message)


def write_frame(table: str, label: str, entry: dict[str, Any], folder: Path) -> Iterator[Written]:
    """`entry` has the frame as its `path`."""
    frame = entry["path"]
    if frame.columns.nlevels > 1:
        raise ValueError(f"{label} has {frame.columns.nlevels} levels of column names. Give one.")
    if table == "detections" and {"event", "first", "last"} <= set(frame):
        raise ValueError(
            f"{label} holds the events that `read_tables` made of the detections, which cannot be "
            "checked again. Give the detections' files, or a data frame of their rows."
        )
    unique = frame.index.is_unique
    rows, rows_by = (frame.index, "index") if unique else (pd.RangeIndex(len(frame)), "position")
    for part in _parts(table, _with_index(frame)):
        stem = f"frame-{len(list(folder.iterdir()))}"
        if TABLES[table].of_shapes:
            path = folder / f"{stem}.geojson"
            features = _features(part, label)
            path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
            shapes = pd.Index(part["shape"]).unique().sort_values()
            yield Written(entry | {"path": path.name}, label, shapes, "shape", first_row=1)
        else:
            path = folder / f"{stem}.csv"
            part.to_csv(path, index=False, lineterminator="\n", errors="replace")
            options = {"path": path.name, "encoding": "utf-8"}
            yield Written({"decimal": "point"} | entry | options, label, rows[part.index], rows_by)


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The levels of the index that have names become columns."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(named) if named else frame).reset_index(drop=True)


def _parts(table: str, frame: pd.DataFrame) -> list[pd.DataFrame]:
    """An empty count of marks is 0 in a file, but not known in a checked table.

    Such rows therefore go into a file that lacks the column.
    """
    counts = [c.name for c in TABLES[table].columns if c.empty_is_zero and c.name in frame]
    if not (frame.attrs.get(CHECKED) and counts and len(frame)):
        return [frame]
    return [
        part.drop(columns=[name for name in counts if part[name].isna().all()])
        for _, part in frame.groupby([frame[name].isna() for name in counts])
    ]


def _features(vertices: pd.DataFrame, label: str) -> list[dict[str, Any]]:
    from shapely.errors import ShapelyError  # Only shapes need Shapely.

    from sealamprey.larvae.survey.shapes import from_vertices

    remedy = "Give a GeoJSON file or a shapefile, or the vertices that `read_tables` makes of one."
    if lacking := [name for name in _VERTEX if name not in vertices or vertices[name].hasnans]:
        raise ValueError(f"{label} needs {', '.join(lacking)} in every row. {remedy}")
    try:
        shapes = from_vertices(vertices)
    except (ValueError, ShapelyError) as fault:
        raise ValueError(f"{label} holds no whole shapes: {fault} {remedy}") from None
    others = vertices.drop_duplicates("shape").set_index("shape").drop(columns=_VERTEX[1:])
    return [
        {
            "type": "Feature",
            "properties": others.loc[number].dropna().astype(str).to_dict(),
            "geometry": shape.__geo_interface__,
        }
        for number, shape in shapes.items()
    ]
