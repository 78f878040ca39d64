"""Each shortcut of the readers gives what reading cell by cell gives.

SQL reads the plain times and lags of detections, and rows of one kind are read once. The usual
reader converts each distinct cell once.
"""

import datetime

import numpy as np
import pandas as pd
import pytest
from dialects import Text, xlsx

from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.detections import reader as detections
from sealamprey.inputs.detections.identities import Known
from sealamprey.inputs.files.opening import opened
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing import dates, times
from sealamprey.inputs.parsing.cells import Fault, convert, is_missing, is_missing_code
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.reader import read_table
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.tables.catalog import TABLES

TABLE, TIME, LAG = detections.TABLE, detections.TIME, detections.LAG
#: With the days on which clocks change in North America and Europe, and the ends of our range.
DAYS = ["2020-06-01", "2020-03-08", "2020-11-01", "2020-03-29", "2020-10-25", "2050-03-13",
        "2020-02-30", "1899-12-31", "1900-01-01", "1945-09-30", "1970-01-01", "2099-12-31",
        "2100-01-01", "2020-6-1", "2020/06/01", "13/06/2020", "1 Jun 2020"]  # fmt: skip
CLOCKS = ["{h:02}:{m:02}:{s:02}"] * 8 + [
    "{h:02}:{m:02} PM", "{h:02}:{m:02} am", "{h}:{m:02}:{s:02}Z", "{h:02}:{m:02}-05",
    "{h:02}:{m:02}+01", "{h}:{m:02} UTC", "{h}:{m:02} EST", "{h:02}:{m:02}UTC", "{h:02}:{m:02}  Z",
    "{h}:{m:02}:{s:02} ", "{h}:{m:02}:{s:02}x", "{h:02}:{m:02}:{s:02}.25", "{h:02}:{m:02}",
    "{h:02}:{m:02}:{s:02}-04:00", "{h:02}:{m:02}:{s:02} PM", "{h:02}.{m:02}.{s:02}", "        ",
]  # fmt: skip
STRAY = [
    "",
    "NA",
    "#N/A",
    "#REF!",
    "-9999",
    "x",
    " 7 ",
    "\t7",
    "٣",
    "a\x1fb",
    "43983.5",
    "12:30:05",
]
CODES = ["A", "a b", "007", "7", "7.0", "4,001", "4.001", "4 001", "2e+05", "7.1E+11", "Île"]
WHOLE = ["0", "30", "007", "1800", "+5", "-0", "-5", "1e3", "1_000", "0x10", "inf", "nan", "9" * 13]
#: A file's numbers, by what they show of its decimal mark.
MARKED = [["1.5", "1,230", "2.000"], ["1,5", "1.230", "2,000"], ["1,230"], ["1.230"], ["1,234"]]


def a_time(rng):
    parts = {
        "h": rng.choice([0, 1, 2, 3, 12, 23, 24]),
        "m": rng.choice([0, 0, 30, 59, 60]),
        "s": rng.choice([0, 0, 0, 59, 60]),
    }
    day = rng.choice(DAYS[:5] if rng.random() < 0.6 else DAYS)
    return f"{day}{rng.choice([' ', ' ', ' ', 'T', '_'])}{rng.choice(CLOCKS).format(**parts)}"


def a_cell(rng, column, marked):
    if rng.random() < 0.03:
        return str(rng.choice(STRAY))
    if column.kind in ("time", "date"):
        return a_time(rng)
    if column.kind in ("year", "count", "number"):
        return str(rng.choice([*WHOLE, *marked, "2020"]))
    return str(rng.choice([*CODES, *column.choices, "yes", "0"]))


def random_detections(rng, marked, count=400):
    """A fish to a row, so that none repeats another. Most rows are plain outside one column."""
    rows = []
    for number in range(count):
        row = [f"f{number}", "2020-06-01 12:00:00", "S", "A69", "1", "2", "30", "R", ""]
        row += ["", "46", "-84", "P", "P"]
        for at in {1 if rng.random() < 0.5 else 6, int(rng.integers(len(row)))}:
            row[at] = a_cell(rng, TABLE.columns[at], marked)
        row[3 if row[0] != f"f{number}" else 0] = f"f{number}"
        rows.append(row)
    return [[column.name for column in TABLE.columns], *rows]


def complaints(problems):
    found = problems.frame().astype(str) if problems else pd.DataFrame(columns=["row"])
    if problems:  # These compare columns, once all are read.
        found = found[~found["message"].str.startswith(("the tag was heard", "the row names no"))]
    return sorted(found.reindex(columns=["row", "column", "level", "message"]).to_numpy().tolist())


