"""A study's tables up to an earlier year."""

PLOTS = "year,plot,area_ha\n2020,A,5\n2021,A,6\n2021,B,7\n"


def test_a_plot_keeps_its_row_of_the_last_year_kept(read):
    plots = read({"through": {"plots": 2020}}, plots=PLOTS)["plots"]
    assert plots[["plot", "area_ha", "year"]].to_numpy().tolist() == [["A", 5, 2020]]


def test_the_only_list_of_plots_stays(read):
    assert len(read({"through": {"plots": 2019}}, plots="year,plot,area_ha\n2021,B,7\n")["plots"])


def test_a_season_across_new_year_is_kept_or_dropped_whole(read):
    catches = "stream,date,caught\nA,2019-12-20,1\nA,2020-01-10,2\nA,2020-12-20,4\nA,2021-01-10,8\n"
    settings = {"through": {"trap_catches": 2020}, "stream_runs.season_start_month": 10}
    assert read(settings, trap_catches=catches)["trap_catches"]["caught"].sum() == 3


def test_years_are_dropped_by_each_subjects_own_surveys(read):
    tables = {
        "stream_estimates": "stream,year,estimate\nA,2010,5\nA,2012,5\nA,2015,5\n",
        "stream_treatments": "stream,year,area_ha\nA,2011,1\nA,2014,1\nA,2016,1\n",
        "trout_surveys": "year,cpe\n2020,1\n2021,1\n",
    }
    found = read({"through": dict.fromkeys(tables, -1)}, **tables)
    assert [list(found[name]["year"]) for name in tables] == [[2010, 2012], [2011], [2020]]


def test_later_detections_are_dropped(read):
    header = "animal_id,detection_timestamp_utc,glatos_array,transmitter_codespace,"
    rows = "".join(f"1,{year}-06-01 10:0{m}:00,A,X,1,9\n" for year in (2020, 2021) for m in (0, 1))
    text = f"{header}transmitter_id,receiver_sn\n{rows}"
    events = read({"through": {"detections": 2020}}, detections=text)["detections"]
    assert events["detections"].sum() == 2
