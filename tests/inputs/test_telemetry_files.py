"""Other programs' telemetry files, and which fish and array a detection belongs to."""

from dialects import xlsx
from support import public

from sealamprey.inputs.recognition import recognise
from sealamprey.telemetry.detections.events import summary

GLATOS = "animal_id,detection_timestamp_utc,glatos_array,transmitter_codespace,transmitter_id,"
GLATOS += "receiver_sn"
VUE = "Date and Time (UTC),Receiver,Transmitter,Station Name,Latitude,Longitude\n"
TAGGING = ["ANIMAL_ID", "TAG_CODE_SPACE", "TAG_ID_CODE", "RELEASE_LOCATION"]
TAGGING += ["UTC_RELEASE_DATE_TIME", "GLATOS_RELEASE_DATE_TIME", "GLATOS_TIMEZONE"]
TAGGING += ["EST_TAG_LIFE", "GLATOS_CAUGHT_DATE"]


def twice(*rows):
    """Each row, and another ping a minute later, so that neither is false."""
    return "".join(
        f"{row.replace('MM', minute)}\n" for row in rows for minute in ("00:00", "01:00")
    )


def listed(events, *columns):
    return events[list(columns)].to_numpy().tolist()


def test_both_otn_extracts_give_the_same_events(read):
    new, old = (public("telemetry", f"otn_extract{age}.csv") for age in ("", "_old"))
    zone = {"detections.time_zone": "America/Toronto"}
    assert read(detections=new).bytes_of("detections") == read(zone, detections=old).bytes_of(
        "detections"
    )
    both = read(detections=[new, old])
    assert both.counts("detections") == (600, 300, 300)
    assert summary(both["detections"])["fish"].item() == 5


def test_the_real_vue_export_and_receiver_file(read):
    files = {"detections": "vue_export", "receivers": "receivers"}
    paths = {table: public("telemetry", f"{name}.csv") for table, name in files.items()}
    reading = read(**paths)
    assert set(reading["detections"]["site"]) == {"VR2W-109924"}
    assert reading["detections"]["latitude"].isna().all()
    assert reading.counts("receivers") == (898, 898, 0)
    assert reading.problems("warning").empty
    assert [recognise(path)[0][0].table for path in paths.values()] == list(files)


def test_an_otn_release_is_no_detection_and_each_row_has_its_zone(read):
    text = "catalognumber,station,receiver,tagname,codespace,datecollected,timezone\n"
    text += "a,Ramp,release,A69-1-7,A69-1,2021-05-10 02:00:00,UTC\n"
    text += twice("a,low,1,A69-1-7,A69-1,2021-05-10 01:MM,UTC")
    text += twice("a,low,1,A69-1-7,A69-1,2021-05-10 01:MM,America/Halifax")
    events = read(detections=text)["detections"]
    assert listed(events, "set_aside", "first", "release_location") == [
        ["before_release", "2021-05-10 01:00:00", "Ramp"],
        ["", "2021-05-10 04:00:00", "Ramp"],
    ]
    wrong = read(detections=text.replace("America/Halifax", "local"))
    assert wrong.problems("error", "not a time zone")["row"].tolist() == [5, 6]


def test_the_tagging_sheet(read, tmp_path):
    rows = [
        ["Required", "Required", "A note on each column"],
        TAGGING,
        [7, "A69-1601", 1, "ramp", "2021-05-10 02:00", "", "", "30 days", ""],
        [8, "A69-9002", 2, "ramp", "", "2021-05-10 22:00", "Eastern", 45, "2021-06-01"],
        [8, "A69-9002", 3, "ramp", "", "2021-05-10 22:00", "Eastern", 45, ""],
        ["", "A69-1601", 4, "ramp", "", "2021-01-10 12:00", "Central", "", "2021-02-01"],
        ["", "A69-1601", 4, "ramp", "2021-03-01 12:00", "", "", "long", ""],
    ]
    (tmp_path / "book.xlsx").write_bytes(xlsx(rows))
    reading = read({"detections.time_zone": "Asia/Tokyo"}, tagged_fish=tmp_path / "book.xlsx")
    fish = reading["tagged_fish"].fillna(0)
    assert listed(fish, "animal_id", "transmitter", "released", "tag_life_days") == [
        ["7", "A69-1601-1", "2021-05-10 02:00:00", 30],
        ["8", "A69-9002-2; A69-9002-3", "2021-05-11 02:00:00", 45],
        ["A69-1601-4 2021-01-10", "A69-1601-4", "2021-01-10 18:00:00", 0],
        ["A69-1601-4 2021-03-01", "A69-1601-4", "2021-03-01 12:00:00", 0],
    ]
    assert (fish["caught"][1][:10], set(fish["release_site"])) == ("2021-06-01", {"ramp"})
    assert fish["caught_until"][1] == "2021-06-02 03:59:59"
    assert reading.only("warning")["value"] == "long"
    assert reading.counts("tagged_fish") == (5, 5, 0)


