"""Errors, formulas, and hidden and merged cells, in each format of workbook.

The files in `workbooks/` hold made-up catches, as the programs that they are named after saved
them: LibreOffice 7.4, openxlsx 4.2 and XlsxWriter 3.
"""

import io
import re
import zipfile
from pathlib import Path

import pytest
from dialects import Tab, Text, ods, xls, xlsb, xlsx, zipped
from openpyxl.worksheet.formula import ArrayFormula
from support import CHECKOUT

from sealamprey.inputs import limits
from sealamprey.inputs.files.workbooks import reader
from sealamprey.pipeline.provenance.fingerprint import Fingerprinter

#: Each reading starts a process.
pytestmark = pytest.mark.slow

SAVED = Path(__file__).with_name("workbooks")
HEADER = ["stream", "year", "week", "caught", "marked"]
WEEKS = [["Ocqueoc", 2020, week, 100 + week, 50 + week] for week in (1, 2, 3, 4)]
TABLE = [HEADER, *WEEKS]
OLD = [HEADER, ["Ocqueoc", 2019, 1, 9, 9]]
#: Those whose libraries show errors, and hidden and merged cells.
each_format = pytest.mark.parametrize("save", [xlsx, xls])


def changed(rows=TABLE, **cells):
    """The rows with other values at some addresses."""
    rows = [[*row, *[None] * (7 - len(row))] for row in rows]
    for address, value in cells.items():
        rows[int(address[1:]) - 1][ord(address[0]) - ord("A")] = value
    return rows


def rewritten(book, change):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return zipped({name: change(archive.read(name)) for name in archive.namelist()})


def weeks(reading):
    return reading["trap_catches"][HEADER].to_numpy().tolist()


def places(problems):
    return problems[["row", "column", "value"]].to_numpy().tolist()


@each_format
def test_an_error_cell_gives_the_error_of_a_csv_file(read, save):
    rows = changed(A2="#NAME?", E3="#REF!", E4="#DIV/0!", D5="#VALUE!")
    errors = read(trap_catches=save(rows)).problems("error")
    assert places(errors) == [
        [2, "stream", "#NAME?"],
        [5, "caught", "#VALUE!"],
        [3, "marked", "#REF!"],
        [4, "marked", "#DIV/0!"],
    ]
    of_text = read(trap_catches=Text()(rows)).problems("error")
    assert errors.drop(columns="sheet").equals(of_text.drop(columns="sheet"))


def test_errors_in_other_languages_and_in_dates(read):
    text = "date,temperature_c\n#BEZUG!,1\n########,2\n2020-06-01,#¡VALOR!\n2020-06-02,Err:502\n"
    errors = read(river_conditions=text).problems("error")
    assert sorted(errors["row"]) == [2, 3, 4, 5]
    assert errors["remedy"].str.contains("Repair its formula").all()


def test_errors_and_formulas_that_are_not_read_do_not_block_the_file(read):
    rows = [*TABLE, ["Other", 2020, 1, "#REF!", "=D6/2"], ["Total", None, None, "=SUM(D2:D6)"]]
    rows = changed(rows, F1="rate", F2="#DIV/0!", F3="=E3/D3")
    book = xlsx(Catch=rows, Summary=[["mean"], ["#REF!"]])
    assert weeks(read(trap_catches={"path": book, "where": {"stream": "Ocqueoc"}})) == WEEKS


def test_where_cannot_pass_over_a_cell_without_a_value(read):
    book = xlsx(changed(A3="=A2", A4="#REF!", B4=2019))
    reading = read(trap_catches={"path": book, "where": {"stream": "Ocqueoc", "year": 2020}})
    assert reading.only("error", "`where` cannot tell")["row"] == 3


def test_a_failed_look_up_that_would_count_as_zero_is_told(read):
    reading = read(trap_catches=xlsx(changed(E3="#N/A")))
    assert reading["trap_catches"]["marked"].tolist() == [51, 0, 53, 54]
    assert reading.only("warning", "#N/A")["row"] == 3


@pytest.mark.parametrize(
    ("save", "cell"), [(xlsb, "#REF!"), (ods, "#REF!"), (ods, "=1+1"), (xls, "=1+1")]
)
def test_no_number_comes_in_silence_of_a_fault_that_a_format_cannot_show(read, save, cell):
    assert read(trap_catches=save(TABLE)).problems("warning").empty
    as_zero = (save, cell) == (ods, "#REF!")  # As OpenOffice stores it.
    reading = read(trap_catches=save(changed(E3=cell)))
    warning = reading.only("info" if as_zero else "warning", "does not show whether")
    assert (warning["row"], warning["column"]) == (3, "marked")
    assert ".xlsx" in warning["remedy"]


