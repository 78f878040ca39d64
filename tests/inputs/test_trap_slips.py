"""Slips in trap records that would change a run in silence."""

from datetime import date, timedelta

import pytest

MONDAY = date(2021, 5, 3)  # Of week 18
TWO_WEEKS = "stream,year,week,caught,marked\nA,2021,18,70,14\nA,2021,19,70,14\n"


def days(numbers, *rows):
    return "".join(f"A,{MONDAY + timedelta(n)},{row}\n" for n in numbers for row in rows)


def weekly(reading, column="caught"):
    return reading["trap_catches"][column].tolist()


@pytest.mark.parametrize(
    ("column", "word"), [("trap", "Total"), ("sex", "TOTAL"), ("gear", "Sum"), ("sex", "All")]
)
def test_a_total_beside_its_parts_is_set_aside(read, column, word):
    body = days(range(14), "7,M", "3,F", f"10,{word}")
    reading = read(trap_catches=f"stream,date,caught,{column}\n{body}")
    assert sum(weekly(reading)) == 140
    assert len(reading.problems("warning", " total")) == 14


def test_a_trap_that_once_equals_the_others_together_is_no_total(read):
    body = days([0], "7,a", "3,b", "10,c") + days(range(1, 7), "7,a", "3,b", "5,c")
    assert weekly(read(trap_catches=f"stream,date,caught,trap\n{body}")) == [110]


def test_a_total_is_not_added_to_its_parts_in_other_tables(read):
    rows = "".join(
        f"1998,parasitic,{n},{boat}\n" for n, boat in ((5, "a"), (7, "b"), (12, "Total"))
    )
    reading = read(tag_releases=f"feeding_year,stage,released,boat\n{rows}")
    assert reading["tag_releases"]["released"].tolist() == [12]


def test_rows_entered_again_under_other_initials_add_up_with_a_warning(read):
    header = "stream,date,caught,by\n"
    reading = read(trap_catches=header + days(range(14), "10,JB") + days([3, 4], "10,KL"))
    assert weekly(reading) == [90, 70]
    assert set(reading.problems("warning", "added up")["detail"]) == {"with another by"}
    by_sex = read(trap_catches="stream,date,caught,sex\n" + days(range(14), "7,M", "3,F"))
    assert by_sex.problems("warning").empty


def test_one_tag_twice_on_a_day_is_pointed_out(read):
    fish = "".join(f"A,2021,18,19,T{tag},{by}\n" for tag in range(4) for by in ("JB", "KL"))
    header = "stream,year,release_week,recovery_week,tag,by\n"
    reading = read(trap_catches=TWO_WEEKS, recaptures=header + fish)
    assert len(reading.problems("warning", "one fish has two rows")) == 4


def test_several_species_get_the_line_that_picks_one(read):
    text = "stream,date,caught,Species\n" + days(range(7), "7,Sea lamprey", "3,White sucker")
    remedy = read(trap_catches=text).only("error", "several species")["remedy"]
    assert remedy.endswith("where: {Species: Sea lamprey}")
    chosen = read(trap_catches={"path": text, "where": {"Species": ["Sea lamprey"]}})
    assert (weekly(chosen), len(chosen.problems("warning"))) == ([49], 0)


def test_totals_under_an_unknown_header_are_not_one_fish_each(read):
    header = "stream,year,release_week,recovery_week,"
    pairs = "A,2021,18,18,4\nA,2021,18,19,3\nA,2021,19,19,6\n"
    totals = read(trap_catches=TWO_WEEKS, recaptures=f"{header}Lampreys\n{pairs}")
    assert totals.only("error")["column"] == "Lampreys"
    fish = read(trap_catches=TWO_WEEKS, recaptures=f"{header}tag number\n{pairs}")
    assert fish["recaptures"]["recaptured"].sum() == 3


def test_words_in_a_catch_are_not_advised_into_a_zero(read):
    reading = read(trap_catches="stream,date,caught\n" + days([0], "trap out"))
    assert "leave the cell empty" in reading.only("error")["remedy"]


def test_a_long_wait_between_daily_visits_is_a_closure(read):
    header, absent = "stream,date,caught\n", range(15, 27)
    visited = [day for day in range(56) if day not in absent]
    reading = read(trap_catches=header + days(visited, "10"))
    assert weekly(reading, "share_fished") == pytest.approx([1, 1, 1 / 7, 1 / 7, 1, 1, 1, 1])
    assert reading.only("warning", "far more days")["value"] == "2021-05-30"
    weekdays = read(trap_catches=header + days([d for d in range(56) if d % 7 < 5], "10"))
    assert set(weekly(weekdays, "share_fished")) == {1}


def test_a_copy_without_gears_is_not_a_second_gear(read):
    geared = "stream,date,caught,gear\n" + days(range(10), "10,weir")
    reading = read(trap_catches=[geared, "stream,date,caught\n" + days(range(5, 14), "10")])
    assert (weekly(reading), weekly(reading, "gear")) == ([70, 70], ["weir", "weir"])


def test_a_stray_date_and_a_stray_spelling_are_pointed_out(read):
    stray = days([*range(14), 190], "10") + days([14], "10").replace("A,", "A Cr.,")
    reading = read(trap_catches="stream,date,caught\n" + stray)
    assert reading.only("warning", "from all others")["value"] == "2021-11-09"
    assert reading.only("warning", "nearly this name")["value"] == "A Cr."


@pytest.mark.parametrize("label", ["", "Both"])
def test_sums_of_traps_in_only_two_weeks_or_one(read, label):
    header = "stream,year,week,trap,caught\n"
    week = "A,2021,{0},L,100\nA,2021,{0},R,210\nA,2021,{0},{1},310\n"
    two = read(trap_catches=header + week.format(1, label) + week.format(2, label))
    assert weekly(two) == [310, 310]
    read(trap_catches=header + week.format(1, label)).only("warning", "equals the sum")


@pytest.mark.parametrize("label", ["", "1998 Total"])
def test_a_subtotal_of_streams_is_not_another_stream(read, label):
    rows = [("A", 1000, 4), ("B", 2000, 5), (label, 3000, 9)]
    lines = "".join(f"1998,parasitic,{stream},{n},{found}\n" for stream, n, found in rows)
    reading = read(tag_recoveries="feeding_year,stage,stream,examined,recovered\n" + lines)
    assert reading["tag_recoveries"]["examined"].sum() == 3000
    reading.only("warning", "total")


def test_a_subtotal_in_a_column_that_is_not_read(read):
    def released(last):
        lines = "".join(f"1998,parasitic,{row}\n" for row in ("A,400", "B,600", last))
        reading = read(tag_releases="feeding_year,stage,site,released\n" + lines)
        return reading["tag_releases"]["released"].item()

    assert released("1998 Total,1000") == 1000
    assert released("Not in the Total,50") == 1050


def test_a_failed_look_up_in_the_catch_is_not_a_silent_closure(read):
    reading = read(trap_catches=TWO_WEEKS + "A,2021,20,#N/A,0\nA,2021,21,5,0\n")
    reading.only("warning", "which here means not fishing")
