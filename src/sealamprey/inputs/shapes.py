"""Shapes from GeoJSON or a shapefile, as a table of their vertices."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import shapely

from sealamprey.inputs.files.opening import Files
from sealamprey.inputs.files.shape_files import read_features
from sealamprey.inputs.files.sheet import Unreadable
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.cells import Fault, convert, is_missing
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import report_unreadable
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import InputTable, fold_header
from sealamprey.larvae.survey.shapes import as_vertices

#: Vertices that move a line by less than this, about a metre, are left out.
_DETAIL_DEGREES = 1e-5


def read_shapes(
    table: InputTable, listed: Sequence[InputFile], files: Files, problems: Problems
) -> Rows:
    """A row for each feature, with its `geometry`. `_row` numbers the features of a file."""
    rows = Rows(table, problems, pd.DataFrame(), read=0)
    found: list[tuple[Source, int, str, Any]] = []
    for file in listed:
        try:
            features = read_features(file, files, named=table.name == "plot_outlines")
            kept = [(n, *each) for n, each in enumerate(features, 1) if _is_wanted(each[0], file)]
            source, names = Source(file.path), _plots(table, file, [own for _, own, _ in kept])
            geometries = [geometry for *_, geometry in kept]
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
