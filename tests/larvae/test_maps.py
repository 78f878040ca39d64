"""Shapes in, maps drawn, and files for the crews out."""

import io
import json
import zipfile
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapefile
import shapely
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from support import public

from sealamprey.figures.larvae.chart import Chart, _scale_bar
from sealamprey.figures.larvae.plan_map import plan_map
from sealamprey.inputs import limits
from sealamprey.inputs.recognition import recognise
from sealamprey.larvae.maps import crew_files, dense_places
from sealamprey.larvae.survey import shapes
from sealamprey.larvae.survey.locations import located

ODD = "<b>&\"é'</b>"
OUTLINES = {
    "7": shapely.box(-84.300, 46.500, -84.296, 46.503),
    ODD: shapely.box(-84.29, 46.5, -84.286, 46.503) - shapely.box(-84.289, 46.501, -84.287, 46.502),
}
SAMPLES = pd.DataFrame(
    {
        "year": 2020,
        "sample": range(6),
        "catch": 0,
        "plot": ["7", "7", ODD, "9", "9", ""],
        "latitude": [46.501, 46.502, 46.5005, 46.51, 46.511, 46.505],
        "longitude": [-84.299, -84.297, -84.2895, -84.28, -84.281, -84.29],
    }
)


def as_geojson(named, key="plot"):
    features = [
        {"type": "Feature", "properties": {key: name}, "geometry": shapely.geometry.mapping(shape)}
        for name, shape in named
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def as_shapefile(path, named, encoding="utf-8"):
    with shapefile.Writer(path, encoding=encoding) as writer:
        writer.field("PLOT", "C")
        for name, shape in named:
            writer.shape(shapely.geometry.mapping(shape))
            writer.record(name)
    return path.with_suffix(".shp")


def zipped(path):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w") as archive:
        for suffix in (".shp", ".shx", ".dbf"):
            archive.write(path.with_suffix(suffix), f"folder/plots{suffix.upper()}")
    return path.with_suffix(".zip")


def test_every_format_gives_the_same_outlines(read, tmp_path):
    plain = as_shapefile(tmp_path / "plots", OUTLINES.items())
    older = as_shapefile(tmp_path / "older", OUTLINES.items(), "cp1252")
    text = as_geojson([(7.0, OUTLINES["7"]), (ODD, OUTLINES[ODD])], "Plot_09")
    for file in (plain, zipped(plain), older, text, text.encode("utf-16")):
        drawn = shapes.plot_shapes(SAMPLES, read(plot_outlines=file)["plot_outlines"])
        assert all(drawn["shape"][name].equals(shape) for name, shape in OUTLINES.items())
        assert drawn["drawn_from"].to_dict() == {"7": "outline", "9": "samples", ODD: "outline"}
    assert shapely.contains_xy(drawn["shape"]["9"], [[-84.28, 46.51], [-84.281, 46.511]]).all()
    assert recognise(zipped(plain))[0][0].table == "plot_outlines"


@pytest.mark.parametrize(
    ("file", "saying"),
    [
        (as_geojson([("7", shapely.box(705000, 5150000, 705100, 5150100))]), "not degrees"),
        (as_geojson(OUTLINES.items(), "name"), "no outline has the property plot"),
        ("plot,area_ha\n7,3\n", "neither GeoJSON nor a shapefile"),
        ("", "neither GeoJSON nor a shapefile"),
        ("[" * 100_000, "neither GeoJSON nor a shapefile"),
        ('{"type": "Polygon", "coordinates": [[1, 2]]}', "shape cannot be read"),
        (b"PK\x03\x04 cut short", "archive is damaged"),
        (as_geojson([("7", OUTLINES["7"])]).replace("46.503", "null"), "shape cannot be read"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_used_says_why(read, file, saying):
    assert read(plot_outlines=file).only("error", saying)["file"] == "plot_outlines.csv"


def test_a_shapefile_that_lacks_a_part_is_cut_short_or_is_too_large(read, tmp_path, monkeypatch):
    file = as_shapefile(tmp_path / "plots", OUTLINES.items())
    with monkeypatch.context() as patch:
        patch.setattr(limits, "VERTICES", 10)
        read(plot_outlines=file).only("error", "past the limit of 10 vertices")
    file.with_suffix(".dbf").unlink()
    read(plot_outlines=file).only("error", ".dbf")
    assert len(read(shoreline=file)["shoreline"]) == 15
    file.write_bytes(file.read_bytes()[:150])
    read(shoreline=file).only("error", "damaged or cut short")


def test_outlines_that_disagree_with_the_survey(read):
    swapped = shapely.transform(OUTLINES["7"], lambda points: points[:, ::-1])
    named = [("7", OUTLINES[ODD]), ("8", swapped), ("9", shapely.Point(-84.28, 46.51))]
    reading = read(
        plot_outlines=as_geojson(named),
        larval_samples=SAMPLES.to_csv(index=False),
        plots="plot,area_ha\n7,30\n8,1\n9,1\n",
    )
    for saying, feature in (
        ("lie outside", 1),
        ("area is far", 1),
        ("nowhere", 2),
        ("not a poly", 3),
    ):
        assert reading.only("warning", saying)["row"] == feature
    assert reading.counts("plot_outlines") == (3, 1, 2)


def test_the_shore_may_be_the_water_the_land_or_a_line(read):
    river = shapely.box(-84.31, 46.49, -84.27, 46.52)
    land = shapely.box(-84.4, 46.4, -84.2, 46.6) - river
    for shape, is_area in ((river, True), (land, True), (river.exterior, False)):
        line = shape if is_area else shapely.LineString(shape)
        water, shore = shapes.water(read(shoreline=as_geojson([("", line)]))["shoreline"], SAMPLES)
        assert shore.covers(river.exterior)
        if is_area:
            assert shapely.contains_xy(water, [-84.29, -84.25], 46.5).tolist() == [True, False]
        else:
            assert water is None


def test_the_real_shoreline_holds_the_real_samples(read):
    shoreline = read(shoreline=public("st_marys", "shoreline.zip"))["shoreline"]
    samples = pd.read_csv(public("st_marys", "CatchALL.csv"), usecols=["latitude", "longitude"])
    water, _ = shapes.water(shoreline, samples)
    assert shapely.contains_xy(water, samples["longitude"], samples["latitude"]).mean() > 0.97


def plan_of(names, treat):
    columns = {"estimate": 900.0, "area_ha": 2.5, "expected_kill": 1147.5}
    columns |= {"large_kill": 300.0, "commission_rank": np.nan}
    return pd.DataFrame(
        {"plot": names, "rank": np.arange(len(names)) + 1, "treat": treat, **columns}
    )


def test_the_three_files_agree_and_keep_a_name_as_text(read):
    outlines = read(plot_outlines=as_geojson(OUTLINES.items()))["plot_outlines"]
    plan = plan_of([ODD, "9", "7", "lost"], [True, True, False, True])
    plots = crew_files.located_plan(plan, shapes.plot_shapes(SAMPLES, outlines))
    assert [said.split()[2] for said in crew_files.cautions(plan, plots)] == ["lack", "draw"]

    features = json.loads(crew_files.geojson(plots))["features"]
    wanted = {"plot": ODD, "rank": 1, "treat": True, "area_ha": 2.5, "expected_kill": 1147.5}
    assert features[0]["properties"].items() >= wanted.items()
    first = shapely.geometry.shape(features[0]["geometry"])
    assert first.equals(OUTLINES[ODD])
    assert first.exterior.is_ccw

    kml = ElementTree.fromstring(crew_files.kml(plots, "Plan"))
    folders = [
        [n.text for n in f.iterfind("{*}Placemark/{*}name")] for f in kml.iterfind(".//{*}Folder")
    ]
    assert folders == [[ODD, "9"], ["7"]]
    assert len(kml.findall(".//{*}innerBoundaryIs")) == 1
    gpx = ElementTree.fromstring(crew_files.gpx(plots, "Plan"))
    for point, shape in zip(gpx.iterfind("{*}wpt"), plots["shape"], strict=True):
        assert shape.contains(shapely.Point(float(point.get("lon")), float(point.get("lat"))))
    assert [name.text for name in gpx.iterfind("{*}trk/{*}name")] == [ODD, "9"]


@pytest.mark.parametrize("compact", [False, True])
def test_each_plot_to_treat_is_named_without_overlap_where_they_crowd(compact):
    rng = np.random.default_rng(1)
    middles = np.vstack([rng.uniform(0, 0.012, (14, 2)), rng.uniform(0, 0.15, (8, 2))])
    places = pd.DataFrame(np.add(middles, [-84.3, 46.4]), columns=["longitude", "latitude"])
    names = [f"{400 + n}" for n in range(len(places))]
    plot = plan_map(plan_of(names, True), Chart.of(places.assign(plot=names)), compact=compact)
    plot.save(io.BytesIO(), "png")
    assert len(plot.figure.axes) > 1
    assert (plot.figure.get_figheight() < 4.5) == compact
    shown = set()
    for axes in plot.figure.axes:
        labels = [text for text in axes.texts if isinstance(text, Annotation)]
        assert sum(text.get_text().endswith((" km", " m")) for text in labels) == 1
        boxes = [Text.get_window_extent(text) for text in labels if text.get_text() in names]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        shown |= {text.get_text() for text in labels}
    assert shown >= set(names)


def test_dense_cells_are_joined_within_a_plot_or_outside_all(read):
    outlines = read(plot_outlines=as_geojson([("7", OUTLINES["7"])]))["plot_outlines"]
    east = -84.2975 + 90 / 76_540 * np.array([0, 1, 2, 3, 9, 12])
    cells = pd.DataFrame({"longitude": east, "estimate": [9, 8, 7, 6, 5, 1.0], "latitude": 46.501})
    cells = cells.assign(plot="7", metres_to_sample=10, status="ok")
    # The third cell is only beside the plot, and the samples outside are at the others.
    outside = SAMPLES.head(2).assign(plot="", latitude=46.501, longitude=east[[3, 4]] + 1e-4)
    densest = dense_places.worth_treating(
        cells, shapes.plot_shapes(SAMPLES, outlines), outside, 4.1
    )
    found = dense_places.dense_places(densest, {"7": 8.1})
    assert found["plot"].tolist() == ["7", "", ""]
    assert found["area_ha"].tolist() == pytest.approx([1.62, 0.81, 0.81])
    assert found["share_of_plot"][0] == pytest.approx(0.2)
    assert dense_places.dense_places(densest, {"7": 1})["area_ha"].max() == pytest.approx(1)


def test_a_mistyped_position_is_reported_and_left_off_the_maps(read):
    samples = pd.concat([SAMPLES.head(2)] * 4, ignore_index=True).assign(sample=range(8))
    samples.loc[5, "longitude"] += 0.03
    samples.loc[6, "longitude"] *= -1
    samples.loc[7, ["latitude", "longitude"]] = [-84.3, 46.5]
    reading = read(larval_samples=samples.to_csv(index=False))
    for saying, line in (("of its plot", 7), ("over a degree", 8), ("Antarctica", 9)):
        assert reading.only("warning", saying)["row"] == line
    assert located(samples)["sample"].tolist() == [0, 1, 2, 3, 4]
    halves = pd.concat([SAMPLES, SAMPLES.assign(longitude=-SAMPLES["longitude"])])
    assert len(located(halves)) == len(SAMPLES)


def test_the_example_has_its_files_and_its_map_in_the_briefing(example):
    plan = example.table("st_marys", "treatment_plan").set_index("plot")
    text = (example / "results/st_marys/maps/treatment_plan.geojson").read_text("utf-8")
    written = pd.DataFrame([feature["properties"] for feature in json.loads(text)["features"]])
    assert written.set_index("plot")["treat"].to_dict() == plan["treat"].to_dict()
    briefing = (example / "results/briefing.html").read_text("utf-8")
    assert "The plots to treat, by name." in briefing
    assert "before a crew treats by them" in (example / "results/report.html").read_text("utf-8")
    sites = ElementTree.parse(example / "results/river_simulated/maps/survey_sites.gpx")
    assert (
        len(sites.findall("{*}wpt")) == len(example.table("river_simulated", "survey_sites")) > 500
    )


def test_an_edited_part_of_a_shapefile_is_read_again(empty):
    as_shapefile(empty / "plots", OUTLINES.items())
    empty.study("river", plot_outlines="plots.shp")
    target = "results/river/inputs/plot_outlines.csv"
    empty("run", target)
    names = empty / "plots.dbf"
    names.write_bytes(names.read_bytes().replace(b"7   ", b"77  "))
    empty("run", target)
    assert "\n77," in (empty / target).read_text("utf-8")


@pytest.mark.parametrize("span_m", [400 - 1e-13, 400, 4000 - 1e-12, 777])
def test_a_scale_bar_fits_a_map_of_any_width(span_m):
    axes = Figure().subplots()
    _scale_bar(axes, (0, 0, span_m, span_m))
    assert span_m / 11 < np.ptp(axes.lines[0].get_xdata()) <= span_m / 4
