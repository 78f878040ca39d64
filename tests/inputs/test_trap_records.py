"""Trap records in each of the forms in which crews keep them give the right weekly tables."""

import zipfile
from datetime import date, timedelta

import pandas as pd
import pytest
from dialects import xlsx
from support import public

ELSEWHERE = {"stream_runs.marked_at": "elsewhere"}
OCTOBER = ELSEWHERE | {"stream_runs.season_start_month": 10}
WEEKLY = "stream,year,week,caught,marked\n"
DAILY = "stream,date,caught,marked\n"
PAIRS = "stream,year,release_week,recovery_week,recaptured\n"
TWO_WEEKS = WEEKLY + "A,2021,18,70,14\nA,2021,19,70,14\n"
MONDAY = date(2021, 5, 3)  # Of week 18


def days(numbers, cells="10,2", first=MONDAY):
    return "".join(f"A,{first + timedelta(n)},{cells}\n" for n in numbers)


def weeks(year, numbers, cells="50,20"):
    return "".join(f"A,{year},{n},{cells}\n" for n in numbers)


def rows(table, *columns):
    cells = table[list(columns)].astype(object)
    return [tuple(row) for row in cells.where(cells.notna(), None).to_numpy()]


def catches(reading, *columns):
    return rows(reading["trap_catches"], *columns)


def pairs(reading):
    return rows(reading["recaptures"], "year", "release_week", "recovery_week", "recaptured")


