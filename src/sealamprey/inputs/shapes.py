"""Shapes from GeoJSON or a shapefile, as a table of their vertices."""

import io
import json
import logging
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
import shapefile
import shapely
from shapely.errors import ShapelyError

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Unreadable, past_limit
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.cells import Fault, convert, is_missing
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import report_unreadable
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import InputTable, fold_header
from sealamprey.larvae.maps.shapes import as_vertices

#: Vertices that move a line by less than this, about a metre, are left out.
_DETAIL_DEGREES = 1e-5
_IN_DEGREES = "Save it in degrees of longitude and latitude, as WGS 84 (EPSG:4326)."
_DAMAGED = (ValueError, TypeError, KeyError, IndexError, AttributeError, EOFError, struct.error)

# It remarks on each ring that runs the wrong way round, which it then reads rightly.
logging.getLogger("shapefile").setLevel(logging.ERROR)

#: A feature's properties and its geometry, as GeoJSON has them.
Feature = tuple[Mapping[str, Any], Mapping[str, Any] | None]


def read_shapes(
    table: InputTable, files: Sequence[InputFile], paths: Mapping[str, Path], problems: Problems
) -> Rows:
    """A row for each feature, with its `geometry`. `_row` numbers the features of a file."""
    rows = Rows(table, problems, pd.DataFrame(), read=0)
    found: list[tuple[Source, int, str, Any]] = []
    for file in files:
        try:
            features = _features(paths[file.path], named=table.name == "plot_outlines")
            kept = [(n, *each) for n, each in enumerate(features, 1) if _is_wanted(each[0], file)]
            source, names = Source(file.path), _plots(table, file, [own for _, own, _ in kept])
            geometries = [_geometry(geometry, number) for number, _, geometry in kept]
            if shapely.get_num_coordinates(geometries).sum() > limits.VERTICES:
                raise past_limit("the file is", limits.VERTICES, "vertices")
        except Unreadable as fault:
            report_unreadable(problems, table, file, fault)
            rows.whole = False
            continue
        rows.read += len(features)
        found += zip([source] * len(kept), [n for n, *_ in kept], names, geometries, strict=True)
    rows.frame = pd.DataFrame(found, columns=["_source", "_row", "plot", "geometry"], dtype=object)
    rows.frame = rows.frame.astype({"_row": int, "plot": str})

    dimension = shapely.get_dimensions(rows["geometry"].to_numpy())
    if table.name == "shoreline":
        remedy = "Do nothing if it is a label. A shoreline is made of lines or polygons."
        rows.set_aside(dimension < 1, None, "the feature is a point, or has no shape", remedy)
        rows.frame = rows.frame.drop(columns="plot")
    else:
        rows.set_aside(dimension < 2, "plot", "the feature is not a polygon", "Draw its outline.")
        rows.set_aside(rows["plot"] == "", "plot", "the outline names no plot", "Fill it in.")
    return rows


def vertices(rows: Rows) -> pd.DataFrame:
    """The checked table."""
    frame = rows.frame.sort_values("plot", kind="stable") if "plot" in rows.frame else rows.frame
    table = as_vertices(shapely.simplify(frame["geometry"].to_numpy(), _DETAIL_DEGREES))
    if "plot" in frame:
        table.insert(0, "plot", frame["plot"].to_numpy()[table["feature"]])
    return table.drop(columns="feature")


def _features(path: Path, *, named: bool) -> list[Feature]:
    try:
        if not path.is_file():
            raise Unreadable(f"there is no such file ({path})", "Paths start from config.yaml.")
        if path.stat().st_size > limits.SHAPE_BYTES:
            raise past_limit("the file is", limits.SHAPE_BYTES, "bytes")
        content = path.read_bytes()
        if content.startswith(b"PK"):
            return _from_parts(_unzipped(content), named=named)
        if content.startswith(b"\x00\x00\x27\x0a"):  # The first bytes of a shapefile.
            beside = {f.suffix.lower(): f for f in path.parent.iterdir() if f.stem == path.stem}
            parts = {s: beside[s].read_bytes() for s in (".dbf", ".cpg") if s in beside}
            return _from_parts(parts | {".shp": content}, named=named)
        return _from_geojson(content)
    except OSError as error:
        raise Unreadable(f"cannot be opened: {error.strerror}", "Check the path.") from None