def test_detections_outside_a_fishs_life_are_set_aside_and_counted(read):
    fish = "animal_id,released,caught,tag_life_days\na,2021-05-10 12:00,2021-05-12,\n"
    fish += "b,2021-05-10,,5\nc,2021-05-10 12:00,,\n"
    days = {"a": ["10 11", "12 23", "13 01"], "b": ["15 23", "16 01"], "c": ["20 11", "20 13"]}
    rows = [f"{name},2021-05-{day}:MM,S,A,{name},1" for name in days for day in days[name]]
    settings = {"detections.tag_life_days": 10}
    reading = read(settings, detections=f"{GLATOS}\n{twice(*rows)}", tagged_fish=fish)
    events = reading["detections"].sort_values(["animal_id", "first"])
    assert events["set_aside"].tolist() == [
        *("before_release", "", "after_capture"),
        *("", "past_tag_life") * 2,
    ]
    assert reading.counts("detections") == (14, 6, 8)
    assert reading.problems("warning", "after its fish's capture")["row"].tolist() == [6, 7]
    assert summary(events)[["detections", "events", "set_aside"]].iloc[0].tolist() == [14, 3, 8]


def test_a_tag_tells_the_fish_and_a_receiver_the_array_at_that_time(read):
    text = VUE + twice(
        *(f"2021-{month}-02 00:MM,VR2W-101,A69-1601-5,,+0,+0" for month in ("05", "07")),
        "2021-05-02 00:MM,VR2W-101,A69-1601-9,,+0,+0",
    )
    fish = "animal_id,transmitter,released\nfirst,A69-1601-5,2021-05-01\nsecond,5,2021-07-01\n"
    receivers = "receiver_sn,glatos_array,deployed,recovered,latitude,longitude\n"
    receivers += "101,low,2021-04-01,2021-06-01,46,-84\n101,top,2021-06-01 12:00,,47,-84\n"
    reading = read(detections=text, tagged_fish=fish, receivers=receivers)
    assert listed(reading["detections"], "animal_id", "site", "latitude", "set_aside") == [
        ["A69-1601-9", "low", 46, "other_tag"],
        ["first", "low", 46, ""],
        ["second", "top", 47, ""],
    ]


def test_an_empty_animal_id_takes_the_tag_or_its_fish_on_other_rows(read):
    rows = [
        "a,2021-05-10 01:MM,S,A69,1,1",
        ",2021-05-10 02:MM,T,A69,1,2",
        ",2021-05-10 02:MM,T,A69,2,2",
    ]
    reading = read(detections=f"{GLATOS}\n{twice(*rows)}")
    assert reading["detections"]["animal_id"].tolist() == ["A69-2", "a", "a"]
    assert reading.problems("warning", "names no fish")["row"].tolist() == [4, 5, 6, 7]


def test_two_projects_with_one_code_are_two_fish_and_two_sites(read):
    header = f"{GLATOS},glatos_project_transmitter,glatos_project_receiver\n"
    rows = ["f,2021-05-10 01:MM,low,A69,1,1,AAA,AAA", "f,2021-05-10 03:MM,low,A69,9,7,BBB,BBB"]
    events = read(detections=header + twice(*rows))["detections"]
    assert listed(events, "animal_id", "site") == [["f", "low"], ["f (BBB)", "low (BBB)"]]
    ours = read(detections=header + twice(*rows), tagged_fish="animal_id,transmitter\nf,A69-9\n")
    assert listed(ours["detections"], "animal_id", "site", "set_aside") == [
        ["f", "low", ""],
        ["f (AAA)", "low (AAA)", "other_tag"],
    ]
    renamed = twice(rows[0], rows[1].replace("9,7", "1,1"))
    assert len(read(detections=header + renamed)["detections"]) == 1


def test_a_date_without_its_time_is_reported(read):
    text = f"{GLATOS}\na,2021-05-10,S,A,1,1\na,2021-05-10 00:00:00,S,A,1,2\n"
    assert read(detections=text).only("warning", "without its time of day")["row"] == 2


def test_deployments_that_the_detections_contradict_or_that_were_lost(read):
    receivers = "receiver_sn,glatos_array,deployed,recovered\n1,S,2021-06-01,2021-07-01\n"
    reading = read(
        detections=f"{GLATOS}\n{twice('a,2021-05-10 01:MM,S,A,1,1')}",
        sites="site,downstream\nS,\nT,S\nU,T\n",
        receivers=receivers + "2,T,2021-04-01,\n",
    )
    assert reading.only("warning", "none of its receivers was deployed")["value"] == "S"
    assert reading.only("warning", "counts as lost")["row"] == 3
    assert reading.only("warning", "has no deployment")["value"] == "U"


def test_a_recovery_without_its_time_lasts_the_whole_local_day(read):
    text = "receiver_sn,glatos_array,deployed,recovered\n1,A,2012-05-01 10:00,2012-06-01\n"
    receivers = read({"detections.time_zone": "America/Detroit"}, receivers=text)["receivers"]
    assert receivers["recovered"][0] == "2012-06-02 04:00:00"