FORMS = {
    "days": DAILY + days(range(14)),
    "days in reverse": DAILY + days(range(13, -1, -1)),
    "a date a week": DAILY + days([2, 9], "70,14"),
    "days beside weeks": "stream,date,caught,marked,year,week\n"
    + days(range(7), "10,2,2021,18")
    + days(range(7, 14), "10,2,2021,19"),
    "two visits a day": DAILY
    + "".join(f"A,2021-05-{d} {h}:00,35,7\n" for d in ("04", "11") for h in ("08", "17")),
    "two traps": WEEKLY.replace("\n", ",trap\n")
    + "".join(weeks(2021, [18, 19], f"35,7,{trap}") for trap in "NS"),
    "an unknown column": WEEKLY.replace("\n", ",shift\n")
    + "".join(weeks(2021, [18, 19], shift) for shift in ("30,6,day", "40,8,night")),
    "a file for each trap": [
        {"path": WEEKLY + weeks(2021, [18, 19], "35,7"), "values": {"trap": trap}} for trap in "NS"
    ],
    "a week split between files": [DAILY + days(range(10)), DAILY + days(range(10, 14))],
    "an unreadable date beside weeks": WEEKLY.replace("\n", ",date\n")
    + "A,2021,18,70,14,early May\nA,2021,19,70,14,05/10/2021\n",
    "other headers": "River,Yr,Wk,Catch,Marked\nA,2021,18,70,14\nA,2021,19,70,14\n",
    "our name beside another": WEEKLY.replace("\n", ",catch,unmarked\n")
    + weeks(2021, [18, 19], "70,14,5,some"),
    "a weekly sheet beside a daily one": xlsx(
        Days=[["stream", "date", "caught"], ["A", "2021-05-03", 1]],
        Weeks=[line.split(",") for line in TWO_WEEKS.split()],
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_weeks(read, name):
    reading = read(trap_catches=FORMS[name])
    assert reading.bytes_of("trap_catches") == (
        b"lake,stream,year,week,gear,caught,marked,hours_fished,temperature_c,discharge_m3s,"
        b"week_of_season,share_fished\n"
        b",A,2021,18,portable,70,14,,,,1,1\n,A,2021,19,portable,70,14,,,,2,1\n"
    )
    assert reading.problems("warning").empty
    assert reading.counts("trap_catches")[2] == 0


OVERLAPS = {
    "days": [DAILY + days(range(10)), DAILY + days(range(6, 14))],
    "one day, with a note": [
        DAILY.replace("\n", ",note\n") + days(numbers, f"10,2,{note}")
        for numbers, note in ((range(8), "draft"), (range(7, 14), "final"))
    ],
    "weeks and days": [TWO_WEEKS, DAILY + days(range(14))],
    "days and weeks": [DAILY + days(range(14)), TWO_WEEKS],
    "days that start within a week": [WEEKLY + "A,2021,18,70,14\n", DAILY + days(range(4, 14))],
    "marks in one file only": ["stream,date,caught\n" + days(range(14), "10"), TWO_WEEKS],
    "traps in one file only": [FORMS["two traps"], TWO_WEEKS],
    "a daily file pasted twice": DAILY + days(range(14)) * 2,
    "a row of one of two traps": DAILY.replace("\n", ",unit\n")
    + days(range(14), "5,1,upper")
    + days([*range(14), 3], "5,1,lower"),
    "row numbers": ",stream,year,week,caught,marked\n"
    + "".join(f"{n},A,2021,{week},70,14\n" for n, week in enumerate([18, 19, 19], 1)),
}


@pytest.mark.parametrize("name", OVERLAPS)
def test_what_is_held_twice_counts_once_with_a_warning(read, name):
    reading = read(trap_catches=OVERLAPS[name])
    assert catches(reading, "week", "caught", "marked") == [(18, 70, 14), (19, 70, 14)]
    assert len(reading.problems("warning", "counted once")) == reading.counts("trap_catches")[2] > 0


@pytest.mark.parametrize(
    "files",
    [
        TWO_WEEKS + "A,2021,19,71,14\n",
        DAILY + days(range(14)) + days([3], "11,2"),
        [DAILY + days(range(14)), DAILY + days([3], "11,2")],
        [DAILY + days(range(14), "11,2"), TWO_WEEKS],
    ],
)
def test_different_rows_for_one_time_are_an_error_that_offers_two_traps(read, files):
    error = read(trap_catches=files).problems("error", "two different rows").iloc[0]
    assert "values: {trap: NAME}" in error["remedy"]
    assert "elete" not in error["remedy"]


FISH = "stream,date,length\n" + "".join(days([n], "450") * (2 + n % 3) for n in range(7))
EXPORT = "stream,date,length,caught\n" + "".join(
    days([n], "450,1") * 2 + days([n], f"NA,{n + 5}") for n in range(7)
)


def one_each(text):
    return {"path": text, "values": {"unmarked": 1}}


def test_equal_rows_are_fish_where_a_row_is_a_fish(read):
    reading = read(trap_catches=one_each(FISH))
    assert catches(reading, "caught") == [(20,)]
    assert reading.problems("warning").empty
    reading = read(trap_catches=EXPORT)
    assert catches(reading, "caught") == [(70,)]
    assert reading.only("warning", "taken as different fish")["detail"].startswith("7 rows")


def test_equal_rows_of_measured_fish_are_real_however_few(read):
    text = "stream,date,Fork length,unmarked\n" + days([0, 0, 1], "35,3")
    assert catches(read(trap_catches=text), "caught") == [(9,)]


def test_a_last_visit_without_a_catch_is_no_note(read):
    text = "date,caught\n2021-05-03 09:00,4\n2021-05-04 09:00,\n"
    reading = read(trap_catches={"path": text, "values": {"stream": "A"}})
    assert catches(reading, "share_fished") == [(0.5,)]


@pytest.mark.slow
def test_a_file_of_fish_does_not_double_in_silence(read):
    header, *lines = FISH.splitlines(keepends=True)
    for files in (one_each(FISH + "".join(lines)), one_each(FISH * 2), [one_each(FISH)] * 2):
        reading = read(trap_catches=files)
        assert catches(reading, "caught") == [(20,)]
        assert len(reading.problems("warning", "counted once")) == 20
    for text in (header + "".join(sorted(lines * 2)), FISH + "".join(lines[:9])):
        assert len(read(trap_catches=one_each(text)).problems("warning", "pasted twice"))


def test_an_export_cut_within_a_day_is_completed_by_the_next(read):
    header, *lines = EXPORT.splitlines(keepends=True)
    reading = read(trap_catches=[header + "".join(lines[:10]), header + "".join(lines[6:])])
    assert catches(reading, "caught") == [(70,)]


@pytest.mark.slow
def test_recaptures_by_fish_by_tag_and_by_matrix(read):
    expected = [(2021, 18, 18, 3), (2021, 18, 19, 2), (2021, 19, 19, 1)]
    fish = ["A,2021,18,18"] * 3 + ["A,2021,18,19"] * 2 + ["A,2021,19,19"]
    head = "stream,year,release_week,recovery_week"
    tagged = "".join(f"{row},1,T{n}\n" for n, row in enumerate(fish))
    for text in (
        "\n".join([head, *fish]),
        f"{head},recaptured,tag\n{tagged}",
        {
            "path": ",1\n".join([head, *fish, ""]).replace(",1", ",recaptured", 1),
            "values": {"recaptured": 1},
        },
        f"{head},recaptured,id\n{tagged.replace('T', '')}",
        "stream,year,release_week,18,19,Total\nA,2021,18,3,2,5\nA,2021,19,,1,1\n",
        "stream,year,release_week,X18,X19\nA,2021,18,3,2\nA,2021,19,0,1\nA,2021,20,0,0\n",
        "stream,release_date,Week 18,Week 19\nA,2021-05-03,3,2\nA,2021-05-10,0,1\n",
        "stream,release_date,recovery_date,recaptured\n"
        + days([0], "2021-05-04,3")
        + days([1, 2], "2021-05-11,1")
        + days([7], "2021-05-11,1"),
    ):
        reading = read(trap_catches=TWO_WEEKS, recaptures=text)
        assert pairs(reading) == expected
        assert len(reading.problems("warning")) == (",id" in text)
        assert reading.counts("recaptures")[2] == 0
    twice = f"{head},recaptured,tag\n{tagged}{fish[0]},1,T0\n"
    assert pairs(read(trap_catches=TWO_WEEKS, recaptures=twice)) == expected


def test_a_matrix_loses_no_column_in_silence(read):
    text = "stream,year,release_week,marked,18,19?\nA,2021,18,14,3,2\n"
    assert read(trap_catches=TWO_WEEKS, recaptures=text).only("warning")["column"] == "19?"


def test_an_unread_count_is_not_taken_for_one_fish(read):
    text = "stream,year,release_week,recovery_week,n\nA,2021,18,18,12\n"
    error = read(trap_catches=TWO_WEEKS, recaptures=text).only("error", "count of fish")
    assert error["remedy"].endswith("columns: {recaptured: n}")
    reading = read(trap_catches=TWO_WEEKS, recaptures=text.replace(",n\n", ",Anzahl\n"))
    assert reading.only("warning", "counts as one fish")["column"] == "Anzahl"
    reading = read(trap_catches=one_each("stream,date,n\n" + days([0], "12")))
    assert reading.only("warning", "looks like unmarked")["column"] == "n"


# Weeks that were not fished


def test_an_empty_catch_and_no_hours_are_not_fishing(read):
    text = "stream,year,week,caught,hours_fished\n"
    text += "A,2021,1,5,168\nA,2021,2,NA,\nA,2021,3,0,0\nA,2021,5,4,0\nA,2021,6,0,n.d.\n"
    reading = read(trap_catches=text)
    assert catches(reading, "week_of_season", "caught", "hours_fished", "share_fished") == [
        (1, 5, 168, 1), (2, None, None, 0), (3, None, 0, 0), (5, 4, None, 1), (6, 0, None, 1)
    ]  # fmt: skip
    assert reading.problems("warning")["row"].tolist() == [6, 5]


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        (DAILY + days([0, 2, 4, 7, 9, 11]), [1, 1]),
        (DAILY + days(range(5)) + days([5, 6], ",0"), [5 / 7]),
        (DAILY + days([*range(10), *range(26, 35)]), [1, 3 / 7, 2 / 7, 1]),
        (DAILY + days([2, 9, 23, 30]), [1, 1, 1, 1]),
        (DAILY + days([*range(5), *range(7, 12), *range(14, 19), *range(28, 33)]), [1] * 4),
        (WEEKLY.replace("\n", ",trap\n") + "A,2021,1,5,0,N\nA,2021,1,,0,S\n", [0.5]),
    ],
)
def test_the_share_fished(read, text, shares):
    assert read(trap_catches=text)["trap_catches"]["share_fished"].tolist() == pytest.approx(shares)