def _unzipped(content: bytes) -> dict[str, bytes]:
    """The parts of the one shapefile, or else the one GeoJSON file, by their suffixes."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.SHAPE_BYTES:
                raise past_limit("the file, unpacked, is", limits.SHAPE_BYTES, "bytes")
            names = [PurePosixPath(n) for n in archive.namelist() if not n.startswith("__MACOSX")]
            shapes = [n for n in names if n.suffix.lower() == ".shp"]
            shapes = shapes or [n for n in names if n.suffix.lower() in (".geojson", ".json")]
            if len(shapes) != 1:
                held = ", ".join(shown(name.name) for name in shapes[:5]) or "no shapefile"
                raise Unreadable(f"the archive holds {held}", "Zip one shapefile, with its parts.")
            parts = [name for name in names if name.with_suffix("") == shapes[0].with_suffix("")]
            return {name.suffix.lower(): archive.read(str(name)) for name in parts}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, NotImplementedError, *_DAMAGED):
        raise Unreadable("the archive is damaged or locked", "Zip the files again.") from None


def _from_parts(parts: Mapping[str, bytes], *, named: bool) -> list[Feature]:
    if ".shp" not in parts:
        return _from_geojson(parts.get(".geojson") or parts.get(".json", b""))
    if named and ".dbf" not in parts:
        remedy = "Put it beside the .shp file, under the same name."
        raise Unreadable("the shapefile's .dbf, which names the plots, is missing", remedy)
    try:
        with warnings.catch_warnings(action="ignore"):
            shapes = shapefile.Reader(shp=io.BytesIO(parts[".shp"])).shapes()
            geometries = [own.__geo_interface__ if own.points else None for own in shapes]
            records = _records(parts) if ".dbf" in parts else [{}] * len(shapes)
        return [
            (own, shape) for own, shape in zip(records, geometries, strict=True) if own is not None
        ]
    except (shapefile.ShapefileException, MemoryError, *_DAMAGED):
        raise Unreadable("the shapefile is damaged or cut short", "Export it again.") from None


def _records(parts: Mapping[str, bytes]) -> list[dict[str, Any] | None]:
    """None for one that was deleted. Older programs write Windows-1252."""

    def read(encoding: str) -> list[dict[str, Any] | None]:
        reader = shapefile.Reader(dbf=io.BytesIO(parts[".dbf"]), encoding=encoding)
        records = (reader.record(number) for number in range(len(reader)))
        return [None if record is None else record.as_dict() for record in records]

    try:
        return read("utf-8")
    except (UnicodeError, shapefile.ShapefileException):
        return read("cp1252")


def _from_geojson(content: bytes) -> list[Feature]:
    try:
        try:
            document = json.loads(content)
        except UnicodeError:
            document = json.loads(content.decode("cp1252"))
        return list(_within(document))
    except (RecursionError, *_DAMAGED) as error:
        line = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise Unreadable(
            f"the file is neither GeoJSON nor a shapefile{line}",
            "Export it as GeoJSON, or name the .shp file or a zip of its parts.",
        ) from None


def _within(document: Any) -> Iterator[Feature]:
    if document["type"] == "FeatureCollection":
        for feature in document["features"]:
            yield from _within(feature)
    elif document["type"] == "Feature":
        yield dict(document.get("properties") or {}), document.get("geometry")
    else:
        yield {}, document


def _geometry(geometry: Mapping[str, Any] | None, number: int) -> Any:
    if geometry is None:
        return shapely.Point()
    try:
        with np.errstate(invalid="ignore"):
            shape = shapely.force_2d(shapely.geometry.shape(geometry))
    except (ShapelyError, RecursionError, OverflowError, *_DAMAGED):
        raise Unreadable("the feature's shape cannot be read", "Export it again.", number) from None
    if not (np.abs(shapely.get_coordinates(shape)) <= [180, 90]).all():
        raise Unreadable("the coordinates are not degrees", _IN_DEGREES, number)
    # An outline that crosses itself, as hand-drawn ones do.
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure")


def _value(properties: Mapping[str, Any], name: str) -> str | None:
    """As text, or None where there is no such property in any case or punctuation."""
    for key, value in properties.items():
        if fold_header(key) == fold_header(name):
            is_whole = isinstance(value, float) and value.is_integer()
            return "" if value is None else f"{value:.0f}" if is_whole else str(value).strip()
    return None


def _is_wanted(properties: Mapping[str, Any], file: InputFile) -> bool:
    return all(
        (_value(properties, name) or "").casefold() in map(str.casefold, wanted)
        for name, wanted in file.where.items()
    )


def _plots(table: InputTable, file: InputFile, features: Sequence[Mapping[str, Any]]) -> list[str]:
    if table.name != "plot_outlines":
        return [""] * len(features)
    if "plot" in file.values:
        return [file.values["plot"]] * len(features)
    column = table.column("plot")
    names = [file.columns["plot"]] if "plot" in file.columns else ["plot", *column.aliases]
    name = next((n for n in names if any(_value(own, n) is not None for own in features)), None)
    if name is None and features:
        there = ", ".join(map(shown, list(features[0])[:20])) or "none"
        raise Unreadable(
            f"no outline has the property {shown(names[0])}",
            f"Its properties are: {there}. Name one in config.yaml, as columns: {{plot: NAME}}.",
        )
    plots = []
    for number, own in enumerate(features, start=1):
        cell = _value(own, name or "") or ""
        plot = "" if is_missing(cell) else convert(cell, column, "point")
        if isinstance(plot, Fault):
            raise Unreadable(f"the plot's name: {plot.message}", plot.remedy, number)
        plots.append(str(plot))
    return plots
