"""`api.build` and `api.load`."""

import io
import json
import re
import shutil
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import CHECKOUT, ST_MARYS, TAG_RECOVERIES, TAG_RELEASES

from sealamprey import api
from sealamprey.api import building

FIRST_FORMAT = CHECKOUT / "tests/formats/1"
RELEASES = pd.read_csv(io.StringIO(TAG_RELEASES))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder of temporary files, here and in a new Python."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


def as_read(folder, **tables):
    """What the reader makes of the files that `build` writes."""
    inputs, _ = building._inputs(tables, folder)
    files = {t: [e | {"path": folder / e["path"]} for e in own] for t, own in inputs.items()}
    return api.read_tables(**files)


def test_build_gives_the_commands_random_numbers_and_leaves_nothing(small_original, scratch, capfd):
    start = Path.cwd()
    pairs = pd.read_csv(ST_MARYS / "stock_recruit.csv").convert_dtypes().set_index("year")
    settings = {"study": "pairs", "seed": np.int64(2026), "bootstrap.shards": 1}
    built = api.build("Ricker-Bootstrap", settings, stock_recruit=pairs)
    pd.testing.assert_frame_equal(
        built, api.load(small_original.folder, "pairs", "ricker_bootstrap")
    )
    assert (Path.cwd(), list(scratch.iterdir()), *capfd.readouterr()) == (start, [], "", "")


@pytest.mark.workflow
def test_build_in_an_unguarded_script_warns_in_the_callers_words(tmp_path):
    (tmp_path / "récoltes.csv").write_text(TAG_RECOVERIES)
    (tmp_path / "script.py").write_text(
        "import pandas as pd\nfrom sealamprey import api\nprint('once')\n"
        f"tags = pd.DataFrame({RELEASES.to_dict('list')}).iloc[[0, 1, 1]].set_axis(list('abc'))\n"
        "table = api.build('tag_abundance', tag_releases=tags, tag_recoveries='récoltes.csv')\n"
        "print(table['released'].tolist())\n",
        "utf-8",
    )
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "once\n[555, 900]\n", done.stderr
    assert "script.py:5: UserWarning: tag_releases, row at index 'c', column" in done.stderr
    assert "also at tag_releases, row at index 'b'" in done.stderr


@pytest.mark.workflow
def test_build_names_the_table_row_and_cause_of_every_fault(tmp_path, scratch):
    (tmp_path / "mine.csv").write_text(TAG_RECOVERIES.replace("47154", "many"))
    faulty = pd.concat([RELEASES.head(1), RELEASES.head(1).assign(feeding_year=2000, released=-5)])
    with pytest.raises(ValueError, match="negative count") as raised:
        api.build(
            "tag_abundance", tag_releases=[RELEASES, faulty], tag_recoveries=tmp_path / "mine.csv"
        )
    places = [line.partition(", column")[0] for line in str(raised.value).splitlines()]
    assert places == ["tag_releases[1], row at position 1", "tag_recoveries: mine.csv, row 2"]
    assert not list(scratch.iterdir())


@pytest.mark.workflow
def test_build_says_which_table_to_add():
    with pytest.raises(ValueError, match=r"^tag_abundance needs the study to have tag_recoveries"):
        api.build("tag_abundance", tag_releases=RELEASES)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"name": "adult_indx"}, "Did you mean adult_index?"),
        ({"tag_relases": RELEASES}, "Did you mean tag_releases?"),
        ({}, "list at least one table"),
        ({"streams": RELEASES["stage"]}, "streams needs a file or a data frame"),
        ({"streams": pd.concat({"a": RELEASES}, axis=1)}, "streams has 2 levels of column names"),
        ({"shoreline": RELEASES}, "shoreline needs shape, ring, longitude, latitude"),
        ({"detections": pd.DataFrame(columns=["event", "first", "last"])}, "holds the events"),
        ({"settings": RELEASES}, "settings is a mapping"),
        ({"settings": {"effort": "much"}, "streams": "a.csv"}, "effort: should be 'quick' or"),
        ({"settings": {"treatment.budget": 1}, "streams": "a.csv"}, "Did you mean budget_usd?"),
    ],
)
def test_build_refuses_faulty_arguments_at_once(arguments, said):
    with pytest.raises(ValueError, match=re.escape(said)) as raised:
        api.build(**{"name": "tag_abundance"} | arguments)
    assert "config.yaml, line" not in str(raised.value)


def test_a_frames_types_reach_the_reader_as_a_files_cells_would(tmp_path):
    (tmp_path / "file.csv").write_text(
        "year,sample,catch,date,period,plot,in_plot,depth_m\n"
        "2011,201140379,2,2011-06-07,pre,21,1,4.123456789\n2011,7,0,,post,,0,\n"
    )
    frame = pd.DataFrame(
        {
            "year": pd.array([2011, 2011], "Int64"),
            "sample": [201140379.0, 7.0],
            "catch": np.array([2, 0], "uint8"),
            "date": pd.to_datetime(["2011-06-07 23:30", None]).tz_localize("America/Detroit"),
            "period": pd.Categorical(["pre", "post"]),
            "plot": [21, np.nan],
            "in_plot": pd.array([True, False], "boolean"),
            "depth_m": [4.123456789, None],
        }
    ).set_index(["year", "sample"])
    expected = api.read_tables(larval_samples=tmp_path / "file.csv")["larval_samples"]
    pd.testing.assert_frame_equal(
        as_read(tmp_path, larval_samples=frame)["larval_samples"], expected
    )


