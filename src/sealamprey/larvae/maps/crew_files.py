"""The plan and next year's sites, as files for a GIS, Google Earth and a boat's plotter."""

import json
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pandas as pd
import shapely

#: KML writes a colour as opacity, blue, green and red.
_STYLES = {"treat": ("ff005ed5", "80005ed5"), "leave": ("ff8a8a8a", "338a8a8a")}
_PROPERTIES = ["plot", "rank", "treat", "area_ha", "expected_kill", "density", "drawn_from"]
_PROPERTIES += ["large_kill", "commission_rank"]
_SIMULATED = "Simulated data"


def located_plan(plan: pd.DataFrame, shapes: pd.DataFrame) -> pd.DataFrame:
    """The plan's plots that have a shape, in its order. `shapes` is `plot_shapes`."""
    rows = plan.rename(columns={"estimate": "density"}).join(shapes, on="plot", how="inner")
    rounded = shapely.transform(rows["shape"].to_numpy(), lambda points: points.round(7))
    return rows.assign(
        shape=shapely.orient_polygons(rounded),
        treat=rows["treat"].astype(bool),
        **rows[["rank", "commission_rank"]].astype("Int64"),
        **{
            name: rows[name].astype(float).round(1)
            for name in ("expected_kill", "large_kill", "density")
        },
    )


def cautions(plan: pd.DataFrame, plots: pd.DataFrame) -> list[str]:
    """What a crew must know of the files. `plots` is `located_plan`."""
    said = []
    lacking = plan["plot"][plan["treat"].astype(bool) & ~plan["plot"].isin(plots["plot"])]
    if len(lacking):
        said.append(
            f"The maps lack {len(lacking):,} of the plots to treat, which have neither an outline "
            f"nor a located sample: {', '.join(lacking[:20])}."
        )
    if rough := (plots["treat"] & (plots["drawn_from"] == "samples")).sum():
        said.append(
            f"The maps draw {rough:,} of the plots to treat around their past samples. Give "
            "the table of plot outlines before a crew treats by them."
        )
    return said


def _properties(plots: pd.DataFrame, simulated: bool) -> list[dict[str, Any]]:
    rows = json.loads(plots[_PROPERTIES].to_json(orient="records"))
    return [row | ({"simulated": True} if simulated else {}) for row in rows]


def geojson(plots: pd.DataFrame, simulated: bool = False) -> bytes:
    features = [
        json.dumps(
            {"type": "Feature", "properties": own, "geometry": shapely.geometry.mapping(shape)},
            ensure_ascii=False,
        )
        for own, shape in zip(_properties(plots, simulated), plots["shape"], strict=True)
    ]
    return (
        '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()


def _add(parent: Element, **children: object) -> Element:
    for tag, text in children.items():
        SubElement(parent, tag).text = str(text)
    return parent


def _document(root: Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"


def _described(plot: Any, simulated: bool) -> str:
    """Without the user's own text, since programs show a description as HTML."""
    parts = [_SIMULATED] * simulated + ["Treat" if plot.treat else "Do not treat"]
    parts += [f"{plot.area_ha:,.1f} ha"]
    if pd.notna(plot.rank):
        parts += [f"Rank {plot.rank}", f"Expected kill {plot.expected_kill:,.0f} larvae"]
        parts[-1] += f", {plot.large_kill:,.0f} of them large"
    if plot.drawn_from == "samples":
        parts += ["The outline is only that of its past samples"]
    return ". ".join(parts) + "."


def _polygons(shape: Any) -> Iterator[Any]:
    return (part for part in shapely.get_parts(shape) if part.geom_type == "Polygon")


def kml(plots: pd.DataFrame, title: str, simulated: bool = False) -> bytes:
    """A folder of the plots to treat, and one of the others. A point carries each plot's name."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(SubElement(root, "Document"), name=f"{_SIMULATED}: " * simulated + title)
    for name, (line, fill) in _STYLES.items():
        style = SubElement(document, "Style", id=name)
        _add(SubElement(style, "IconStyle"), scale=0)
        _add(SubElement(style, "LabelStyle"), scale=1 if name == "treat" else 0.6)
        _add(SubElement(style, "LineStyle"), color=line, width=2)
        _add(SubElement(style, "PolyStyle"), color=fill)
    folders = {
        treat: _add(SubElement(document, "Folder"), name=name)
        for treat, name in ((True, "To treat"), (False, "Other plots"))
    }
    for plot, properties in zip(plots.itertuples(), _properties(plots, simulated), strict=True):
        mark = _add(
            SubElement(folders[plot.treat], "Placemark"),
            name=plot.plot,
            description=_described(plot, simulated),
            styleUrl="#treat" if plot.treat else "#leave",
        )
        data = SubElement(mark, "ExtendedData")
        for name, value in properties.items():
            if name != "plot" and value is not None:
                _add(SubElement(data, "Data", name=name), value=str(value).lower())
        geometry = SubElement(mark, "MultiGeometry")
        _add(SubElement(geometry, "Point"), coordinates=_coordinates(plot.shape.point_on_surface()))
        for part in _polygons(plot.shape):
            polygon = SubElement(geometry, "Polygon")
            for number, ring in enumerate(shapely.get_rings(part)):
                boundary = SubElement(polygon, "innerBoundaryIs" if number else "outerBoundaryIs")
                _add(SubElement(boundary, "LinearRing"), coordinates=_coordinates(ring))
    return _document(root)


def _coordinates(geometry: Any) -> str:
    return " ".join(f"{x:.7f},{y:.7f}" for x, y in shapely.get_coordinates(geometry))


def _gpx(title: str, simulated: bool) -> Element:
    root = Element(
        "gpx", xmlns="http://www.topografix.com/GPX/1/1", version="1.1", creator="sealamprey"
    )
    _add(SubElement(root, "metadata"), name=f"{_SIMULATED}: " * simulated + title)
    return root


def _point(parent: Element, tag: str, place: np.ndarray) -> Element:
    return SubElement(parent, tag, lat=f"{place[1]:.7f}", lon=f"{place[0]:.7f}")


def gpx(plots: pd.DataFrame, title: str, simulated: bool = False) -> bytes:
    """A waypoint inside every plot, and a track around each that is to be treated."""
    root = _gpx(title, simulated)
    for plot in plots.itertuples():
        _add(
            _point(root, "wpt", shapely.get_coordinates(plot.shape.point_on_surface())[0]),
            name=plot.plot,
            desc=_described(plot, simulated),
            sym="Flag, Red" if plot.treat else "Waypoint",
            type="treat" if plot.treat else "leave",
        )
    for plot in plots[plots["treat"]].itertuples():
        track = _add(SubElement(root, "trk"), name=plot.plot, desc=_described(plot, simulated))
        for ring in (ring for part in _polygons(plot.shape) for ring in shapely.get_rings(part)):
            segment = SubElement(track, "trkseg")
            for place in shapely.get_coordinates(ring):
                _point(segment, "trkpt", place)
    return _document(root)


def sites_gpx(sites: pd.DataFrame, title: str, simulated: bool = False) -> bytes:
    """A waypoint for each of `survey_sites`."""
    root = _gpx(title, simulated)
    for site in sites.itertuples():
        _add(
            _point(root, "wpt", np.array([site.longitude, site.latitude])),
            name=site.site,
            cmt=f"Plot {site.plot}" if site.plot else "Outside the plots",
            desc=f"{_SIMULATED}. " * simulated + "For the total.",
        )
    return _document(root)
