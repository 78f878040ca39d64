"""Files as programs export them and as people keep them."""

import datetime
import gzip
import io
import zipfile

import pandas as pd
import pytest
import shapefile
from dialects import Tab, Text, saved, xlsx, zipped
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from pyproj import CRS
from support import Reading

from sealamprey.inputs import limits
from sealamprey.inputs.files.encoding import decode
from sealamprey.inputs.parsing.dates import ORDERS, readings
from sealamprey.inputs.problems import grouped
from sealamprey.inputs.recognition import recognise
from sealamprey.telemetry.detections.events import summary

VUE = "Date and Time (UTC),Receiver,Transmitter,Station Name,Latitude,Longitude,Type,Precision\n"
PINGS = "".join(f"2026-05-01 10:0{n}:00,VR2W-1,A69-1601-1,LOW,+0,+0\n" for n in range(3))
SEASON = [datetime.date(2024, 4, 15) + datetime.timedelta(n) for n in range(60)]


def catches(dates, save=None):
    rows = [["stream", "date", "caught"], *(["Alder", d, n + 1] for n, d in enumerate(dates))]
    return (save or Text())(rows)


def test_vue_leaves_off_the_empty_cells_and_gets_no_remark(read):
    reading = read(detections=VUE + PINGS)
    assert reading.counts("detections") == (3, 3, 0)
    assert reading.problems("warning").empty


@pytest.mark.parametrize(
    "packed",
    [
        gzip.compress((VUE + PINGS).encode()),
        gzip.compress((VUE + PINGS).encode("utf-16")),
        zipped({"a/export.csv": VUE + PINGS, "about.txt": "An export", "__MACOSX/a/._x.csv": "\0"}),
        zipped({"export.xlsx": xlsx([line.split(",") for line in (VUE + PINGS).splitlines()])}),
    ],
    ids=["gzip", "gzip of UTF-16", "zip", "zipped workbook"],
)
def test_a_packed_export(read, packed):
    expected = read(detections=VUE + PINGS).bytes_of("detections")
    assert read(detections=packed).bytes_of("detections") == expected


def test_the_files_of_a_zip_are_chosen_as_sheets_are(read, tmp_path):
    packed = zipped({"2020.csv": "plot,area_ha\n1,2\n", "new/2021.csv": "plot;area_ha\n1;3\n"})
    assert "2020.csv, new/2021.csv" in read(plots=packed).only("error")["message"]
    assert read(plots={"path": packed, "sheet": "2021"})["plots"]["area_ha"].tolist() == [3]
    assert "holds no table" in read(plots=zipped({"a.pdf": "x"})).only("error")["message"]
    assert "cut short" in read(plots=gzip.compress(b"plot\n" * 99)[:-9]).only("error")["message"]
    (path := tmp_path / "export.zip").write_bytes(zipped({"x.csv": VUE + PINGS}))
    assert [found.table for found in recognise(path)[0]] == ["detections"]


def test_an_archive_past_its_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", "1\n" * 10**6)
    for packed in (file.getvalue(), gzip.compress(b"1\n" * 10**6)):
        assert "unpacked, the file is past" in read(detections=packed).only("error")["message"]


@pytest.mark.parametrize(("offset", "hour"), [("", 10), ("-4", 6)])
def test_fathoms_detections_are_its_rows_det(read, offset, hour):
    columns = "Device Time (UTC),Time,Time Offset (h),Serial Number,Full ID,Station Name,Latitude"
    text = f"VEMCO DATA LOG,2.0.0\nDET_FILTER_DESC,{columns}\nDET_DESC,{columns}\nTEMP_DESC,Time\n"
    text += "TEMP,2026-05-01 00:00:00,1,2,3,4,5,6,7,8,9\n"
    for n in range(3):
        text += f"DET,x,2026-05-01 {hour:02}:0{n}:00.25,{offset},1,A69-1601-1,LOW\n"
    reading = read(detections=text)
    assert reading.bytes_of("detections") == read(detections=VUE + PINGS).bytes_of("detections")
    assert reading.counts("detections") == (3, 3, 0)


def test_a_lone_ping_of_an_unlisted_tag_is_set_aside_and_not_false(read):
    text = VUE + PINGS + "2026-05-01 11:00:00,VR2W-1,A69-1303-9,LOW\n"
    reading = read(detections=text, tagged_fish="animal_id,transmitter\nF1,A69-1601-1\n")
    assert reading.counts("detections") == (4, 3, 1)
    assert "set aside" in reading.only("warning")["message"]
    assert summary(reading["detections"])["false_detections"].item() == 0


