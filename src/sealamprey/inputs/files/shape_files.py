"""GeoJSON and shapefiles, as features in the degrees of WGS 84."""

import codecs
import io
import json
import logging
import re
import struct
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapefile
import shapely
from pyproj import Transformer
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from sealamprey.inputs import limits
from sealamprey.inputs.files import archives
from sealamprey.inputs.files.encoding import decode
from sealamprey.inputs.files.opening import Files
from sealamprey.inputs.files.sheet import Unreadable, past_limit
from sealamprey.inputs.options import InputFile

_SHP = b"\x00\x00\x27\x0a"
_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".geojson", ".json")
_IN_DEGREES = "Put its .prj beside it, or save it as WGS 84 (EPSG:4326)."
_DAMAGED = (ValueError, TypeError, LookupError, AttributeError, EOFError, struct.error)

# It remarks on each ring that runs the wrong way round, which it then reads rightly.
logging.getLogger("shapefile").setLevel(logging.ERROR)

#: A feature's properties and its geometry.
Feature = tuple[Mapping[str, Any], Any]


def read_features(file: InputFile, files: Files, *, named: bool) -> list[Feature]:
    with files.reading(file, limits.SHAPE_BYTES) as path:
        parts = {suffix: part.read_bytes() for suffix, part in _parts(path, files).items()}
    if ".shp" not in parts:
        features, crs = _from_geojson(parts.get(".geojson") or parts.get(".json", b""))
    elif named and ".dbf" not in parts:
        remedy = "Put it beside the .shp file, under the same name."
        raise Unreadable("the shapefile's .dbf, which names the plots, is missing", remedy)
    else:
        features, crs = _from_shapefile(parts)
    shapes = [_shape(geometry, number) for number, (_, geometry) in enumerate(features, start=1)]
    if shapely.get_num_coordinates(shapes).sum() > limits.VERTICES:
        raise past_limit("the file is", limits.VERTICES, "vertices")
    return list(zip((own for own, _ in features), _in_degrees(shapes, crs), strict=True))


def _parts(path: Path, files: Files) -> dict[str, Path]:
    """Those of the one shapefile, or else the one GeoJSON file, by their suffixes."""
    if archives.starts_with(path, _SHP):
        beside = {f.suffix.lower(): f for f in path.parent.iterdir() if f.stem == path.stem}
        return {suffix: beside[suffix] for suffix in _SUFFIXES[:5] if suffix in beside} | {
            ".shp": path
        }
    if not archives.starts_with(path, archives.ZIP):
        return {".geojson": path}
    unpacked = archives.unpack(path, _SUFFIXES, files.free_name(), limits.SHAPE_BYTES)
    parts = {PurePosixPath(name.lower()): part for name, part in unpacked.items()}
    shapes = [name for name in parts if name.suffix == ".shp"]
    shapes = shapes or [name for name in parts if name.suffix in (".geojson", ".json")]
    if len(shapes) != 1:
        held = ", ".join(name.name for name in shapes[:5]) or "no shapefile"
        raise Unreadable(f"the archive holds {held}", "Zip one shapefile, with its parts.")
    return {
        n.suffix: part
        for n, part in parts.items()
        if n.with_suffix("") == shapes[0].with_suffix("")
    }


def _from_shapefile(parts: Mapping[str, bytes]) -> tuple[list[Feature], str]:
    """Each shape is found by the .shx, since an edit can leave a gap before it."""
    opened: Any = {s[1:]: io.BytesIO(parts[s]) for s in (".shp", ".shx", ".dbf") if s in parts}
    try:
        with warnings.catch_warnings(action="ignore"):
            # Latin-1 keeps the bytes of the text, which `_text` decodes.
            reader = shapefile.Reader(**opened, encoding="latin-1")
            features: list[Feature] = []
            for number in range(len(reader)):
                shape = reader.shape(number)
                record = reader.record(number) if "dbf" in opened else None
                if record is not None or "dbf" not in opened:  # Or else it was deleted.
                    own = {} if record is None else record.as_dict()
                    own = {name: _text(value, parts.get(".cpg")) for name, value in own.items()}
                    features.append(
                        (own, shape.__geo_interface__ if shape and shape.points else None)
                    )
        return features, decode(parts.get(".prj", b"")).strip()
    except (shapefile.ShapefileException, MemoryError, *_DAMAGED):
        raise Unreadable("the shapefile is damaged or cut short", "Export it again.") from None


def _text(value: Any, cpg: bytes | None) -> Any:
    """A .cpg names the encoding, as UTF-8, 1252, ANSI 1252 or 88591."""
    if not isinstance(value, str) or value.isascii():
        return value
    if not cpg:
        return decode(value.encode("latin-1"))
    name = re.sub(r"^(ANSI|OEM) ", "", decode(cpg).strip()).replace("65001", "utf-8")
    return codecs.decode(value.encode("latin-1"), re.sub(r"^8859-?", "iso8859-", name))


def _from_geojson(content: bytes) -> tuple[list[Feature], str]:
    """Before RFC 7946, a file could name its projection."""
    try:
        document = json.loads(decode(content))
        crs = (document.get("crs") or {}).get("properties", {}).get("name", "")
        return list(_within(document)), str(crs)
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


def _shape(geometry: Mapping[str, Any] | None, number: int) -> Any:
    if geometry is None:
        return shapely.Point()
    try:
        with np.errstate(invalid="ignore"):
            return shapely.force_2d(shapely.geometry.shape(geometry))
    except (ShapelyError, RecursionError, OverflowError, *_DAMAGED):
        raise Unreadable("the feature's shape cannot be read", "Export it again.", number) from None


def _in_degrees(shapes: list[Any], crs: str) -> Iterator[Any]:
    try:
        to_degrees = Transformer.from_crs(crs or "OGC:CRS84", "OGC:CRS84", always_xy=True)
    except ProjError:
        remedy = "Save it as WGS 84 (EPSG:4326)."
        raise Unreadable("the projection that the file names is not known", remedy) from None
    for number, stored in enumerate(shapes, start=1):
        shape = shapely.transform(stored, lambda xy: np.column_stack(to_degrees.transform(*xy.T)))
        if not (np.abs(shapely.get_coordinates(shape)) <= [180, 90]).all():
            cause = "do not fit the projection that it names" if crs else "are not degrees"
            raise Unreadable(f"the coordinates {cause}", _IN_DEGREES, number)
        # An outline that crosses itself, as hand-drawn ones do.
        yield shape if shape.is_valid else shapely.make_valid(shape, method="structure")
