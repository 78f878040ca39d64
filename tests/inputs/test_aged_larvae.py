"""The key of aged larvae."""

import pytest
from support import public


def test_the_agencies_key_goes_in_as_it_is(read):
    reading = read(aged_larvae=public("st_marys", "aged_larvae.csv"))
    aged = reading["aged_larvae"]
    assert reading.problems("warning").empty
    assert aged["larvae"].sum() == 504
    assert (aged.query("age == 1")["length_mm"] >= 47).mean() == pytest.approx(58 / 134)


def test_equal_rows_are_real_and_rows_without_an_age_or_a_length_are_set_aside(read):
    reading = read(aged_larvae="Length (mm),Age\n30,1\n30,1\n62,2\n70,\n0,2\n3.1,1\n,3\n")
    assert reading["aged_larvae"]["length_mm"].tolist() == [30, 30, 62]
    assert sorted(reading.problems("warning", "set aside")["row"]) == [5, 6, 7, 8]


def test_a_key_in_centimetres_is_refused(read):
    assert read(aged_larvae="length_mm,age\n3.1,1\n6.2,2\n12,4\n").only("error", "not in mm")["row"]


def test_a_tally_is_counted_or_else_pointed_out(read):
    tally = "length_mm,age,{}\n30,1,5\n62,2,3\n"
    assert read(aged_larvae=tally.format("larvae"))["aged_larvae"]["larvae"].tolist() == [5, 3]
    assert read(aged_larvae=tally.format("n")).only("warning", "looks like larvae")["column"] == "n"