def test_an_uncalculated_formula_is_an_error_even_beyond_the_last_value(read):
    rows = [HEADER, *([*row[:4], "=1+1"] for row in WEEKS), ["=A5", "=B5", "=C5+1", "=1", "=1"]]
    errors = read(trap_catches=xlsx(rows)).problems("error", "never calculated")
    assert errors.query("column == 'marked'")["row"].tolist() == [2, 3, 4, 5, 6]
    assert errors["remedy"].str.startswith("Open the workbook in Excel and save it").all()


def test_an_uncalculated_array_or_header(read):
    book = xlsx(changed(E2=ArrayFormula("E2:E4", "=D2:D4/2"), E3=None, E4=None))
    assert read(trap_catches=book).problems("error")["row"].tolist() == [2, 3, 4]
    assert read(trap_catches=xlsx(changed(E1="=G9"))).only("error", "the header")["column"] == "E"


@pytest.mark.parametrize(
    ("name", "rows", "stale"),
    [
        ("openxlsx", [2, 3, 4], False),
        ("xlsxwriter", [3, 4, 5, 6, 7, 8], False),
        ("xlsxwriter_manual", [3, 4, 5, 6, 7, 8], True),
    ],
)
def test_other_writers_store_no_result_or_a_false_zero(read, name, rows, stale):
    reading = read(trap_catches=SAVED / f"{name}.xlsx")
    assert reading.problems("error", "never calculated")["row"].tolist() == rows
    assert len(reading.problems("warning", "out of date")) == stale


@pytest.mark.parametrize("ending", ["xlsx", "xls"])
def test_a_workbook_that_libreoffice_calculated(read, ending):
    """Under `marked`: 50, =D3/2, =D4/0, =IF(D5>0,"",1), =NA(), =D7-D7 and =SQRT(-1)."""
    reading = read(trap_catches=SAVED / f"libreoffice.{ending}")
    assert reading.problems("error")["row"].tolist() == [4, 8]
    kept = reading.study.tables["trap_catches"][["year", "week", "marked"]].to_numpy().tolist()
    assert kept == [[2020, 1, 50], [2020, 2, 50], [2020, 4, 0], [2020, 5, 0], [2020, 6, 0]]
    assert reading.only("warning", "2 rows are hidden")["detail"] == "3 to 4"
    assert reading.only("warning", "column is hidden")["column"] == "week"
    assert reading.only("warning", "hidden sheets")["detail"] == "trap_catches"


def test_cells_without_addresses_and_tags_with_prefixes(read):
    def change(part):
        if b"<sheetData>" not in part:
            return part
        part = re.sub(rb' r="\w+"', b"", part).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(\w)", rb"<\1x:\2", part)

    book = rewritten(xlsx([HEADER, WEEKS[0], [*WEEKS[1][:4], "=D3/2"]]), change)
    assert places(read(trap_catches=book).problems("error")) == [[3, "marked", "#UNCALCULATED!"]]


@each_format
def test_what_is_hidden(read, save):
    new = Tab(changed(F1="crew", F2="A"), hidden_rows=(2, 4, 5), hidden_columns=(5, 6))
    book = save(New=new, trap_catches=Tab(OLD, state="hidden"), Old=Tab(OLD, state="veryHidden"))
    reading = read(trap_catches=book)
    assert weeks(reading) == WEEKS
    assert reading.only("warning", "hidden sheets")["detail"] == "trap_catches, Old"
    assert reading.only("warning", "3 rows are hidden")["detail"] == "2, 4 to 5"
    assert reading.only("warning", "column is hidden")["column"] == "marked"


def test_a_hidden_sheet_is_read_only_if_named_or_alone_with_such_columns(read):
    old = Tab(OLD, state="hidden")
    for entry in (
        {"path": xlsx(New=TABLE, Old=old), "sheet": "Old"},
        {"path": xlsx(Notes=[["Kept by the crew"]], Blank=[], Old=old)},
    ):
        reading = read(trap_catches=entry)
        assert weeks(reading) == OLD[1:]
        assert reading.only("warning", "is read is hidden")["sheet"] == "Old"
    misspelled = read(trap_catches=xlsx(New=changed(D1="cuaght"), Old=old))
    assert misspelled.only("error", "is needed")["sheet"] == "New"


def test_hidden_rows_that_where_leaves_out_are_not_counted(read):
    book = xlsx(Tab(TABLE, hidden_rows=(2, 3)))
    reading = read(trap_catches={"path": book, "where": {"week": [2, 3]}})
    assert reading.only("warning", "1 row is hidden")["row"] == 3


@each_format
def test_a_merged_name_or_year_holds_for_each_row_and_covers_what_is_beneath(read, save):
    rows = changed(A3=None, A4=None, A5=None, B3=None, B4=1999, B5=None)
    rows = [["Catches of the Ocqueoc"], *rows, [None] * 7, ["Note: by the crew"]]
    reading = read(trap_catches=save(Tab(rows, merged=("A1:E1", "A3:A7", "B3:B6", "A8:E9"))))
    assert weeks(reading) == WEEKS
    assert reading.counts("trap_catches") == (5, 4, 1)


