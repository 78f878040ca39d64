"""Each way of keeping a table gives the clean file's bytes."""

import unicodedata
from datetime import date

import pytest
from dialects import Text, ods, xls, xlsx
from hypothesis import given, settings
from hypothesis import strategies as st
from support import Reading

HEADER = ["year", "sample", "catch", "date", "plot", "depth_m", "habitat"]
ROWS = [
    [2011, "201140386", 1204, date(2011, 6, 28), "007", 3.25, "Sable à l’île"],
    [2011, "201140387", 0, date(2011, 7, 5), "007", None, "silt, soft"],
    [2011, "201140388", 12, date(2011, 7, 14), None, 10.5, None],
    [2012, "201240001", 3, date(2012, 8, 1), "4001", 7.0, "silt, soft"],
]
TABLE = [HEADER, *ROWS]
CLEAN = (
    "year,sample,catch,date,period,plot,in_plot,region,latitude,longitude,depth_m,habitat,"
    "adaptive,boat,for_plan\n"
    "2011,201140386,1204,2011-06-28,post,007,true,,,,3.25,Sable à l’île,false,,false\n"
    '2011,201140387,0,2011-07-05,post,007,true,,,,,"silt, soft",false,,false\n'
    "2011,201140388,12,2011-07-14,post,,false,,,,10.5,,false,,false\n"
    '2012,201240001,3,2012-08-01,post,4001,true,,,,7,"silt, soft",false,,false\n'
).encode()


def with_column(name, change):
    at = HEADER.index(name)
    return [HEADER, *([*r[:at], r[at] and change(r[at]), *r[at + 1 :]] for r in ROWS)]


