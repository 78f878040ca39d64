"""Corrections, reviews, and the warnings that get shown."""

import pytest
from dialects import xlsx

from sealamprey.inputs import attention
from sealamprey.inputs.recognition import recognise
from sealamprey.inputs.study import check_study

HEADER = "lscode,year,trapcatch,PEmr,CVmr\n"
RUNS = HEADER + "3.01,2014,50,200,10\n3.01,2015,60,300,0.03\n1.032,2015,1,20,50\n"


def corrected(read, *corrections, **tables):
    listed = [{"table": next(iter(tables)), "reason": "Why"} | entry for entry in corrections]
    return read({"corrections": listed}, **tables)


@pytest.mark.parametrize(("year", "asked_for"), [(2015, False), (2014, True)])
def test_an_index_stream_that_a_correction_leaves_out_is_not_asked_for(read, year, asked_for):
    runs = f"{HEADER}3.01,{year},50,200,10\n3.016,2015,60,300,9\n"
    reading = corrected(read, {"where": {"stream": "3.01"}, "exclude": True}, stream_estimates=runs)
    lacking = set(reading.problems("warning", "nothing for the latest year")["value"])
    assert "3.027" in lacking
    assert ("3.010" in lacking) == asked_for


def test_rows_are_left_out_and_values_set_by_our_own_names(read):
    reading = corrected(
        read,
        {"where": {"stream": "1.032", "year": 2015}, "exclude": True},
        {"where": {"lake": "Lake Huron", "stream": 3.01, "year": [2015]}, "set": {"cv_percent": 3}},
        stream_estimates=RUNS,
    )
    assert reading["stream_estimates"]["cv_percent"].tolist() == [10, 3]
    assert reading.counts("stream_estimates") == (3, 2, 1)
    assert reading.problems("warning", "below 1 percent").empty
    line = reading.only("info", "sets this value")
    assert line[["row", "value", "detail", "year", "correction"]].tolist() == [
        3,
        "0.03",
        "to 3: Why",
        2015,
        2,
    ]


@pytest.mark.parametrize(
    ("entry", "saying"),
    [
        ({"where": {"year": 2016}, "exclude": True}, "matches no row"),
        ({"where": {"year": 2016}, "reviewed": True}, "matches no row"),
        ({"where": {"year": [2015, 2041]}, "exclude": True}, "no row with year '2041'"),
        ({"where": {"year": [2015, 2041]}, "reviewed": True}, "no row with year '2041'"),
        ({"where": {"stream": [3.01, 1.032], "year": 2014}, "set": {"catch": 1}}, "stream '1.032'"),
        ({"where": {"stream": 3.01, "cv_percent": None}, "exclude": True}, "matches no row"),
        ({"where": {"year": "last"}, "exclude": True}, "year is 'last'"),
        ({"where": {"year": 2014}, "set": {"catch": -1}}, "catch is '-1'"),
    ],
)
def test_a_correction_that_cannot_be_made_is_an_error(read, entry, saying):
    assert corrected(read, entry, stream_estimates=RUNS).only("error", saying)["correction"] == 1


@pytest.mark.parametrize(
    ("entry", "catches"), [({"exclude": True}, [50]), ({"set": {"catch": 7}}, [50, 7])]
)
def test_a_cell_that_cannot_be_read_can_be_corrected(read, entry, catches):
    faulty = HEADER + "3.01,2014,50,200,10\n3.01,2015,about 7,300,9\n"
    reading = corrected(
        read, {"where": {"stream": "3.010", "year": 2015}} | entry, stream_estimates=faulty
    )
    assert reading["stream_estimates"]["catch"].tolist() == catches


def test_null_empties_a_cell_and_finds_an_empty_one(read):
    reading = corrected(
        read,
        {"where": {"year": 2014}, "set": {"cv_percent": None, "catch": 7}},
        {"where": {"stream": ["1.032", 3.01], "cv_percent": [None, 50]}, "set": {"estimate": 99}},
        stream_estimates=RUNS,
    )
    runs = reading["stream_estimates"].fillna({"cv_percent": -1})
    assert runs[["catch", "estimate", "cv_percent"]].to_numpy().tolist() == [
        [7, 99, -1],
        [60, 300, 0.03],
        [1, 99, 50],
    ]