@pytest.mark.parametrize("sheets", [[None], ["Deployment"], ["Recovery", "Deployment"]])
def test_a_glatos_workbooks_deployments_end_with_their_recoveries(read, tmp_path, sheets):
    def at(month, hour):
        return datetime.datetime(2024, month, 10, hour)

    local = ["GLATOS_TIMEZONE", "GLATOS_ARRAY"]
    book = xlsx(
        Deployment=[
            ["A project"],
            ["DEPLOY_DATE_TIME", "GLATOS_DEPLOY_DATE_TIME", *local, "INS_SERIAL_NO"],
            [None, at(4, 10), "Eastern", "LOW", 1],
            [at(8, 16), None, None, "LOW", 1],
            [None, at(4, 10), "Central", "UPP", 2],
        ],
        Recovery=[
            ["A project"],
            [
                "RECOVER_DATE_TIME",
                "GLATOS_RECOVER_DATE_TIME",
                *local,
                "INS_SERIAL_NUMBER",
                "RECOVERED",
            ],
            [None, at(8, 11), "Eastern", "LOW", 1, "Yes"],
            [None, at(12, 11), "Eastern", "LOW", 1, "Yes"],
            [None, at(8, 11), "Eastern", "UPP", 2, "No"],
        ],
    )
    (path := tmp_path / "project.xlsx").write_bytes(book)
    reading = read(receivers=[{"path": path, "sheet": sheet} for sheet in sheets])
    assert reading["receivers"][["deployed", "recovered"]].to_numpy().tolist() == [
        ["2024-04-10 14:00:00", "2024-08-10 15:00:00"],
        ["2024-08-10 16:00:00", "2024-12-10 16:00:00"],
        ["2024-04-10 15:00:00", ""],
    ]
    assert reading.problems("warning").empty


def test_a_receiver_that_was_lifted_and_set_again_on_one_day(read):
    text = "receiver_sn,glatos_array,deployed,recovered\n1,LOW,2024-04-10,2024-08-01\n"
    twice = read(receivers=text + "1,LOW,2024-04-10,2024-04-10\n")
    assert twice.bytes_of("receivers") == read(receivers=text).bytes_of("receivers")
    assert read(receivers=text + "1,LOW,2024-04-10,2024-07-01\n").only("error", "two different")[
        "row"
    ]


def outlines(rings, prj=None, cpg=None, encoding="utf-8"):
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        writer.field("plot", "C")
        for name, ring in rings.items():
            writer.poly([ring])
            writer.record(name)
    files = {suffix: part.getvalue() for suffix, part in parts.items()}
    files |= {"prj": CRS(prj).to_wkt("WKT1_ESRI")} if prj else {}
    return files | ({"cpg": cpg} if cpg else {})


def vertices_of(read, files):
    return read(plot_outlines=zipped({f"p.{s}": part for s, part in files.items()}))[
        "plot_outlines"
    ]


def square(x, y, side):
    return [(x, y), (x, y + side), (x + side, y + side), (x + side, y), (x, y)]


@pytest.mark.parametrize(
    ("crs", "ring", "corner"),
    [
        # On the zone's own meridian, 5,000 km north of the equator.
        ("EPSG:32616", square(500_000, 5_000_000, 500), [-87, 45.15348]),
        # GDAL moves this point 8 m to the east.
        ("EPSG:4267", square(-84.3005033, 46.4973037, 0.01), [-84.3004, 46.4973]),
    ],
)
def test_a_shapefile_is_read_by_its_prj(read, crs, ring, corner):
    found = vertices_of(read, outlines({"1": ring}, crs))
    assert found[["longitude", "latitude"]].min().tolist() == pytest.approx(corner, abs=5e-5)


