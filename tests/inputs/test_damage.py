"""Damaged files and files past a limit get an error, never a traceback."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from dialects import Text, ods, saved, xls, xlsb, xlsx
from support import Reading

from sealamprey.inputs import limits
from sealamprey.inputs.tables.catalog import TABLES

VALUES = {"year": 2010, "count": 1, "number": 1, "boolean": 1, "date": "2010-06-28"}
STRAY = ["", "x", "-1", "1e999", "NA", "1,5", '"', "0", "Total", "31/02", "٣", "²", "9" * 30, "\0"]


def sound(table):
    """Three rows of every column."""

    def value(column, n):
        if column.choices:
            return next(iter(column.choices))
        return VALUES.get(column.kind, f"c{n}") if column.name != "year" else 2010 + n

    return [[c.name for c in table.columns]] + [
        [value(c, n) for c in table.columns] for n in range(3)
    ]


def damaged(content, rng):
    if rng.random() < 0.4:
        return content[: rng.integers(len(content))]
    flipped = bytearray(content)
    for position in rng.integers(len(content), size=rng.integers(1, 6)):
        flipped[position] ^= 1 << rng.integers(8)
    return bytes(flipped)


def assert_accounted_for(reading, names):
    for name in names:
        read, used, set_aside = reading.counts(name)
        table = reading.study.tables[name]
        # A release adds its week to the catches, as not fished. No other row may appear.
        may_be_added = (
            table["caught"].isna() & (table["marked"] > 0) if name == "trap_catches" else []
        )
        assert read >= used
        assert 0 <= len(table) - used <= sum(may_be_added)
        assert (reading.checks["table"] == name).sum() > (set_aside > 0)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.slow
def test_damage_to_every_table_at_once(tmp_path, seed):
    rng = np.random.default_rng(seed)
    files = {}
    tables = {name: table for name, table in TABLES.items() if not table.of_shapes}
    for name, table in tables.items():
        rows = sound(table)
        for _ in range(rng.integers(4)):
            rows[rng.integers(4)][rng.integers(len(rows[0]))] = str(rng.choice(STRAY))
        content = Text(encoding=str(rng.choice(["utf-8", "utf-16"])))(rows)
        files[name] = damaged(content, rng) if rng.random() < 0.5 else content
    reading = Reading(tmp_path, **files)
    assert reading.study.has_errors
    assert_accounted_for(reading, tables)


@pytest.mark.parametrize("save", [xlsx, xls, xlsb, ods])
@pytest.mark.slow
def test_damage_to_a_workbook(read, save):
    rng, content = np.random.default_rng(1), save(sound(TABLES["plots"]))
    readings = [read(plots=damaged(content, rng)) for _ in range(12)]
    assert any(len(reading.problems("error", "damaged")) for reading in readings)
    for reading in readings:
        assert_accounted_for(reading, ["plots"])


def test_a_file_past_the_limit_of_bytes_is_not_read(read, tmp_path):
    with (tmp_path / "vast.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "250,000,000 bytes" in read(plots=tmp_path / "vast.csv").only("error")["message"]


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("plot,area_ha\n" + "1,1\n" * limits.ROWS, "2,000,000 rows"),
        ("plot,area_ha\n" + "1" * 300_000, "100,000 characters"),
        ("plot,area_ha" + ",x" * 2000, "1,000 columns"),
        ("plot,area_ha\n" + "x" * 201 + ",1", "200 characters"),
        ("plot,area_ha\n1,1e400", "1,000,000,000,000"),
    ],
    ids=["rows", "line", "columns", "code", "number"],
)
def test_text_past_a_limit_is_refused(read, content, limit):
    assert f"past the limit of {limit}" in read(plots=content).only("error")["message"]


def test_a_small_workbook_that_unpacks_past_the_limit_is_refused(read):
    book = io.BytesIO(xlsx(sound(TABLES["plots"])))
    with (
        zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(51):
            member.write(bytes(limits.UNPACKED_BYTES // 50))
    assert "unpacked" in read(plots=book.getvalue()).only("error")["message"]


def test_a_stray_cell_in_the_last_corner_of_a_sheet_is_refused(read):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "plot", "x"
    assert "10,000,000 cells" in read(plots=saved(book)).only("error")["message"]