def test_a_week_whose_catch_is_set_to_null_was_not_fished(read):
    weeks = "stream,year,week,caught\nA,2020,20,5\nA,2020,21,0\nA,2020,22,6\n"
    reading = corrected(read, {"where": {"week": 21}, "set": {"caught": None}}, trap_catches=weeks)
    assert reading["trap_catches"].dropna(subset="caught")["week"].tolist() == [20, 22]


@pytest.mark.parametrize(
    ("days", "year", "week"),
    [
        (("2024-12-30", "2025-01-02", "2025-01-08"), 2025, 1),
        (("2020-12-30", "2021-01-02", "2020-12-22"), 2020, 53),
    ],
)
def test_a_correction_of_a_week_takes_its_days_on_both_sides_of_new_year(read, days, year, week):
    catches = "stream,date,caught\n" + "".join(f"A,{day},5\n" for day in days)
    correction = {"where": {"year": year, "week": week}, "set": {"caught": 1}}
    weeks = corrected(read, correction, trap_catches=catches)["trap_catches"]
    assert weeks.set_index(["year", "week"])["caught"][year, week] == 2
    assert weeks["caught"].sum() == 7


def test_a_problem_that_a_correction_causes_names_it(read):
    reading = corrected(
        read,
        {"where": {"stream": "1.032"}, "set": {"catch": 2}},
        {"where": {"year": 2014}, "set": {"cv_percent": 0.1}},
        stream_estimates=RUNS,
    )
    details = reading.problems("warning", "below 1 percent").set_index("row")["detail"]
    assert details[2].endswith("the row was changed by correction 2")
    assert "correction" not in details[3]


def test_a_name_reaches_the_new_year_and_a_changed_history_is_warned_of(read):
    history = HEADER.strip() + ",strname,indexContrib\n3.01,2014,50,200,10,Bridgland,200\n"
    files = [history, HEADER + "3.01,2015,60,300,9\n3.016,2015,60,300,9\n"]
    entry = {"where": {"name": "bridgland"}, "exclude": True}
    reading = corrected(read, entry, stream_estimates=files)
    assert reading["stream_estimates"]["stream"].tolist() == ["3.016"]
    reading.only("warning", "go out again as they were")


def test_a_dated_row_has_the_year_of_its_season(read):
    visits = "stream,date,caught\nA,2024-11-05,5\nA,2025-01-07,6\nA,2025-11-04,9\n"
    entry = {"table": "trap_catches", "where": {"year": 2025}, "exclude": True, "reason": "Flood"}
    reading = read(
        {"corrections": [entry], "stream_runs.season_start_month": 10}, trap_catches=visits
    )
    assert reading["trap_catches"][["year", "caught"]].to_numpy().tolist() == [[2026, 9]]


DETECTIONS = "animal_id,detection_timestamp_utc,glatos_array,transmitter_codespace,"
DETECTIONS += "transmitter_id,receiver_sn,min_lag\n"
DETECTIONS += "".join(
    f"{fish},2020-06-0{day} 10:0{minute}:00,{site},A69,{fish},1,60\n"
    for fish, day, site in ((1, 1, "A"), (1, 2, "B"), (1, 3, "A"), (2, 1, "B"))
    for minute in (0, 1)
)


@pytest.mark.parametrize(
    ("entry", "tracks"),
    [
        ({"where": {"animal_id": 2}, "exclude": True}, "1A 1B 1A"),
        ({"where": {"detection_timestamp_utc": "2020-06-02"}, "exclude": True}, "1A 2B"),
        ({"where": {"glatos_array": "b"}, "set": {"glatos_array": "C"}}, "1A 1C 1A 2C"),
        (
            {
                "where": {"animal_id": 1, "detection_timestamp_utc": "2020-06-03"},
                "set": {"animal_id": 3},
            },
            "1A 1B 2B 3A",
        ),
        ({"where": {"glatos_array": "B", "animal_id": 1}, "set": {"min_lag": 9999}}, "1A 2B"),
    ],
)
def test_detections_are_corrected_too(read, entry, tracks):
    events = corrected(read, entry, detections=DETECTIONS)["detections"].query("event > 0")
    assert " ".join(events["animal_id"] + events["site"]) == tracks


