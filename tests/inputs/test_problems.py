"""Every row is accounted for, and every problem has its place, its value and a remedy."""

import pytest
from dialects import xlsx

CATCHES = "stream,year,week,caught,marked\nA,2000,1,50,20\nA,2000,2,40,0\n"
RECAPTURES = "stream,year,release_week,recovery_week,recaptured\n"
SAMPLES = "year,sample,catch\n2010,a,1\n2010,b,0\n"
LENGTHS = "year,sample,length_mm\n2010,a,50\n"
ESTIMATES = "stream,year,catch,estimate,cv_percent\n"

# The tables, and the problem's row, column, value and words.
ERRORS = [
    ({"trap_catches": CATCHES + "A,2000,3,lots,0\n"}, 4, "caught", "lots", "text where a number"),
    ({"trap_catches": CATCHES + "A,2000,3,-2,0\n"}, 4, "caught", "-2", "a negative count"),
    ({"trap_catches": CATCHES + "A,2000,3,2.5,0\n"}, 4, "caught", "2.5", "not a whole number"),
    ({"trap_catches": CATCHES + "A,99,3,2,0\n"}, 4, "year", "99", "not a year"),
    ({"trap_catches": CATCHES + ",2000,3,2,0\n"}, 4, "stream", "", "a value is needed"),
    ({"trap_catches": CATCHES + "a,2000,2,41,0\n"}, 4, "week", "2", "two different rows"),
    ({"trap_catches": CATCHES + "A,2000,3,1,204,0\n"}, 4, "", "", "more cells than the header"),
    ({"trap_catches": CATCHES + '"A,2000,3,1,0\n'}, 4, "", "", "a quote opens here"),
    ({"trap_catches": "stream,year,week,cuaght\nA,2000,1,5\n"}, 1, "caught", "", "is needed"),
    ({"plots": "plot,area_ha,Area ha\n1,2,3\n"}, 1, "area_ha", "", "have the same name"),
    ({"plots": "plot,area_ha\n2.01E+08,3\n"}, 2, "plot", "2.01E+08", "rounded this code"),
    (
        {"trap_catches": CATCHES, "recaptures": RECAPTURES + "A,2000,1,2,21\n"},
        *(2, "recaptured", "21", "more recaptured than were marked"),
    ),
    (
        {"trap_catches": CATCHES, "recaptures": RECAPTURES + "A,2000,2,1,3\n"},
        *(2, "recovery_week", "1", "before its release"),
    ),
    (
        {"tag_recoveries": "feeding_year,stage,examined,recovered\n2000,parasitic,5,6\n"},
        *(2, "recovered", "6", "more recovered than examined"),
    ),
    (
        {"spawner_biology": "year,proportion_female\n2000,45\n"},
        *(2, "proportion_female", "45", "at most 1"),
    ),
]


@pytest.mark.parametrize(("tables", "row", "column", "value", "words"), ERRORS)
def test_an_error_has_its_place_value_and_remedy(read, tables, row, column, value, words):
    error = read(**tables).only("error")
    assert (error["row"], error["column"], error["value"]) == (row, column, value)
    assert error["file"] == f"{list(tables)[-1]}.csv"
    assert words in error["message"]
    assert error["remedy"]


# The tables, the warning's row and words, and the last table's rows read, used and set aside.
WARNINGS = [
    ({"trap_catches": CATCHES + "A,2000,2,40.0,0\n"}, 4, "exact repeat", (3, 2, 1)),
    ({"trap_catches": CATCHES + "A,2000,3,5,6\n"}, 4, "more were marked than caught", (3, 3, 0)),
    ({"trap_catches": CATCHES + "Total,,,90,20\n"}, 4, "a total", (3, 2, 1)),
    ({"trap_catches": CATCHES + "A,2000,3,5,0\n,,,95,20\n"}, 5, "a total", (4, 3, 1)),
    ({"trap_catches": CATCHES + "Note: the trap flooded\n"}, 4, "a note", (3, 2, 1)),
    ({"trap_catches": CATCHES + CATCHES.split("\n")[0]}, 4, "repeats the header", (3, 2, 1)),
    ({"streams": "stream,watershed_km2\nA,0.3\nA,0.30000000000000004\n"}, 3, "repeat", (2, 1, 1)),
    ({"stock_recruit": "stock,recruits\n1,2\n1,2\n3,-4\n"}, 4, "not positive", (3, 2, 1)),
    ({"plots": "plot,area_ha,year\n1,5,2011\n1,4,2010\n"}, 3, "area differs", (2, 1, 1)),
    ({"larval_samples": SAMPLES + "2010,c,-9999\n"}, 4, "no sample taken", (3, 2, 1)),
    (
        {"larval_samples": SAMPLES, "larval_lengths": LENGTHS + "2010,z,60\n"},
        *(3, "has no sample", (2, 1, 1)),
    ),
    (
        {"larval_samples": SAMPLES, "larval_lengths": LENGTHS + "2010,a,50\n"},
        *(3, "listed more than once", (2, 1, 1)),
    ),
    (
        {"larval_lengths": LENGTHS + "2010,b,60\n", "larval_samples": SAMPLES},
        *(3, "below its number of lengths", (2, 2, 0)),
    ),
    ({"stream_estimates": ESTIMATES + "A,2000,50,40,10\n"}, 2, "below the catch", (1, 1, 0)),
    ({"stream_estimates": ESTIMATES + "A,2000,,40,10\n"}, 2, "without a catch", (1, 1, 0)),
    ({"stream_estimates": ESTIMATES + "A,2000,0,0,9\n"}, 2, "estimate of zero", (1, 1, 0)),
    (
        {
            "recaptures": RECAPTURES + "A,2000,1,2,5\n",
            "stream_estimates": ESTIMATES + "A,2000,5,9,9",
        },
        *(2, "also has weekly records", (1, 1, 0)),
    ),
    ({"stream_estimates": ESTIMATES + "A,2000,5,40,\n"}, 2, "without a CV", (1, 1, 0)),
    ({"stream_estimates": ESTIMATES + "A,2000,5,40,-3\n"}, 2, "not positive", (1, 1, 0)),
    (
        {"streams": "stream,watershed_km2\nB,1\n", "trap_catches": CATCHES},
        *(2, "not in the streams table", (2, 2, 0)),
    ),
]