def test_checked_shapes_and_unknown_marks_come_through_again_unchanged(tmp_path):
    def square(west, side):
        corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
        return [[west + x, 46.4 + west + 84.3 + y] for x, y in corners]

    shapes = {
        "007": {"type": "Polygon", "coordinates": [square(-84.3, 0.01), square(-84.298, 0.002)]},
        "8": {"type": "MultiPolygon", "coordinates": [[square(w, 0.01)] for w in (-84.2, -84.1)]},
        "": {"type": "LineString", "coordinates": square(-84.4, 0.5)[:3]},
    }
    features = [
        {"type": "Feature", "properties": {"plot": plot}, "geometry": shape}
        for plot, shape in shapes.items()
    ]
    files = {
        "shapes.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "sums.csv": "lift,lake,year,length_mm,a1_a3\n1,Huron,2020,600,\n1,Huron,2020,610,-9999\n",
        "a1.csv": "lift,lake,year,length_mm,a1\n1,Ontario,2020,600,2\n1,Ontario,2020,620,\n",
    }
    shapes, *trout = (tmp_path / name for name in files)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        first = api.read_tables(plot_outlines=shapes, shoreline=shapes, trout_marks=trout)
        again = as_read(tmp_path, **first)
    assert first["trout_marks"]["a1_a3"].isna().sum() == 3
    assert set(first["plot_outlines"]["ring"]) == {0, 1}
    for name, table in first.items():
        pd.testing.assert_frame_equal(again[name], table)


def test_load_reads_a_folder_its_results_and_its_export_alike(small, tmp_path):
    small("export", archive := tmp_path / "2025.zip")
    shutil.unpack_archive(archive, tmp_path / "unpacked")
    expected = small.table("tags", "tag_abundance")["estimate"].tolist()
    for place in (small.folder, small / "results", archive, str(tmp_path / "unpacked")):
        table = api.load(place, "tags", "tag_abundance")
        assert (table["estimate"].tolist(), table["feeding_year"].dtype) == (expected, int)
        assert api.load(place, "tags", "tag_releases.csv")["released"].tolist() == [555, 900]
        assert api.load(place, "pairs", "checks")["rows_read"].max() == 19
    figure = pd.read_csv(small / "results/tags/figures/tag_abundance.csv")
    assert list(api.load(archive, "tags", "figures/tag_abundance")) == list(figure)


def test_load_gives_an_old_folders_tables_as_stored_even_those_no_longer_built(tmp_path):
    folder = Path(shutil.copytree(FIRST_FORMAT, tmp_path / "kept"))
    record = folder / "results/tags/provenance/tag_abundance.json"
    record.write_text(record.read_text().replace("tables/tag_abundance", "tables/retired"))
    stored = folder / "results/tags/tables/retired.csv"
    stored.with_stem("tag_abundance").rename(stored)
    table = api.load(folder, "tags", "retired")
    assert table.drop(columns="lake").equals(pd.read_csv(stored).drop(columns="lake"))
    assert table["lake"].tolist() == ["", ""]
    assert len(api.load(folder, "tags", "tag_abundance")) == 2  # Now only a figure has the name.

    stored.write_text(stored.read_text().replace("555", "556"))
    with pytest.warns(UserWarning, match="retired.csv has changed since it was built"):
        assert api.load(folder, "tags", "retired")["released"][0] == 556
    stored.write_text("other,columns\n")
    with pytest.raises(ValueError, match=r"retired.csv is missing, or no longer as it was built"):
        api.load(folder, "tags", "retired")


@pytest.mark.parametrize(
    ("place", "study", "name", "said"),
    [
        ("", "tag", "checks", "No such study: tag. Did you mean tags?"),
        ("", "tags", "tag_abundence", "Did you mean tag_abundance?"),
        ("", "tags", "../../config.yaml", "No such table in the study tags"),
        ("data", "tags", "checks", "is not a results folder"),
        ("results/tags", "tags", "checks", "is not a results folder"),
        ("none.zip", "tags", "checks", "There is no folder or archive"),
        ("config.yaml", "tags", "checks", "is not a zip, or is damaged"),
    ],
)
def test_load_says_what_is_not_there(place, study, name, said):
    with pytest.raises(ValueError, match=re.escape(said)):
        api.load(FIRST_FORMAT / place, study, name)


def test_load_refuses_a_damaged_or_vast_archive(tmp_path, monkeypatch):
    archive = tmp_path / "old.zip"
    with zipfile.ZipFile(archive, "w") as packed:
        for path in filter(Path.is_file, FIRST_FORMAT.rglob("*")):
            packed.write(path, path.relative_to(FIRST_FORMAT))
    assert len(api.load(archive, "tags", "tag_abundance")) == 2
    archive.write_bytes(archive.read_bytes().replace(b",555", b",556"))
    with pytest.raises(ValueError, match="damaged"):
        api.load(archive, "tags", "tag_abundance")
    monkeypatch.setattr("sealamprey.inputs.limits.FILE_BYTES", 1000)
    monkeypatch.setattr("sealamprey.inputs.limits.PACKING", 0)
    with pytest.raises(ValueError, match="past the limit of 1,000 bytes"):
        api.load(archive, "tags", "checks")