def test_hours_count_once_for_a_visit_and_conditions_are_means(read):
    head = "stream,date,trap,hours_fished,temperature_c\n"
    text = head + days([0], "N,24,10") * 5 + days([0], "S,12,10") + days([1], "N,24,16") * 2
    reading = read(trap_catches=one_each(text))
    assert catches(reading, "caught", "hours_fished", "temperature_c") == [(8, 60, 12)]
    timed = head + "".join(f"A,2021-05-03 09:0{n},N,24,10\n" for n in range(5))
    assert catches(read(trap_catches=one_each(timed)), "hours_fished") == [(24,)]
    daily = "stream,date,caught,hours_fished\n" + days(range(6), "3,24") + days([6], ",24")
    assert catches(read(trap_catches=daily), "hours_fished") == [(144,)]


def test_rows_that_where_leaves_out_show_that_the_trap_was_fishing(read):
    text = "stream,date,species,caught\n" + days([0, 14], "lamprey,5") + days([0, 7], "sucker,9")
    text += "B,2021-05-03,sucker,1\nA,never,sucker,lots\n"
    reading = read(trap_catches={"path": text, "where": {"species": "lamprey"}})
    assert catches(reading, "stream", "week", "caught") == [
        ("A", 18, 5),
        ("A", 19, 0),
        ("A", 20, 5),
    ]
    assert reading.counts("trap_catches") == (6, 2, 4)
    reading = read(trap_catches={"path": TWO_WEEKS, "where": {"week": 18}})
    assert catches(reading, "week") == [(18,)]
    rivers = "river,date,caught\nA,2021-05-03,5\nB,2021-05-10,7\n"
    entry = {"path": rivers, "values": {"stream": "Alder"}, "where": {"river": "A"}}
    assert catches(read(trap_catches=entry), "week") == [(18,)]