def assert_readers_agree(path, monkeypatch, zone="UTC", **options):
    file, paths = InputFile(path=path.name, **options), {path.name: path}
    slow_problems, fast_problems = Problems(), Problems()
    with opened(paths) as files:
        slow = read_table(TABLE, [file], files, slow_problems, zone).frame
    slow[TIME] = pd.to_datetime(slow[TIME], format="ISO8601")

    kept = []
    keep = detections._Reading._keep

    def keep_and_copy(reading, own, *values):
        keep(reading, own, *values)
        stored = reading._database.table(own.table).order("position").df()
        kept.append(stored.join(own.codes.copy(), on="code"))

    with monkeypatch.context() as patch, opened(paths) as files:
        patch.setattr(detections._Reading, "_keep", keep_and_copy)
        no_more = Corrections(fast_problems), Known(), None
        detections.read_detections(
            [file], files, fast_problems, lambda sites: sites, 1800, zone, *no_more
        )
    fast = kept[0].rename(columns={"time": TIME})

    assert complaints(fast_problems) == complaints(slow_problems)
    assert len(slow) > 20
    for column in TABLE.columns:
        pd.testing.assert_series_equal(fast[column.name], slow[column.name], check_dtype=False)


@pytest.mark.parametrize(
    ("seed", "zone", "delimiter"),
    [
        (0, "UTC", ","),
        (1, "America/Toronto", ";"),
        pytest.param(2, "Europe/Lisbon", "\t", marks=pytest.mark.slow),
        pytest.param(3, "America/Chicago", ";", marks=pytest.mark.slow),
        pytest.param(4, "America/Detroit", "\t", marks=pytest.mark.slow),
    ],
)
def test_every_column_of_detections_is_read_as_in_any_table(
    tmp_path, monkeypatch, seed, zone, delimiter
):
    path = tmp_path / "detections.csv"
    path.write_bytes(Text(delimiter)(random_detections(np.random.default_rng(seed), MARKED[seed])))
    assert_readers_agree(path, monkeypatch, zone)


@pytest.mark.parametrize("decimal", ["auto", "comma"])
def test_so_are_a_workbooks_own_numbers_and_times(tmp_path, monkeypatch, decimal):
    rng = np.random.default_rng(5)
    rows = [[column.name for column in TABLE.columns]]
    for number in range(60):
        time = datetime.datetime(2020, 6, 1) + datetime.timedelta(seconds=rng.integers(1e6) / 4)
        serial = 43983 + rng.choice([0, 0.5, 0.99999999, rng.random()])
        lag = [30, 12.5, 1.234, 1e-5, -2.5, "2,5"][number % 6]
        rows.append([number, [time, serial][number % 2], 4.001, "A69", 7e11, 2.5, lag, "R", time])
        rows[-1] += [time, 46.5, -84.25, "P", "P"]
    path = tmp_path / "detections.xlsx"
    path.write_bytes(xlsx(rows))
    assert_readers_agree(path, monkeypatch, decimal=decimal)


def one_by_one(cell, column, zone):
    """A cell's value; None where it has none."""
    if is_missing(cell):
        return 0 if column.empty_is_zero and not is_missing_code(cell) else None
    if column.kind not in ("date", "time"):
        value = convert(cell, column, "point")
        return None if isinstance(value, Fault) else value
    day, (seconds, ahead) = dates.readings(cell)[0], times.clock(cell)
    if column.kind == "date" or not day:
        return day or None
    return times.in_utc(pd.Series([day]), np.array([[seconds, ahead]], float), zone)[0] or None


def test_every_kind_of_column_is_read_as_its_cells_are_one_by_one():
    rng, zone = np.random.default_rng(6), "America/Toronto"
    kinds = {(c.kind, c.lenient, c.required): (t, c) for t in TABLES.values() for c in t.columns}
    for table, column in kinds.values():
        cells = [a_cell(rng, column, MARKED[0]) for _ in range(40)] + [7.0, 2020.0, 43983.25, 1.0]
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        expected = {n: one_by_one(cell, column, zone) for n, cell in enumerate(cells)}
        order = rng.integers(len(cells), size=120)
        frame = pd.DataFrame({column.name: [cells[n] for n in order]}, dtype=object)
        rows = Rows(table, Problems(), frame.assign(_source=Source("f"), _row=order), len(order))
        read_values(rows, [column], "point", "day_first", zone)
        values = zip(rows["_row"], rows[column.name], strict=True)
        found = [(n, value) for n, value in values if value != "" and pd.notna(value)]
        assert found == [(n, expected[n]) for n in order if expected[n] is not None], column.name