def test_a_merged_week_or_temperature_holds_for_each_row(read):
    rows = [
        ["stream", "year", "week", "trap", "caught", "temperature_c"],
        ["Ocqueoc", 2020, 1, "left", 10, 12.5],
        [None, None, None, "right", 5, None],
    ]
    reading = read(trap_catches=xlsx(Tab(rows, merged=("A2:A3", "B2:B3", "C2:C3", "F2:F3"))))
    assert reading["trap_catches"][["caught", "temperature_c"]].to_numpy().tolist() == [[15, 12.5]]


@pytest.mark.parametrize(
    ("cells", "merged", "expected"),
    [
        ({"D3": None}, "D2:D3", [[2, "caught"], [3, "caught"]]),
        ({"D2": "101", "D3": None}, "D2:D3", [[2, "caught"], [3, "caught"]]),
        ({"E3": None}, "D3:E3", [[3, "marked"]]),
    ],
)
def test_a_merged_count_is_neither_doubled_nor_dropped(read, cells, merged, expected):
    errors = read(trap_catches=xlsx(Tab(changed(**cells), (merged,)))).problems("error", "merged")
    assert errors[["row", "column"]].to_numpy().tolist() == expected
    assert set(errors["detail"]) == {merged}


def test_a_merged_count_that_where_cuts_in_two_is_still_in_doubt(read):
    book = xlsx(Tab(changed(D3=None), ("D2:D3",)))
    reading = read(trap_catches={"path": book, "where": {"week": [2, 3]}})
    assert reading.only("error", "merged")["row"] == 3
    assert weeks(read(trap_catches={"path": book, "where": {"week": [3, 4]}})) == WEEKS[2:]


def test_a_merged_zero_and_a_tall_row_leave_no_doubt(read):
    rows = changed([*TABLE, []], D2=0, E2=None, D3=None, E3=None)
    reading = read(trap_catches=xlsx(Tab(rows, ("D2:E3", *(f"{c}5:{c}6" for c in "ABCDE")))))
    assert [week[3:] for week in weeks(reading)] == [[0, 0], [0, 0], [103, 53], [104, 54]]
    assert reading.counts("trap_catches") == (4, 4, 0)


@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        (["Fish", None], ["caught", "marked"], ("D1:E1",)),
        (["Catch", None], ["caught", "marked"], ("D1:E1",)),
        (["caught", "Tags"], [None, "marked"], ("D1:D2",)),
        (["caught", "marked"], ["(n)", None], ()),
    ],
)
def test_a_header_in_two_tiers(read, upper, lower, merged):
    rows = [[*HEADER[:3], *upper], [None] * 3 + lower, *WEEKS]
    reading = read(trap_catches=xlsx(Tab(rows, ("A1:A2", "B1:B2", "C1:C2", *merged))))
    assert weeks(reading) == WEEKS
    assert reading.counts("trap_catches") == (4, 4, 0)


def test_a_matrix_under_a_merged_title(read):
    rows = [
        ["stream", "year", "release week", "recovery week", None],
        [None, None, None, 2, 3],
        ["Ocqueoc", 2020, 1, 7, 4],
    ]
    book = xlsx(Tab(rows, ("A1:A2", "B1:B2", "C1:C2", "D1:E1")))
    found = read(trap_catches=Text()(TABLE), recaptures=book)["recaptures"]
    assert found[["recovery_week", "recaptured"]].to_numpy().tolist() == [[2, 7], [3, 4]]


def test_a_counts_header_over_several_columns_with_values_is_an_error(read):
    rows = [[*HEADER, None], [None] * 4 + ["males", "females"], [*WEEKS[0], 8]]
    book = xlsx(Tab(rows, ("A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1")))
    assert read(trap_catches=book).only("error", "header is merged")["column"] == "marked"
    wide = Tab(changed(), tuple(f"E{row}:F{row}" for row in range(1, 6)))
    assert weeks(read(trap_catches=xlsx(wide))) == WEEKS


def test_names_reach_the_child_and_return_in_any_code_page(read, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    name, path = 'Łódź & "湖" %PATH%', tmp_path / "Fish & Wildlife é.xlsx"
    path.write_bytes(xlsx(**{name: [["plot", "area_ha"], [name, 1]]}))
    assert read(plots={"path": path, "sheet": name})["plots"]["plot"].tolist() == [name]


def test_the_parent_ends_a_child_that_the_system_does_not_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_MEMORY", 1)  # The child keeps the real one.
    monkeypatch.setattr(reader, "_WATCH_EVERY_S", 0.001)
    assert "past the limit" in read(trap_catches=xlsx(TABLE)).only("error")["message"]


def test_the_childs_code_and_libraries_count_in_the_provenance():
    found = Fingerprinter(CHECKOUT).of("scripts/inputs/check_inputs.py")
    assert "sealamprey/inputs/files/workbooks/formats.py" in found.code
    assert {"openpyxl", "xlrd", "python_calamine", "shapefile", "pyproj"} <= found.packages.keys()