@pytest.mark.parametrize(("tables", "row", "words", "counts"), WARNINGS)
def test_a_warning_costs_only_its_own_rows(read, tables, row, words, counts):
    reading = read(**tables)
    warning, table = reading.only("warning"), list(tables)[-1]
    assert (warning["table"], warning["row"]) == (table, row)
    assert words in warning["message"]
    assert reading.counts(table) == counts
    assert len(reading[table]) == counts[1]


def test_one_id_on_two_samples_costs_both_and_their_lengths(read):
    reading = read(larval_samples=SAMPLES + "2010,a,2\n", larval_lengths=LENGTHS)
    assert reading.problems("warning", "both are set aside")["row"].tolist() == [2, 4]
    assert reading["larval_samples"]["sample"].tolist() == ["b"]
    assert reading.counts("larval_lengths") == (1, 0, 1)


def test_twins_are_kept_where_the_catch_says_so(read):
    reading = read(
        larval_samples="year,sample,catch\n2010,a,2\n", larval_lengths=LENGTHS + "2010,a,50\n"
    )
    assert reading.counts("larval_lengths") == (2, 2, 0)


def test_a_missing_column_suggests_the_near_name(read):
    error = read(streams="stream,watershed\nA,5\n").only("error")
    assert "Did you mean 'watershed'? Rename it to watershed_km2" in error["remedy"]


def test_a_place_in_a_workbook_is_the_sheet_row_and_header_that_the_user_sees(read):
    book = xlsx(Areas=[["Plots"], [], [None, "PLOT", "Area ha"], [], [None, 1, "big"]])
    error = read(plots=book).only("error")
    assert error[["sheet", "row", "column", "value"]].tolist() == ["Areas", 5, "Area ha", "big"]


def test_a_conflict_between_stacked_files_names_both(read):
    error = read(trap_catches=[CATCHES, "stream,year,week,caught\nA,2000,2,41\n"]).only("error")
    assert (error["file"], error["row"]) == ("trap_catches1.csv", 2)
    assert error["detail"] == "also at trap_catches.csv, row 3, with another caught"


def test_an_unreadable_file_raises_no_false_alarm_in_another(read):
    reading = read(trap_catches=b"\0\1\2\xff" * 9, recaptures=RECAPTURES + "A,2000,1,2,3\n")
    assert reading.only("error")["table"] == "trap_catches"


def test_a_lake_in_the_settings_that_the_study_lacks_is_reported(read):
    lakes = {"adult_index.lakes": {"Hurn": {}, "3": {}, "lake huron": {}}}
    reading = read(lakes, stream_estimates="lake,stream,year,catch\nHuron,A,2000,5\n")
    assert reading.only("warning")["value"] == "Hurn"


def test_a_catch_far_outside_the_streams_history_is_flagged(read):
    history = "".join(f"A,{2000 + n},{100 + n},{300 + n},10\n" for n in range(6))
    assert read(stream_estimates=ESTIMATES + history).problems("warning").empty
    reading = read(stream_estimates=ESTIMATES + history + "A,2006,1030,3030,10\n")
    assert reading.only("warning", "far outside")["column"] == "catch"


def test_treatments_that_end_before_the_surveys_do_are_flagged(read):
    tables = {"larval_samples": SAMPLES, "plot_treatments": "year,plot\n2005,1\n2007,1\n2007,2\n"}
    warning = read(**tables).only("warning", "count as untreated")
    assert (warning["table"], warning["row"], warning["value"]) == ("plot_treatments", 3, "2007")
    stated = read(**tables, treated_area="year,area_ha\n2009,0\n")
    assert stated.problems("warning", "count as untreated").empty
