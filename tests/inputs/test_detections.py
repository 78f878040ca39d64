"""Detections, from a file to events."""

import numpy as np
import pandas as pd
import pytest
from support import public

from sealamprey.telemetry.detections.events import summary

HEADER = "animal_id,detection_timestamp_utc,glatos_array,transmitter_codespace,transmitter_id,"
HEADER += "receiver_sn\n"
ROWS = [
    "007,2012-05-10 06:00:00,DCK,A69,0071,1\n",
    "007,2012-05-10 06:20:00,DCK,A69,0071,1\n",
    "007,2012-05-10 09:00:00,SSM,A69,0071,2\n",
    "007,2012-05-13 12:00:00,ISL,A69,0071,3\n",
    "007,2012-05-13 12:30:00,ISL,A69,0071,3\n",
]
PLAIN = HEADER + "".join(ROWS)


def test_a_lone_detection_is_false_and_codes_stay_text(read):
    events = read(detections=PLAIN)["detections"]
    assert events[["animal_id", "event", "site", "detections"]].to_numpy().tolist() == [
        ["007", 0, "SSM", 1],
        ["007", 1, "DCK", 2],
        ["007", 2, "ISL", 2],
    ]
    assert events.loc[1, ["first", "last"]].tolist() == [
        "2012-05-10 06:00:00",
        "2012-05-10 06:20:00",
    ]


@pytest.mark.parametrize(("limit", "false"), [(1800, 66), (3600, 42)])
def test_the_real_extract(read, limit, false):
    file = public("telemetry", "lamprey_detections.csv")
    events = read({"detections.max_lag_s": limit}, detections=file)["detections"]
    assert summary(events).iloc[0, :3].tolist() == [5923, false, 164]


def test_events_match_pandas_in_any_order_and_with_repeats_in_stacked_files(read):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"animal_id": rng.choice(["a", "b", "c"], 600)})
    minutes = pd.to_timedelta(rng.integers(0, 3000, 600), unit="min")
    frame["detection_timestamp_utc"] = pd.Timestamp("2012-05-01") + minutes
    frame["glatos_array"] = rng.choice(["X", "Y"], 600, p=[0.8, 0.2])
    frame = frame.assign(transmitter_codespace="A", transmitter_id=frame["animal_id"])
    frame["receiver_sn"] = frame["glatos_array"] + rng.choice(["1", "2"], 600)
    parts = [frame[:400], frame[300:].sample(frac=1, random_state=1)]
    reading = read(detections=[part.to_csv(index=False) for part in parts])

    once = frame.drop_duplicates().sort_values(
        ["animal_id", "detection_timestamp_utc", "glatos_array"]
    )
    times = once.groupby(["transmitter_id", "receiver_sn"])["detection_timestamp_utc"]
    true = once[np.fmin(times.diff(), -times.diff(-1)) <= pd.Timedelta(minutes=30)]
    place = true["animal_id"] + true["glatos_array"]
    runs = true.groupby((place != place.shift()).cumsum())["glatos_array"].agg(["first", "size"])
    ours = reading["detections"].query("event > 0")
    assert ours[["site", "detections"]].to_numpy().tolist() == runs.to_numpy().tolist()
    assert reading.counts("detections") == (700, len(once), 700 - len(once))
    assert len(reading.problems("warning", "an exact repeat")) == 700 - len(once)


def test_the_exports_own_lag_counts_and_an_empty_one_is_false(read):
    lags = ["NA", "60", "5", "", "1800"]
    rows = [f"{row.strip()},{lag}\n" for row, lag in zip(ROWS, lags, strict=True)]
    events = read(detections=HEADER.replace("\n", ",min_lag\n") + "".join(rows))["detections"]
    assert summary(events).iloc[0, :3].tolist() == [5, 2, 3]


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(" 06:", "T02:").replace(":00,DCK", ":00-04:00,DCK"),
        lambda text: text.replace("2012-05-1", "5/1").replace(" ", "/2012 ").replace(":00,", ","),
        lambda text: text.replace("2012-05-13 12:30:00", "13 May 2012 12:30:00 PM"),
        lambda text: text.replace("2012-05-10 06:00:00", "41039.25"),
        lambda text: "\ufeffAn export\n\n" + text.replace(",", ";").replace("\n", "\r\n"),
        lambda text: text.replace(",", " , ") + "\n\n",
        lambda text: text + "Total\n",
        lambda text: text.replace(ROWS[0], ROWS[0].replace("DCK", "dck")),
        lambda text: text.replace(ROWS[3], ROWS[3].replace("\n", "\r\n")),
        lambda text: text.encode("utf-16"),
    ],
)
def test_other_ways_of_writing_the_same_file(read, change):
    expected = read(detections=PLAIN).bytes_of("detections")
    assert read(detections=change(PLAIN)).bytes_of("detections") == expected