def test_a_repeated_detection_can_be_reviewed_and_an_absent_fish_cannot(read):
    twice = DETECTIONS + DETECTIONS.splitlines(keepends=True)[-1]
    reading = corrected(read, {"where": {"animal_id": 2}, "reviewed": True}, detections=twice)
    assert reading.only("info", "exact repeat")[["year", "reviewed"]].tolist() == [2020, "Why"]
    days = ["2020-06-02", "2020-07-02"]
    for where in ({"animal_id": 9}, {"animal_id": [1, 9]}, {"detection_timestamp_utc": days}):
        corrected(read, {"where": where, "exclude": True}, detections=twice).only("error", "no row")


def test_a_review_lapses_for_the_row_that_changes_and_covers_no_new_one(tmp_path):
    review = {
        "table": "stream_estimates",
        "where": {"year": 2000},
        "reviewed": True,
        "reason": "Known",
    }

    def check(rows, remembered=None):
        (tmp_path / "runs.csv").write_text("stream,year,catch,estimate,cv_percent\n" + rows)
        inputs, paths = (
            {"stream_estimates": [{"path": "runs.csv"}]},
            {"runs.csv": tmp_path / "runs.csv"},
        )
        study = check_study(inputs, paths, {"corrections": [review]}, remembered)
        return study, sorted(study.checks.query("level == 'warning'")["subject"])

    first, warned = check("A,2000,90,50,10\nB,2000,90,50,10\nC,2001,90,50,10\n")
    assert warned == ["C"]
    moved = "Z,1999,5,50,10\nB,2000,90,50,10\nA,2000,90,50,10\n"
    assert check(moved, first.reviews)[1] == []
    assert check("A,2000,90,50,10\nB,2000,91,50,10\nD,2000,90,50,10\n", first.reviews)[1] == [
        "B",
        "D",
    ]


def test_old_warnings_are_counted_unless_they_are_new(read):
    def checks(streams):
        rows = "".join(f"S{n},1990,90,50,10\n" for n in range(streams)) + "A,2020,90,50,10\n"
        return read(stream_estimates="stream,year,catch,estimate,cv_percent\n" + rows).checks

    def shown(now, before=None):
        return now[attention.pressing(now, before) & (now["level"] == "warning")][
            "subject"
        ].tolist()

    before, now = checks(30), checks(31)
    assert (shown(now), shown(now, before), len(shown(checks(3)))) == (["A"], ["S30", "A"], 4)
    assert attention.count_of_the_rest(now, attention.pressing(now)) == "31 warnings are about 1990"


def test_files_are_known_by_their_headers(tmp_path):
    def tables(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        found, reasons = recognise(tmp_path / name)
        return [(one.table, one.sheet) for one in found], len(reasons)

    assert tables("new.csv", RUNS.replace(",", ";")) == ([("stream_estimates", None)], 0)
    plots = xlsx([["AREA", "Plot_09", "Treat_2026"], [4.5, 1, 1]])
    assert tables("plots.xlsx", plots) == ([("plots", None), ("plot_treatments", None)], 0)
    gear, fish = (
        [["LiftID", "Lake", "Year"], [1, "HU", 2020]],
        [["LiftID", "Length(mm)", "A1"], [1, 600, 0]],
    )
    both = [("trout_lifts", "Gear"), ("trout_marks", "Biodata")]
    assert tables("w.xlsx", xlsx(Gear=gear, Biodata=fish, Notes=[["Ask us"]])) == (both, 1)
    assert tables("budget.csv", "year,salaries,boats\n2020,1,2\n") == ([], 1)
    assert tables("broken.xlsx", b"PK\x03\x04 no more") == ([], 1)