TITLED = [["St. Marys survey, catch by year"], [], *TABLE]
FROM_COLUMN_B = [[None, *row] for row in TABLE]
GAPS = [[*row[:2], None, *row[2:], None] for row in TABLE]
VARIANTS = {
    "plain": Text()(TABLE),
    "tabs": Text("\t")(TABLE),
    "xlsx": xlsx(TABLE),
    "xls": xls(TABLE),
    "ods": ods(TABLE),
    **{e: Text(encoding=e)(TABLE) for e in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "Excel's Unicode text": Text("\t", "utf-16", "\r\n")(TABLE),
    **{repr(end): Text(line_ending=end)(TABLE) for end in ("\r\n", "\r", "\r\r\n")},
    "no last line ending": Text()(TABLE).rstrip(),
    "decimal commas": Text(";", decimal=",")(TABLE),
    "decimal commas and thousands": Text(";", decimal=",", thousands=".")(TABLE),
    **{f"thousands {t!r}": Text(thousands=t)(TABLE) for t in (",", " ", "\u00a0", "'")},
    "full-width digits": Text()(TABLE).replace(b"1204", "１２０４".encode()),
    "12.0": Text(whole_with_decimal=True)(TABLE),
    "all quoted": Text(quote_all=True)(TABLE),
    "a title": Text()(TITLED),
    **{f"a title in {save.__name__}": save(TITLED) for save in (xlsx, xls, ods)},
    "from column B": Text()(FROM_COLUMN_B),
    "from cell B3": xlsx([[], [], *FROM_COLUMN_B]),
    "empty rows and columns": Text()([*GAPS[:2], [None] * 9, [], *GAPS[2:], [None] * 9]),
    "R's write.csv": Text(quote_all=True, missing="NA")(
        [[str(n or ""), *row] for n, row in enumerate(TABLE)]
    ),
    "R's write.table": Text(" ", quote_all=True, missing="NA")(
        [HEADER, *([str(n), *row] for n, row in enumerate(ROWS, 1))]
    ),
    "columns reversed": Text()([row[::-1] for row in TABLE]),
    "rows reversed": Text()([HEADER, *ROWS[::-1]]),
    "an unknown column": Text()([[*row, "crew"] for row in TABLE]),
    "loose headers": Text()([[f" {h.upper().replace('_', ' ')} " for h in HEADER], *ROWS]),
    **{f"missing as {m}": Text(missing=m)(TABLE) for m in ("NA", "N/A", "-9999", "#N/A")},
    "missing as -9999 in a workbook": xlsx([[-9999 if c is None else c for c in r] for r in TABLE]),
    **{
        f"dates as {form}": Text(date_format=form)(TABLE)
        for form in ("%m/%d/%Y", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%Y-%m-%d 09:30:00")
    },
    "Excel serials": Text()(with_column("date", lambda d: (d - date(1899, 12, 30)).days)),
    "ids as numbers": xlsx(with_column("sample", int)),
    "ids as 201140386.0": Text()(with_column("sample", lambda s: f"{s}.0")),
    "decomposed accents": Text()(with_column("habitat", lambda h: unicodedata.normalize("NFD", h))),
    "stacked": [Text(";", decimal=",")(TABLE[:3]), xlsx([r[::-1] for r in [HEADER, *ROWS[2:]]])],
    "the one sheet that fits": xlsx(Notes=[["Kept by the survey crew"]], Catch=TABLE),
    "a named sheet": {"path": xlsx(Draft=TABLE[:2], Final=TABLE), "sheet": "final"},
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_gives_the_clean_bytes(read, name):
    reading = read(larval_samples=VARIANTS[name])
    assert reading.bytes_of("larval_samples") == CLEAN
    assert reading.counts("larval_samples") == (4, 4, 0)
    assert len(reading.problems("warning")) == (name == "cp1252")


def test_names_are_one_across_case_spacing_and_unicode_form(read):
    reading = read(
        streams="stream,watershed_km2\nRivière du Loup,10\n",
        trap_catches="stream,year,week,caught\nRIVIÈRE  DU LOUP,2000,1,5\n"
        + unicodedata.normalize("NFD", " rivière duloup ,2000,2,6\n"),
    )
    assert reading["trap_catches"]["stream"].tolist() == ["Rivière du Loup"] * 2
    assert reading.problems("warning").empty


def test_codes_that_one_file_tells_apart_stay_apart(read):
    plots = read(plots="plot,area_ha\n007,1\n7,2\n3.01,3\n3.010,4\n123456789,5\n")["plots"]
    assert dict(plots[["plot", "area_ha"]].to_numpy()) == {
        "007": 1, "7": 2, "3.01": 3, "3.010": 4, "123456789": 5
    }  # fmt: skip


def test_a_thousands_separator_in_a_code_follows_the_files_decimal_mark(read):
    for text, code in (('"4,001",2.5', "4001"), ("4 001,2", "4001"), ('"4,001","2,5"', "4.001")):
        assert read(plots=f"plot,area_ha\n{text}\n")["plots"]["plot"].tolist() == [code]


def test_zeros_that_a_spreadsheet_dropped_are_restored_with_a_warning(read):
    reading = read(
        plots="plot,area_ha\n007,1\n", plot_treatments=xlsx([["year", "plot"], [2010, 7]])
    )
    assert reading["plot_treatments"]["plot"].tolist() == ["007"]
    assert reading.only("warning", "more zeros")["detail"] == "read as 007"


def test_an_open_order_of_day_and_month_names_the_setting_that_settles_it(read):
    text = "year,sample,catch,date\n2011,a,0,06/07/2011\n"
    reading = read(larval_samples=text)
    assert reading["larval_samples"]["date"].tolist() == [""]
    assert "reading.date_order" in reading.only("warning", "day or the month")["remedy"]
    for order, expected in (("day_first", "2011-07-06"), ("month_first", "2011-06-07")):
        samples = read(larval_samples={"path": text, "date_order": order})["larval_samples"]
        assert samples["date"].tolist() == [expected]


def test_an_open_decimal_mark_names_the_setting_that_settles_it(read):
    text = "plot\tarea_ha\n1\t1,234\n"
    assert "reading.decimal" in read(plots=text).only("error")["remedy"]
    for mark, expected in (("comma", 1.234), ("point", 1234)):
        assert read(plots={"path": text, "decimal": mark})["plots"]["area_ha"][0] == expected


def test_two_sheets_that_fit_and_a_sheet_that_is_not_there_are_errors(read):
    book = xlsx(Draft=TABLE[:2], Final=TABLE)
    assert "Draft, Final" in read(larval_samples=book).only("error", "several sheets")["message"]
    fault = read(larval_samples={"path": book, "sheet": "2026"}).only("error", "no sheet")
    assert "Draft, Final" in fault["remedy"]


NAMES = st.text("abcxyzéüñ ,;'\"-$<=", max_size=10).map(lambda s: " ".join(f"Cr{s}k".split()))
SEASONS = st.lists(
    st.tuples(
        NAMES,
        st.integers(1950, 2050),
        st.none() | st.integers(0, 5_000_000),
        st.none() | st.integers(1, 10**9).map(lambda n: n / 100),
    ),
    min_size=1,
    max_size=12,
    unique_by=lambda season: season[0].replace(" ", ""),
)
DIALECTS = st.builds(
    lambda marks, **rest: Text(decimal=marks[0], thousands=marks[1], **rest),
    marks=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")]),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_ending=st.sampled_from(["\n", "\r\n", "\r"]),
    missing=st.sampled_from(["", "NA", "N/A", "-9999"]),
    quote_all=st.booleans(),
    whole_with_decimal=st.booleans(),
)


def test_a_year_alone_can_show_the_decimal_mark(tmp_path):
    reading = Reading(tmp_path, stream_estimates='stream,year,catch\nCarp,"1950,0",\n')
    assert reading["stream_estimates"]["year"].tolist() == [1950]


@settings(max_examples=120)
@given(SEASONS, DIALECTS, st.permutations(range(4)), st.booleans())
@pytest.mark.slow
def test_a_random_table_in_a_random_dialect_is_read_back(tmp_path, seasons, save, order, titled):
    columns = ["stream", "year", "catch", "estimate"]
    rows = [[row[i] for i in order] for row in [columns, *seasons]]
    reading = Reading(tmp_path, stream_estimates=save([["Season totals"]] * titled + rows))
    table = reading["stream_estimates"][columns].astype(object)
    assert set(map(tuple, table.where(table.notna(), None).to_numpy())) == set(seasons)