def test_a_time_zone_applies_where_there_is_no_offset(read):
    text = PLAIN.replace("12:00:00", "16:00:00Z").replace("2012-05-10 06:20:00", "10 May 2012 6:20")
    events = read({"detections.time_zone": "America/Toronto"}, detections=text)["detections"]
    assert events.loc[1:, "first"].tolist() == ["2012-05-10 10:00:00", "2012-05-13 16:00:00"]
    assert events.loc[1:, "last"].tolist() == ["2012-05-10 10:20:00", "2012-05-13 16:30:00"]


@pytest.mark.parametrize(
    ("old", "new", "column", "saying"),
    [
        ("09:00:00", "29:00:00", "detection_timestamp_utc", "not a date and time"),
        ("2012-05-10 09:00:00", "", "detection_timestamp_utc", "a value is needed here"),
        ("SSM", "NA", "glatos_array", "a value is needed here"),
        ("SSM,A69,0071", "SSM,A69,7.1E+11", "transmitter_id", "a spreadsheet has rounded"),
        ("0071,2", "0071,2,9", "", "more cells than the header"),
    ],
)
def test_a_fault_names_its_row_after_an_empty_line(read, old, new, column, saying):
    text = PLAIN.replace(ROWS[0], ROWS[0] + "\n").replace(old, new)
    problem = read(detections=text).only("error", saying)
    assert (problem["row"], problem["column"]) == (5, column)


def test_a_missing_column_and_a_site_that_is_not_listed(read):
    reading = read(detections=PLAIN.replace("glatos_array", "glatos_aray"))
    assert "Did you mean 'glatos_aray'?" in reading.only("error")["remedy"]
    reading = read(detections=PLAIN, sites="site,downstream\ndck,\nSSM,dck\n")
    assert reading.only("warning", "not in the sites table")["value"] == "ISL"
    assert "dck" in set(reading["detections"]["site"])


def test_a_files_name_is_no_pattern_and_its_cells_are_no_sql(read, tmp_path):
    (tmp_path / "a1.csv").write_text(PLAIN.replace("007", "other"))
    file = tmp_path / "a[1]'?*.csv"
    file.write_text(PLAIN.replace("007,", "'); DROP TABLE scanned; --,"))
    assert set(read(detections=file)["detections"]["animal_id"]) == {"'); DROP TABLE scanned; --"}


def test_a_time_as_long_as_a_plain_one_keeps_its_suffix(read):
    written = ["02:00 PM", "12:00 AM", "12:00-05", "12:00+01", "2:00:00Z", "2:00 UTC", "02:00:00"]
    rows = [f"{n},2020-06-01 {time},S,A69,{n},1\n" for n, time in enumerate(written)]
    reading = read({"detections.time_zone": "America/Toronto"}, detections=HEADER + "".join(rows))
    hours = reading["detections"]["first"].str.removeprefix("2020-06-01 ").str[:5]
    assert hours.tolist() == ["18:00", "04:00", "17:00", "11:00", "02:00", "02:00", "06:00"]


def test_a_time_that_cannot_be_read_in_full_is_an_error(read):
    written = ["2020-06-01 2:00 EST", "2020-06-01 14:00 PM", "2020-06-01 12:00-75", "12:30:05"]
    rows = [f"{n},{time},S,A69,{n},1\n" for n, time in enumerate(written)]
    errors = read(detections=HEADER + "".join(rows)).problems("error", "not a date and time")
    assert errors["value"].tolist() == written


def test_a_serial_just_before_midnight_is_not_a_day_late(read):
    events = read(detections=f"{HEADER}a,43983.99999999,S,A69,1,1\n")["detections"]
    assert events["first"].tolist() == ["2020-06-02 00:00:00"]


def test_where_cannot_pass_over_a_spreadsheets_error(read):
    text = PLAIN.replace("SSM", "#REF!")
    where = {"glatos_array": ["DCK", "ISL"]}
    assert read(detections={"path": text, "where": where}).only("error")["value"] == "#REF!"
    where["receiver_sn"] = [1, 3]
    assert len(read(detections={"path": text, "where": where})["detections"]) == 2


def test_empty_rows_a_second_header_and_a_total_are_no_detections(read):
    text = PLAIN.replace(ROWS[2], ",,,,,\n" + HEADER + ROWS[2]) + "Total,,,,355,10\n,,,,,\n"
    reading = read(detections=text)
    assert reading.bytes_of("detections") == read(detections=PLAIN).bytes_of("detections")
    assert reading.counts("detections") == (7, 5, 2)
    assert reading.problems("warning", "set aside")["row"].tolist() == [5, 9]