@pytest.mark.slow
def test_recaptures_in_a_week_without_a_catch(read):
    text, recaptured = WEEKLY + weeks(2021, [1, 3]), PAIRS + "A,2021,1,1,4\nA,2021,1,2,3\n"
    for given in (text, text + "A,2021,2,,0\n"):
        reading = read(trap_catches=given, recaptures=recaptured)
        assert pairs(reading) == [(2021, 1, 1, 4)]
        assert reading.only("warning", "set aside")["row"] == 3
        reading = read(trap_catches=given.replace("caught", "unmarked"), recaptures=recaptured)
        assert catches(reading, "caught", "share_fished") == [(54, 1), (3, 1), (50, 1)]
    reading = read(trap_catches=text, recaptures=PAIRS + "A,2020,1,1,4\n")
    assert reading.only("error", "no row in this recapture's")["detail"] == "season 2020"


# Marks in a table of their own

RELEASES = "stream,date,batch,marked\nA,2021-04-30,red,30\nA,2021-05-11,blue,14\n"
UNMARKED = "stream,year,week,unmarked\nA,2021,18,70\nA,2021,19,70\n"


def test_batches_link_recaptures_to_releases(read):
    reading = read(
        trap_catches=UNMARKED,
        mark_releases=RELEASES + "A,2020-05-01,red,9\nA,,none,\n",
        recaptures="stream,batch,recovery_date\nA,red,2021-05-04\nA,RED,2021-05-04\n"
        "A,blue,2021-05-12\n",
    )
    assert catches(reading, "week", "caught", "marked") == [
        (17, None, 30),
        (18, 72, 0),
        (19, 71, 14),
    ]
    assert pairs(reading) == [(2021, 17, 18, 2), (2021, 19, 19, 1)]
    assert reading.counts("mark_releases") == (4, 2, 2)
    assert reading.only("warning", "no row in this release's")["row"] == 4


