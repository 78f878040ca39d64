"""Two other readers must find each value in the workbook."""

import datetime
import io
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from sealamprey.report.workbook import MOST_ROWS, workbook
from sealamprey.results.declaration import Column

TEXTS = ["=1+1", " <a> & b ", "two\nlines", "bell\x07", "_x0041_", "Rivière", "2020-01-02", "007"]


def written(frame, dated=()):
    table = SimpleNamespace(
        name="own",
        frame=frame,
        columns={name: Column(name, name, dated=name in dated) for name in frame},
        about=SimpleNamespace(title="=Own", cautions=[]),
    )
    return io.BytesIO(workbook([table]))


def test_text_stays_as_it_was():
    book = CalamineWorkbook.from_filelike(written(pd.DataFrame({"stream": TEXTS})))
    assert book.get_sheet_by_name("own").to_python() == [["stream"], *([text] for text in TEXTS)]
    assert book.get_sheet_by_name("contents").to_python()[1][:3] == ["own", "=Own", len(TEXTS)]


def test_numbers_dates_and_gaps_keep_their_types_and_places():
    frame = pd.DataFrame(
        {
            "estimate": [123456.789, np.nan, 1e-30, 2e5],
            "treat": pd.array([True, False, None, True], "boolean"),
            "day": ["2020-02-29", "", "unknown", "1999-12-31"],
            "first": ["2012-05-10 23:59:58", "", "", ""],
        }
    )
    sheet = openpyxl.load_workbook(written(frame, ["day", "first"]))["own"]
    assert list(sheet.iter_rows(min_row=2, values_only=True)) == [
        (
            123456.789,
            True,
            datetime.datetime(2020, 2, 29),
            datetime.datetime(2012, 5, 10, 23, 59, 58),
        ),
        (None, False, None, None),
        (1e-30, None, "unknown", None),
        (200000, True, datetime.datetime(1999, 12, 31), None),
    ]
    assert [cell.number_format for cell in sheet[2]] == [
        "#,##0",
        "General",
        "yyyy-mm-dd",
        "yyyy-mm-dd hh:mm:ss",
    ]


def test_a_table_is_whole_or_is_left_to_its_file():
    frame = pd.DataFrame({"row": np.arange(MOST_ROWS + 1)})
    whole = pd.read_excel(written(frame[:-1]), "own", engine="calamine")
    pd.testing.assert_frame_equal(whole, frame[:-1])
    sheets = pd.read_excel(written(frame), None, engine="calamine")
    assert "own" not in sheets
    assert sheets["contents"]["note"].tolist() == ["Too long for a sheet: open tables/own.csv."]
