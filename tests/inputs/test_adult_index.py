"""The published Adult Index, and the Commission's checks of a new year."""

from datetime import date

import pytest
from support import adult_index_files, public

RECORD = {
    "five columns": "year,lake,index,ilo,ihi\n2014,3,100,80,120\n2013,1,50,NA,NA\n",
    "nine columns": "lake,year,index,ilo,ihi,i2pe,pe,pelo,pehi\n"
    "3,2014,100,80,120,2.5,250,200,300\n1,2013,50,NA,NA,4,200,NA,NA\n",
    "our own": "lake,year,index,lower,upper\nHuron,2014,100,80,120\nSuperior,2013,50,,\n",
}


@pytest.mark.parametrize("layout", RECORD)
def test_the_record_is_read_in_each_layout(read, layout):
    reading = read(index_history=RECORD[layout])
    factors = ("2.5", "4") if layout == "nine columns" else ("", "")
    assert reading.bytes_of("index_history").decode().splitlines() == [
        "lake,year,index,lower,upper,lake_wide_factor",
        f"Huron,2014,100,80,120,{factors[0]}",
        f"Superior,2013,50,,,{factors[1]}",
    ]
    assert reading.problems("warning").empty


def test_the_public_record_goes_in_as_it_is(read):
    reading = read(index_history=public("adult_index", "AdultLakeThru2014.csv"))
    assert reading.counts("index_history") == (77, 77, 0)
    assert set(reading["index_history"]["lake"]) == {"Superior", "Michigan", "Huron"}


def test_a_record_with_a_broken_interval_is_pointed_out(read):
    header = "year,lake,index,ilo,ihi\n"
    swapped = read(index_history=header + "2014,3,100,120,80\n")
    assert swapped.problems("error", "outside its own")["column"].tolist() == ["ilo", "ihi"]
    half = read(index_history=header + "2014,3,100,80,NA\n")
    assert half.only("warning", "only one limit")["row"] == 2
    assert half["index_history"]["lower"].isna().all()


STREAMS = "year,lake,lscode,trapcatch,PEmr,CVmr"
ERIE = ("4.001", "4.002", "4.003", "4.007", "4.009")


def history(years=range(2008, 2015), streams=ERIE):
    """Catches of 100 to 200 in the last five years, and runs of 1,000."""
    rows = (
        f"{y},{s[0]},{s},{100 + 100 * (y % 2)},1000,10,1000,10\n" for y in years for s in streams
    )
    return f"{STREAMS},indexContrib,indexContribCV\n{''.join(rows)}"


def new_year(first, streams=ERIE):
    others = "".join(f"2015,{s[0]},{s},150,1000,10\n" for s in streams[1:])
    return f"{STREAMS}\n2015,{streams[0][0]},{streams[0]},{first}\n{others}"


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ("150,NA,NA", "PEmr", "an index stream has no estimate"),
        ("150,1000,NA", "CVmr", "without a CV"),
        ("150,NA,10", "PEmr", "a CV without an estimate"),
        ("NA,1000,10", "trapcatch", "without a catch"),
        ("150,150,10", "PEmr", "not above the catch"),
        ("150,149,10", "PEmr", "below the catch"),
        ("NA,NA,NA", "trapcatch", "there is no catch"),
        ("0,NA,NA", "trapcatch", "there is no catch"),
        ("301,1000,10", "trapcatch", "over 1.5 times their highest"),
        ("49,1000,10", "trapcatch", "under half their lowest"),
        ("150,1000,0.1", "CVmr", "may be a share"),
    ],
)
def test_the_commissions_checks_of_a_new_year(read, cells, column, words):
    found = read(stream_estimates=[history(), new_year(cells)]).only("warning", words)
    assert found[["file", "row", "column"]].tolist() == ["stream_estimates1.csv", 2, column]


@pytest.mark.parametrize("catch", [50, 300])
def test_a_catch_at_the_limits_passes_and_old_years_are_left_alone(read, catch):
    old = history() + "2007,4,4.001,5,4,NA,4,NA\n2007,4,4.002,NA,50,0.5,50,0.5\n"
    old += "2006,4,4.001,9000,20000,5,20000,5\n"
    assert read(stream_estimates=[old, new_year(f"{catch},1000,10")]).problems("warning").empty


def test_the_st_marys_needs_no_catch_or_cv(read):
    reading = read(stream_estimates=f"{STREAMS}\n2015,3,3.999,NA,9000,NA\n")
    assert reading.problems("warning", "an estimate without").empty
    assert reading.only("info", "without a CV")["row"] == 2


def test_a_new_year_of_trap_records_is_set_against_the_history(read):
    weeks = "".join(f"{s},2015,{w},{75 if s != '4.002' else 9}\n" for s in ERIE for w in (1, 2))
    reading = read(stream_estimates=history(), trap_catches="stream,year,week,caught\n" + weeks)
    found = reading.only("warning")
    assert (found["file"], found["row"]) == ("trap_catches.csv", 4)
    assert found["detail"] == "4.002 caught 18 against 100 to 200"


def test_the_real_new_year_draws_its_warnings_and_the_real_record_none(read):
    record = public("adult_index", "AdultLakeThru2014.csv")
    reading = read(stream_estimates=adult_index_files(), index_history=record)
    assert set(reading.problems("warning")["file"]) == {"AdultStream2015.csv"}
    low = reading.problems("warning", "under half their lowest")
    assert "1.032 caught 1 against 52 to 704" in low["detail"].tolist()
    unmeasured = reading.problems("warning", "has no estimate")["value"]
    assert unmeasured.tolist() == ["1.002", "1.029", "1.031", "1.032"]


def test_a_record_that_is_not_the_sum_of_its_streams_is_pointed_out(read):
    record = "year,lake,index,ilo,ihi\n2012,4,5002,0,9999\n2013,4,5100,0,9999\n1990,4,7,1,9\n"
    reading = read(stream_estimates=history(), index_history=record + "2013,5,80,70,90\n")
    found = reading.only("warning", "not the sum")
    assert (found["row"], found["detail"]) == (3, "they add up to 5,000")
    assert reading.only("warning", "no streams of this lake")["value"] == "Ontario"


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [
        ("stream_estimates", f"{STREAMS}\n{{}},4,4.001,5,50,9\n", "year"),
        ("tag_releases", "feeding_year,stage,released\n{},parasitic,5\n", "feeding_year"),
        ("trap_catches", "stream,date,caught\nA,{}-05-01,5\n", "date"),
        ("larval_samples", "sampid,GPSDATE,SL_TOTAL\n1,{}-06-28,0\n", "GPSDATE"),
    ],
)
def test_a_year_in_the_future_is_pointed_out(read, table, text, column):
    now = date.today().year
    assert read(**{table: text.format(now)}).problems("warning", "future").empty
    found = read(**{table: text.format(now + 1)}).only("warning", "in the future")
    assert (found["row"], found["column"]) == (2, column)