@pytest.mark.slow
def test_a_batch_that_is_unknown_left_out_or_released_later(read):
    def with_recapture(cells, **entry):
        return read(
            trap_catches=UNMARKED,
            mark_releases={"path": RELEASES} | entry,
            recaptures=f"stream,batch,recovery_date\nA,{cells}\n",
        )

    assert with_recapture("green,2021-05-12").only("error", "no usable")["value"] == "green"
    assert with_recapture("blue,2021-05-10").only("error", "before its release")["row"] == 2
    assert pairs(with_recapture("red,2021-05-04", where={"batch": "blue"})) == []


def test_marks_in_both_tables_count_once(read):
    for released, marks in (
        (days([1, 8], "14"), [14, 14]),
        (days([8], "28"), [0, 28]),
        (days([8], "20"), [14, 20]),
    ):
        reading = read(trap_catches=TWO_WEEKS, mark_releases="stream,date,marked\n" + released)
        assert reading["trap_catches"]["marked"].tolist() == marks
        assert len(reading.problems("warning", "mark_releases")) == 2


def test_marks_from_elsewhere_may_exceed_the_catch(read):
    text = WEEKLY + "A,2021,1,5,400\n"
    assert len(read(trap_catches=text).problems("warning")) == 1
    assert read(ELSEWHERE, trap_catches=text).problems("warning").empty


# Seasons across New Year

WINTER = [(2021, 51, 1), (2021, 52, 2), (2021, 1, 3), (2021, 2, 4)]
STRADDLE = PAIRS + "A,2021,52,1,6\n"
BY_CALENDAR = WEEKLY + weeks(2020, [51, 52]) + weeks(2021, [1, 2])


def order(reading):
    return catches(reading, "year", "week", "week_of_season")


@pytest.mark.parametrize("settings", [ELSEWHERE, OCTOBER])
@pytest.mark.parametrize("listed", [[51, 52, 1, 2], [2, 1, 52, 51], [1, 2, 51, 52], [52, 2, 51, 1]])
def test_a_season_under_one_year_is_put_in_order_of_time(read, settings, listed):
    reading = read(settings, trap_catches=WEEKLY + weeks(2021, listed), recaptures=STRADDLE)
    assert order(reading) == WINTER
    assert pairs(reading) == [(2021, 52, 1, 6)]
    assert len(reading.problems("warning", "crosses New Year")) == (listed[0] in (1, 52))


@pytest.mark.parametrize("year", [2020, 2021])
def test_calendar_weeks_join_with_the_setting(read, year):
    reading = read(OCTOBER, trap_catches=BY_CALENDAR, recaptures=PAIRS + f"A,{year},52,1,6\n")
    assert order(reading) == WINTER
    assert pairs(reading) == [(2021, 52, 1, 6)]


@pytest.mark.parametrize("text", [BY_CALENDAR, DAILY + days(range(28), first=date(2020, 12, 21))])
def test_a_season_that_the_calendar_cuts_names_the_setting(read, text):
    reading = read(trap_catches=text)
    assert "season_start_month" in reading.only("warning", "cuts it in two")["remedy"]
    assert set(reading["trap_catches"]["year"]) == {2020, 2021}


def test_calendar_years_that_each_hold_parts_of_two_seasons(read):
    text = WEEKLY + weeks(2020, [51, 52]) + weeks(2021, [1, 2, 51, 52]) + weeks(2022, [1, 2])
    assert order(read(OCTOBER, trap_catches=text)) == WINTER + [(2022, *w[1:]) for w in WINTER]
    assert order(read(trap_catches=text))[2:4] == [(2021, 1, 1), (2021, 2, 2)]


def test_week_53_is_a_gap_only_where_dates_say_so(read):
    for year, day, last in ((2020, 23, 3), (2021, 28, 2)):
        text = DAILY + f"A,{year}-12-{day},5,0\nA,{year + 1}-01-05,5,0\n"
        assert order(read(OCTOBER, trap_catches=text)) == [(year + 1, 52, 1), (year + 1, 1, last)]


