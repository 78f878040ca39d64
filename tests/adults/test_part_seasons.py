"""Seasons that are under way, or were cut short."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import public, row

from benchmarks.part_seasons import SHARES, against_the_whole, simulated, stopped
from sealamprey import api
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.forecast import index_under_way
from sealamprey.adults.traps.progress import run_progress
from sealamprey.adults.traps.runs import stream_runs, with_other_methods
from sealamprey.adults.traps.season.records import trap_seasons
from sealamprey.adults.traps.weekly import weekly_results
from sealamprey.synthetic.trapping import Trapping, as_tables, trapped

RUNS, LAKES = {"A": 4000, "B": 2000}, {"": {"streams": ["A", "B"], "target": 5500}}


def seasons(stops=None, years=range(2021, 2027), marked_share=0.3):
    """Twelve weeks from week 15, but for the (stream, year) that stop sooner."""
    rng, trapping = np.random.default_rng(2), Trapping(weeks=12, marked_share=marked_share)
    for year in years:
        for stream, run in RUNS.items():
            season = trapped(run, -0.7, trapping, rng)
            season = replace(season, stream=stream, year=year, weeks=season.weeks + 14)
            if weeks := (stops or {}).get((stream, year), 12):
                yield stopped(season, weeks)


def runs_of(stops, **settings):
    return stream_runs(*as_tables(list(seasons(stops))), **settings)


def best(runs, stream, year):
    return row(runs, stream=stream, year=year, method="recommended")


@pytest.mark.parametrize("weeks", [2, 5, 7])
def test_a_season_under_way_is_projected_and_no_lake_is_judged_on_it(weeks):
    weekly = weekly_results(*as_tables(list(seasons({("A", 2026): weeks, ("B", 2026): weeks}))))
    runs = with_other_methods(weekly, None)
    assert set(runs.loc[runs["under_way"], "year"]) == {2026}
    index = adult_index(runs, lakes=LAKES)
    assert index.index["year"].max() == index.changes["year"].max() == 2025
    progress = run_progress(runs, weekly.curves)
    (total,) = index_under_way(runs, progress, index.contributions).itertuples()
    assert total.estimate == pytest.approx(progress["estimate"].sum())
    assert total.upper > progress["upper"].max()
    assert total.lower < 6000 < total.upper
    assert total.estimate == pytest.approx(6000, rel=0.3)
    for own in run_progress(runs, weekly.curves).itertuples():
        assert (own.week, own.use) == (14 + weeks, "with_care")
        assert own.run_so_far < own.lower < RUNS[own.stream] < own.upper


def test_an_index_stream_that_has_not_reported_yet_is_predicted():
    weekly = weekly_results(*as_tables(list(seasons({("A", 2026): 6, ("B", 2026): 0}))))
    runs = with_other_methods(weekly, None)
    parts = adult_index(runs, lakes=LAKES).contributions
    (total,) = index_under_way(runs, run_progress(runs, weekly.curves), parts).itertuples()
    assert total.predicted == "B"
    assert total.estimate == pytest.approx(6000, rel=0.25)


@pytest.mark.parametrize("year", [2023, 2026])
def test_one_trap_that_stops_early_is_projected_and_its_year_is_whole(year):
    runs = runs_of({("A", year): 7})
    assert not runs["under_way"].any()
    ours = best(runs, "A", year)
    assert (ours["status"], ours["use"], ours["cut_short"]) == ("run_projected", "yes", "end")
    assert ours["estimate"] == pytest.approx(4000, rel=0.2)
    assert ours["estimate"] * (1 - ours["projected_share"]) < 3500
    assert "run_cut_short" in row(runs, stream="A", year=year, method="petersen")["reasons"]
    assert (runs["projected_share"] > 0).groupby([runs["stream"], runs["year"]]).any().sum() == 1


def test_a_trap_that_goes_in_late_is_projected_too():
    catches, recaptures = as_tables(list(seasons()))
    missed = "stream == 'A' and year == 2023 and {} < 20"
    catches = catches[~catches.eval(missed.format("week"))]
    ours = best(
        stream_runs(catches, recaptures[~recaptures.eval(missed.format("release_week"))]), "A", 2023
    )
    assert ours["cut_short"] == "start"
    assert ours["lower"] < 4000 < ours["upper"]


@pytest.mark.parametrize(("weeks", "said"), [(5, None), (7, None), (2, True)])
def test_weeks_to_come_that_are_typed_as_zeros_were_not_fished(weeks, said):
    stops = {("A", 2026): weeks, ("B", 2026): weeks}
    catches, recaptures = as_tables(list(seasons(stops)))
    ahead = as_tables(list(seasons()))[0].query("year == 2026 and week > 14 + @weeks")
    padded = pd.concat([catches, ahead.assign(caught=0, marked=0)])
    clean, found = (stream_runs(own, recaptures, under_way=said) for own in (catches, padded))
    assert found["under_way"].any()
    pd.testing.assert_frame_equal(found.drop(columns="note"), clean.drop(columns="note"))


def test_traps_that_are_always_pulled_early_have_finished_their_year():
    runs = runs_of({(stream, year): 7 for stream in RUNS for year in range(2021, 2027)})
    assert not runs["under_way"].any()
    assert best(runs, "A", 2026)["status"] == "run_cut_short"


def test_a_run_that_collapses_is_not_held_to_the_usual():
    failed = trapped(300, -0.7, Trapping(weeks=12), np.random.default_rng(1))
    failed = replace(stopped(failed, 7), stream="A", year=2026, weeks=np.arange(15, 22))
    ours = best(stream_runs(*as_tables([*seasons(years=range(2018, 2026)), failed])), "A", 2026)
    assert ours["lower"] < 300 < ours["upper"]
    assert ours["estimate"] < 600


def test_the_user_can_say_either():
    both = {("A", 2026): 5, ("B", 2026): 5}
    over = runs_of(both, under_way=False)
    assert adult_index(over, lakes=LAKES).index["year"].max() == 2026
    assert best(over, "A", 2026)["status"] == "mostly_projected"
    assert best(over, "A", 2026)["estimate"] == pytest.approx(4000, rel=0.25)
    assert not runs_of({})["under_way"].any()
    going_on = runs_of({}, under_way=True)
    assert adult_index(going_on, lakes=LAKES).index["year"].max() == 2025
    assert best(going_on, "A", 2026)["projected_share"] < 0.03


def test_a_stream_without_other_years_borrows_its_lakes_timing():
    ours = best(runs_of({("B", y): 0 for y in range(2021, 2026)} | {("B", 2026): 6}), "B", 2026)
    assert "borrowed_timing" in ours["reasons"]
    assert ours["use"] == "with_care"
    assert ours["lower"] < 2000 < ours["upper"]


def test_with_only_totals_of_earlier_years_the_season_is_under_way_but_not_projected():
    this_year = seasons({("A", 2026): 5, ("B", 2026): 5}, years=[2026])
    reported = pd.DataFrame(
        {"lake": "", "stream": list(RUNS), "year": 2025, "catch": 500, "cv_percent": 10.0}
    ).assign(estimate=RUNS.values())
    weekly = weekly_results(*as_tables(list(this_year)), reported)
    runs = with_other_methods(weekly, reported)
    progress, index = run_progress(runs, weekly.curves), adult_index(runs, lakes=LAKES)
    assert progress["status"].tolist() == ["no_usual_timing"] * 2
    assert progress["estimate"].isna().all()
    assert (progress["run_so_far"] > 300).all()
    assert index.index["year"].max() == 2025
    assert index_under_way(runs, progress, index.contributions).empty


@pytest.mark.parametrize("weeks", [-14, -9, -5, 6, "as one total"])
def test_a_whole_season_that_is_typed_otherwise_is_not_projected(weeks):
    every = list(seasons())
    odd = every[4]
    if weeks == "as one total":
        one = [np.array([counts.sum()]) for counts in vars(odd.counts).values()]
        counts = type(odd.counts)(one[0], one[1], one[2][None])
        odd = replace(stopped(odd, 1), counts=counts, weeks=np.array([20]))
    else:
        odd = replace(odd, weeks=odd.weeks + weeks)
    runs = stream_runs(*as_tables([*every[:4], odd, *every[5:]]))
    assert not (runs["projected_share"] > 0).any()


@pytest.mark.slow
def test_simulated_seasons_stopped_halfway_are_unbiased_and_temperature_helps():
    warm = simulated(np.random.default_rng(5), streams=4)
    cold = [replace(season, conditions=0 * season.conditions) for season in warm]
    with_it, without = (pd.DataFrame(against_the_whole(s, 0.5, "fish")) for s in (warm, cold))
    assert without["unprojected"].mean() < -0.5
    for found in (with_it, without):
        assert abs(found["error"].mean()) < 0.1
        assert found["covered"].mean() >= 0.9
    assert with_it["error"].std() < without["error"].std()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("share", SHARES.values())
def test_real_seasons_that_are_stopped(share):
    folder = public("unfished_weeks")
    tables = api.read_tables(**{n: folder / f"{n}.csv" for n in ("trap_catches", "recaptures")})
    real = trap_seasons(tables["trap_catches"], tables["recaptures"])
    found = pd.DataFrame(against_the_whole(real, share, "weeks"))
    assert abs(found["error"].mean()) < 0.15
    assert found["covered"].mean() >= 0.85