def test_a_shapefile_is_read_by_its_shx_and_its_cpg(read):
    files = outlines(
        {"Łęg": square(-84, 46, 0.01), "2": square(-85, 46, 0.01)}, None, "1250", "cp1250"
    )
    whole = vertices_of(read, files)
    assert set(whole["plot"]) == {"Łęg", "2"}
    # An edit in place has left 16 bytes before the second shape.
    at = int.from_bytes(files["shx"][108:112])
    shp = files["shp"][: 2 * at] + bytes(16) + files["shp"][2 * at :]
    files["shp"] = shp[:24] + (len(shp) // 2).to_bytes(4) + shp[28:]
    files["shx"] = files["shx"][:108] + (at + 8).to_bytes(4) + files["shx"][112:]
    assert vertices_of(read, files).equals(whole)


@pytest.mark.parametrize("typed_as", ["%d/%m/%Y", "%m/%d/%Y"])
def test_dates_that_excel_swapped_are_swapped_back(read, typed_as):
    def in_excel(day, *, swapped):
        stored = day.replace(month=day.day, day=day.month) if swapped and day.day <= 12 else day
        return stored if day.day <= 12 else day.strftime(typed_as)

    expected = read(trap_catches=catches(SEASON)).bytes_of("trap_catches")
    for swapped in (True, False):
        reading = read(trap_catches=catches([in_excel(d, swapped=swapped) for d in SEASON], xlsx))
        assert reading.bytes_of("trap_catches") == expected
        assert len(reading.problems("warning", "swapped back")) == 22 * swapped


def test_swapped_dates_among_detections_and_in_a_whole_year(read):
    times = ["2024-11-05 10:00:00", "2024-12-05 10:00:00", "13/05/2024 10:00"]
    events = read(detections=VUE + "".join(f"{t},1,A-{n},S\n" for n, t in enumerate(times)))
    assert events["detections"]["first"].str[5:10].tolist() == ["05-11", "05-12", "05-13"]
    days = pd.date_range("2023-01-01", "2023-12-31")
    typed = [day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in days]
    assert len(read(trap_catches=catches(typed)).problems("error", "Excel swaps")) == 132


@pytest.mark.parametrize(
    "form", ["%A, %B %d, %Y", "%a %d %b %Y", "%y-%m-%d", "%d-%m-%y", "%y/%m/%d"]
)
def test_long_dates_and_two_digit_years_that_a_season_settles(read, form):
    expected = read(trap_catches=catches(SEASON)).bytes_of("trap_catches")
    assert (
        read(trap_catches=catches(SEASON, Text(date_format=form))).bytes_of("trap_catches")
        == expected
    )


def test_a_year_that_may_come_first_or_last(read):
    assert readings("lundi 1er juillet 2024")[0] == "2024-07-01"
    for dates in (["26-05-04"], ["24-05-04", "25-05-04", "26-05-04"]):
        errors = read(trap_catches=catches(dates)).problems("error", "year comes first or last")
        assert len(errors) == len(dates)
    stated = read(trap_catches={"path": catches(["26-05-04"]), "date_order": "year_first"})
    assert stated["trap_catches"]["year"].tolist() == [2026]
    samples = read(larval_samples="year,sample,catch,date\n2026,a,0,26-05-04\n")["larval_samples"]
    assert samples["date"].tolist() == ["2026-05-04"]


@given(st.dates(datetime.date(1950, 1, 1), datetime.date(2049, 12, 31)), st.sampled_from("-/"))
def test_any_date_is_among_its_readings_in_its_own_order(day, mark):
    forms = {"day_first": "dmy dmY", "month_first": "mdy mdY bdY", "year_first": "ymd Ymd"}
    for order, own in forms.items():
        for form in own.split():
            text = day.strftime(mark.join(f"%{part}" for part in form))
            assert readings(text)[ORDERS.index(order)] == day.isoformat()


@pytest.mark.parametrize("at", [0, 1, 28, 59])
@pytest.mark.parametrize("in_order", [False, True])
def test_a_year_typed_wrongly_in_one_row(read, at, in_order):
    dates = [day.replace(year=2023) if n == at else day for n, day in enumerate(SEASON)]
    text = catches(sorted(dates) if in_order else dates)
    assert read(trap_catches=text).only("error", "year differs")["row"] == 2 + at * (not in_order)


def test_a_wrong_year_that_has_a_season_too_and_its_correction(read):
    before = [day.replace(year=2023) for day in SEASON[:20]]
    text = catches([*before, *SEASON[:30], SEASON[30].replace(year=2023), *SEASON[31:]])
    assert read(trap_catches=text).only("error", "year differs")["row"] == 52
    correction = {"table": "trap_catches", "where": {"date": "2023-05-15"}, "reason": "A slip"}
    settings = {"corrections": [correction | {"set": {"date": "2024-05-15"}}]}
    expected = read(trap_catches=catches(before + SEASON)).bytes_of("trap_catches")
    assert read(settings, trap_catches=text).bytes_of("trap_catches") == expected
    by_day = sorted(before + SEASON, key=lambda day: (day.month, day.day))
    assert not read(trap_catches=catches(by_day)).study.has_errors
    weeks = "".join(f"A,{2024 - (week == 20)},{week},5\n" for week in range(16, 26))
    assert read(trap_catches="stream,year,week,caught\n" + weeks).only("error")["row"] == 6


@pytest.mark.parametrize(
    ("table", "text", "column", "value"),
    [
        ("river_conditions", "date,Temperature (°F)\n2020-06-01,50", "temperature_c", 10),
        ("river_conditions", "date,temperatureF\n2020-06-01,41", "temperature_c", 5),
        ("river_conditions", "date,discharge_cfs\n2020-06-01,100", "discharge_m3s", 2.8316846592),
        ("plots", "plot,Area [acres]\n1,10", "area_ha", 4.0468564224),
        ("plots", "plot,area_ha (acres)\n1,10", "area_ha", 4.0468564224),
        ("streams", "stream,Watershed (sq. mi.)\nA,10", "watershed_km2", 25.89988110336),
        ("control_effort", "lake,year,TFM\n,,(lb)\nHuron,2020,100", "tfm_kg", 45.359237),
        ("control_effort", "lake,year,Lbs TFM\nHuron,2020,100", "tfm_kg", 45.359237),
        ("lake_abundance", "year,Spawners ('000)\n2020,1.5", "spawners", 1500),
        ("aged_larvae", "age,Length (in)\n2,2.5", "length_mm", 63.5),
        ("lake_abundance", "year,Spawners (thousands)\n2020,1.5", "spawners", 1500),
        ("control_effort", "lake,year,TFM (lb)\nHuron,2020,100", "tfm_kg", 45.359237),
        ("control_effort", ",Huron,\nYear,TFM (lbs a.i.),Bayer\n2020,100,1", "tfm_kg", 45.359237),
        ("control_effort", ",Huron,\nYear,TFM (kg AI),Bayer\n2020,100,1", "tfm_kg", 100),
    ],
)
def test_a_unit_in_a_header_is_converted(read, table, text, column, value):
    assert read(**{table: text})[table][column].tolist() == pytest.approx([value])


def test_a_unit_that_cannot_be_converted_is_refused(read):
    for unit in ("gal", "barrels"):
        text = f",Huron,\nYear,TFM ({unit}),Bayer\n2020,100,1"
        assert unit in read(control_effort=text).only("error", "is no unit")["message"]
    named = {"path": "plot,Size (ft2),Size (ft)\n1,10000,1", "columns": {"area_ha": "Size (ft2)"}}
    assert read(plots=named)["plots"]["area_ha"].item() == pytest.approx(0.09290304)
    named["columns"] = {"area_ha": "Size (ft)"}
    assert read(plots=named).only("error", "is no unit")["column"] == "Size (ft)"
    named = {"path": "lake,year,Gallons TFM\nHuron,2020,1", "columns": {"tfm_kg": "Gallons TFM"}}
    assert read(control_effort=named).only("error", "is no unit")["column"] == "Gallons TFM"
    named = {"path": "year,Run (log)\n2020,9", "columns": {"spawners": "Run (log)"}}
    assert read(lake_abundance=named).only("warning", "is no unit")["column"] == "Run (log)"
    reading = read(river_conditions="date,temperature (K),discharge_m3s\n2020-06-01,280,1")
    assert reading.only("warning", "no unit")["column"] == "temperature (K)"


@pytest.mark.parametrize("header", ["Species Code", "spp", "Common name", "Scientific Name"])
def test_other_species_are_not_counted_unasked(read, header):
    text = f"year,sample,length_mm,{header}\n2020,a,50,ABL\n2020,a,55,ABL\n2020,a,60,SL\n"
    assert f"where: {{{header}: SL}}" in read(larval_lengths=text).only("error")["remedy"]
    for kept, lengths in ((["SL"], [60]), (["SL", "ABL"], [50, 55, 60])):
        reading = read(larval_lengths={"path": text, "where": {header: kept}})
        assert reading["larval_lengths"]["length_mm"].tolist() == lengths


@pytest.mark.parametrize("copy", ["caught.1", "caught...5", "Caught2", "caught_1", "caught (2)"])
def test_a_second_column_of_one_name(read, copy):
    text = f"stream,year,week,caught,{copy}\nA,2020,1,5,7\n"
    assert "columns 4 and 5" in read(trap_catches=text).only("error")["message"]
    chosen = read(trap_catches={"path": text, "columns": {"caught": copy}})
    assert chosen["trap_catches"]["caught"].tolist() == [7]


def test_an_unread_column_can_show_the_decimal_mark(read):
    text = "stream\tyear\testimate\ttrap_km\nA\t2023\t3,214\t12.5\nB\t2023\t480\t0.7\n"
    assert read(stream_estimates=text)["stream_estimates"]["estimate"].tolist() == [3214, 480]


@pytest.mark.parametrize(
    ("table", "header", "row"),
    [
        ("plots", "plot,area_ha\n", "{},x\n"),
        ("detections", VUE, "2026-05-01 10:00:00,1,A-{},S,x\n"),
    ],
)
def test_a_thousand_like_remarks_become_one(read, table, header, row):
    reading = read(**{table: header + "".join(map(row.format, range(2500)))})
    (line,) = reading.checks[reading.checks["value"] == "x"].itertuples()
    assert (line.row, line.count) == (2, 2500)
    assert line.first_rows.startswith("2, 3, 4, 5")
    assert "rows 2, 3, 4 and 2,497 more" in str(grouped(reading.checks)[0])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.slow
def test_a_large_file_is_read_as_a_small_one_is(read, encoding):
    """What is untidy comes long after the part that is sampled."""
    late = '\n2026-05-02 10:00:00,2,A-2,Île,"a\nb"\r\nTotal\n2026-05-02 25:00:00,2,A-2,Île\n'
    for before in (1, 20_000):
        pings = (f"{t},1,A-1,S\n" for t in pd.date_range("2026-01-01", periods=before, freq="min"))
        reading = read(detections=(VUE + "".join(pings) + late).encode(encoding))
        assert reading.only("error", "not a date")["row"] == before + 5
        assert reading.only("warning", "a total")["row"] == before + 4
        assert "Île" in set(reading.study.tables["detections"]["site"])


def test_a_file_of_two_encodings_is_refused(read):
    content = "stream,watershed_km2\nRivière,1\n".encode() + "Île,2\n".encode("cp1252")
    assert "mixes encodings" in read(streams=content).only("error")["message"]


def test_two_stray_quotes_do_not_swallow_the_rows_between_them(read):
    text = 'plot,area_ha,note\n1,2,"a\n2,3,b\n3,4,c"\n4,5,d\n'
    assert read(plots=text).only("error", "a quote opens")["row"] == 2


@settings(max_examples=200)
@given(
    st.lists(st.text("abéèÎôñ’°² ", max_size=8), min_size=1, max_size=5),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
)
def test_short_tables_keep_their_accents(names, encoding):
    text = "stream,year\n" + "".join(f"R{name}e,2020\n" for name in names)
    assert decode(text.encode(encoding)) == text


def test_a_workbook_that_serves_two_tables_is_opened_once(tmp_path, monkeypatch):
    from sealamprey.inputs.files import opening

    opens, read_workbook = [], opening.read_workbook
    monkeypatch.setattr(opening, "read_workbook", lambda *a: opens.append(a) or read_workbook(*a))
    (path := tmp_path / "p.xlsx").write_bytes(xlsx([["Plot_09", "AREA", "Treat_2020"], [1, 2, 1]]))
    assert (
        len(Reading(tmp_path, plots=path, plot_treatments=path)["plot_treatments"])
        == len(opens)
        == 1
    )


@pytest.mark.parametrize("end", ['"9,9', '"9,9\n', '9,"9', '9,"9\n10,10\n'])
def test_a_quote_that_is_never_closed_loses_no_row_in_silence(read, end):
    text = 'plot,area_ha,note\n1,2,"a\nb"\n' + end
    assert read(plots=text).only("error", "a quote opens")["row"] == 3


def test_a_unit_below_merged_titles_and_a_cell_that_shows_a_percentage(read):
    rows = [["year", "Spawners"], [None, "(thousands)"], [2020, 100]]
    table = read(lake_abundance=xlsx(Tab(rows, ("A1:A2",))))["lake_abundance"]
    assert table["spawners"].tolist() == [100_000]
    rows = [["stream", "year", "estimate", "cv_percent"], ["A", 2020, 500, 0.2]]
    book = load_workbook(io.BytesIO(xlsx(rows)))
    book.active["D2"].number_format = "0%"
    assert read(stream_estimates=saved(book))["stream_estimates"]["cv_percent"].tolist() == [20]


def test_a_time_zone_in_a_header(read):
    expected = read(detections=VUE + PINGS).bytes_of("detections")
    for zone, clock in (("UTC-05:00", " 05:"), ("EDT", " 06:"), ("GMT+1", " 11:")):
        text = VUE.replace("UTC", zone) + PINGS.replace(" 10:", clock)
        assert read(detections=text).bytes_of("detections") == expected
    named = {
        "path": "animal_id,Out (NDT)\na,2026-05-01 3:00 p.m.",
        "columns": {"released": "Out (NDT)"},
    }
    assert "(UTC-05:00)" in read(tagged_fish=named).only("error")["remedy"]
    fish = read(tagged_fish="animal_id,Released (EST)\na,2026-05-01 3:00 p.m.")["tagged_fish"]
    assert fish["released"].tolist() == ["2026-05-01 20:00:00"]


def test_a_zip_of_one_file_a_receiver_and_fathom_without_corrected_times(read):
    files = {f"{n}.csv": VUE + PINGS.replace("VR2W-1", f"VR2W-{n}") for n in range(3)}
    assert read(detections=zipped(files)).counts("detections") == (9, 9, 0)
    text = "DET_DESC,Device Time (UTC),Time,Serial Number,Full ID\nDET,2026-05-01 10:00:00,,1,A-1\n"
    assert read(detections=text)["detections"]["first"].tolist() == ["2026-05-01 10:00:00"]


def test_several_wrong_years_and_other_signs_of_one(read):
    for years, rows in (
        ({20: 2023, 21: 2023}, [22, 23]),
        ({0: 2023, 1: 2023, 2: 2023}, [2, 3, 4]),
        ({n: 1969 + n for n in range(56, 60)}, [58, 59, 60, 61]),
    ):
        text = catches([day.replace(year=years.get(n, 2024)) for n, day in enumerate(SEASON)])
        assert read(trap_catches=text).problems("error", "year differs")["row"].tolist() == rows
    assert not any(readings("Wednesday, May 1, 2023"))
    reading = read(trap_catches="stream,year,date,caught\nA,2024,2023-05-01,5\n")
    assert reading.only("warning", "not that of the row's date")["value"] == "2024"


def test_swapped_dates_that_all_look_like_dates(read):
    swapped = [
        day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in SEASON
    ]
    assert len(read(trap_catches=catches(swapped)).problems("error", "scattered")) == 22


def test_two_deployments_of_one_day_each_get_their_recovery(read):
    def sheet(event, *days):
        header = [f"GLATOS_{event}_DATE_TIME", "GLATOS_TIMEZONE", "GLATOS_ARRAY", "INS_SERIAL_NO"]
        return [header, *([f"2024-{day}", "UTC", "LOW", 1] for day in days)]

    starts, ends = (
        sheet("DEPLOY", "04-01", "05-10", "05-10"),
        sheet("RECOVER", "05-10 10:00", "05-10 12:00", "07-01"),
    )
    reading = read(receivers=xlsx(Deployment=starts, Recovery=ends))
    assert reading["receivers"]["recovered"].str[5:13].tolist() == ["05-10 10", "07-01 00"]
    assert reading.problems("warning").empty


def test_a_second_block_in_another_order_and_a_sheet_of_like_name(read):
    text = "stream,year,week,caught,marked\nA,2020,1,9,5\n"
    text += "stream,year,week,marked,caught\nA,2020,2,1,9\n"
    assert set(read(trap_catches=text).problems("error", "another order")["row"]) == {3}
    rows = [["plot", "area_ha"], [1, 2]]
    book = xlsx(**{"Plots": rows, "Plots 2025": rows})
    assert read(plots=book).only("warning", "like name")["detail"] == "Plots 2025"
    mac = "stream,watershed_km2\nRivière,1\n".encode("mac_roman")
    assert "reading.encoding" in read(streams=mac).only("error")["remedy"]


def test_a_stray_zero_byte_is_named_with_its_row(read):
    for name in ("a\0", "ab\0"):
        assert read(plots=f"plot,area_ha\n1,2\n{name},3\n").only("error", "damaged")["row"] == 3