def test_week_53_can_be_known_from_a_recapture_alone(read):
    text = WEEKLY.replace("caught", "unmarked") + weeks(2021, [52, 1])
    reading = read(trap_catches=text, recaptures=PAIRS + "A,2021,52,53,2\n")
    assert order(reading) == [(2021, 52, 1), (2021, 53, 2), (2021, 1, 3)]


@pytest.mark.slow
def test_weeks_that_are_only_out_of_order_or_are_no_calendar_weeks_stay_as_they_are(read):
    for listed in ([18, 19, 20, 16, 17], [10, 11, 40, 41], [50, 54, 60, 1]):
        table = read(trap_catches=WEEKLY + weeks(2021, listed))["trap_catches"]
        assert (table["week"] - table["week_of_season"] == min(listed) - 1).all()
    assert order(read(OCTOBER, trap_catches=WEEKLY + weeks(2021, [54, 60]))) == [
        (2021, 54, 1),
        (2021, 60, 7),
    ]


@pytest.mark.parametrize("month", [1, 3, 7, 10, 11])
def test_trapping_all_year_splits_no_week_and_repeats_none(read, month):
    text = DAILY + days(range(12 * 364), "1,0", first=date(2012, 1, 2))
    table = read({"stream_runs.season_start_month": month}, trap_catches=text)["trap_catches"]
    assert (table["caught"] == 7).all()
    assert (table["week_of_season"] == table.groupby("year").cumcount() + 1).all()


def test_a_season_that_starts_on_a_saturday_keeps_its_first_days(read):
    text = DAILY + days(range(9), first=date(2022, 10, 1))
    assert order(read(OCTOBER, trap_catches=text)) == [(2023, 39, 1), (2023, 40, 2)]


def test_dated_releases_find_a_season_that_is_named_in_the_catches(read):
    reading = read(
        ELSEWHERE,
        trap_catches=WEEKLY + weeks(2022, [51, 52, 1], "50,0"),
        mark_releases="stream,date,marked\nA,2021-12-14,30\n",
    )
    assert order(reading) == [(2022, 50, 1), (2022, 51, 2), (2022, 52, 3), (2022, 1, 4)]


def test_a_checked_table_reads_back_as_itself(read):
    first = date(2020, 12, 14)
    text = DAILY + days(range(26), first=first) + days([26, 27], ",0", first=first)
    checked = read(OCTOBER, trap_catches=text).bytes_of("trap_catches")
    assert read(OCTOBER, trap_catches=checked).bytes_of("trap_catches") == checked


# Public records


@pytest.mark.slow
def test_the_yuba_export(read, tmp_path):
    with zipfile.ZipFile(public("trap_database", "yuba.zip")) as archive:
        archive.extractall(tmp_path)

    def entry(name, **columns):
        path = tmp_path / f"yuba_{name}.csv"
        return {"path": path, "columns": columns, "values": {"stream": "Yuba"}}

    reading = read(
        OCTOBER,
        trap_catches=entry("catch", date="visitTime", unmarked="n")
        | {"where": {"commonName": "Chinook salmon"}},
        mark_releases=entry("release", date="releaseTime", marked="nReleased", batch="releaseID"),
        recaptures=entry("recapture", recovery_date="visitTime", recaptured="n", batch="releaseID"),
    )
    totals = reading["trap_catches"].groupby("year")[["caught", "marked"]].sum()
    totals["recaptured"] = reading["recaptures"].groupby("year")["recaptured"].sum()
    assert totals.loc[2025].tolist() == [12_724 + 128, 9_238, 128]
    assert totals.loc[2026].tolist() == [29_981 + 295, 7_104, 295]
    assert reading.counts("trap_catches") == (155_810, 146_615, 9_195)


@pytest.mark.parametrize("settings", [ELSEWHERE, OCTOBER])
def test_public_seasons_keep_the_order_of_their_rows(read, settings):
    path = public("unfished_weeks", "trap_catches.csv")
    reading = read(settings, trap_catches=path, recaptures=path.with_name("recaptures.csv"))
    raw = pd.read_csv(path).sort_values(["stream", "year"], kind="stable")
    assert catches(reading, "stream", "year", "week") == rows(raw, "stream", "year", "week")
