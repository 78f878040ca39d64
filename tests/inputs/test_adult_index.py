"""The published Adult Index, and the Commission's checks of a new year."""

import pytest
from support import public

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
