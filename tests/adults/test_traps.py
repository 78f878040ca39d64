import numpy as np
import pytest
from scipy import stats
from support import row

from sealamprey.adults.traps.mark_recapture import Season, petersen, schaefer
from sealamprey.adults.traps.runs import compare_estimators, stream_runs
from sealamprey.adults.traps.stratified import stratified

CATCHES = "stream,year,week,caught,marked,gear\n"
RECAPTURES = "stream,year,release_week,recovery_week,recaptured\n"
ONE_WEEK = Season(np.array([200]), np.array([50]), np.array([[20]]))


def test_one_week_gives_the_textbook_formulas():
    assert (schaefer(ONE_WEEK).estimate, schaefer(ONE_WEEK).se ** 2) == pytest.approx(
        (500, 500**2 / 20)
    )
    chapman = 51 * 201 / 21 - 1
    assert petersen(ONE_WEEK).estimate == pytest.approx(chapman)
    assert stratified(ONE_WEEK, marked_elsewhere=True).estimate == pytest.approx(chapman)
    assert stratified(ONE_WEEK).estimate == pytest.approx(chapman - 50)


def test_schaefer_on_two_weeks_by_hand():
    season = Season(np.array([100, 60]), np.array([40, 20]), np.array([[10, 5], [0, 10]]))
    cells = [10 * 40 * 100 / (15 * 10), 5 * 40 * 60 / (15 * 15), 10 * 20 * 60 / (10 * 15)]
    (a, b, c), run = cells, schaefer(season)
    assert run.estimate == pytest.approx(400)
    variance = a * (a + b) * a / 4000 + b * (a + b) * (b + c) / 2400 + c * c * (b + c) / 1200
    assert run.se**2 == pytest.approx(variance)


def test_darrochs_estimate_follows_a_change_in_efficiency():
    # 100,000 fish pass in each week, at efficiencies of 0.1 and 0.5.
    recaptured = np.array([[300, 1000], [0, 2500]])
    season = Season(np.array([10_300, 53_500]), np.array([5000, 5000]), recaptured)
    assert stratified(season).estimate == pytest.approx(200_000, rel=0.003)
    assert petersen(season).estimate < 170_000


@pytest.fixture
def tables(read):
    reading = read(
        trap_catches=CATCHES
        + "A,2000,1,150,50,portable\nA,2000,1,50,0,weir\n"
        + "A,2001,1,90,0,portable\nA,2001,1,10,0,weir\n"
        + "A,2002,1,10,5,dam\nB,2000,1,30,0,portable\n"
        + "C,2000,1,40,10,portable\nC,2000,2,25,0,portable\nD,2000,1,10,5,portable\n",
        recaptures=RECAPTURES + "A,2000,1,1,20\nA,2002,1,1,2\nC,2000,1,1,5\nD,2000,1,1,5\n",
    )
    return reading["trap_catches"], reading["recaptures"]


def test_a_season_that_allows_no_estimate_keeps_its_row_and_says_why(tables):
    runs = stream_runs(*tables).set_index(["stream", "year", "method"])
    expected = {
        ("A", 2000, "schaefer"): (500, "ok"),
        ("A", 2001, "recommended"): (np.nan, "no_marks"),
        ("A", 2001, "efficiency"): (100 / 0.4, "ok"),
        ("A", 2002, "petersen"): (np.nan, "few_recaptures"),
        ("A", 2002, "efficiency"): (10 / 0.4, "other_gear"),
        ("B", 2000, "efficiency"): (np.nan, "no_efficiency"),
        ("C", 2000, "schaefer"): (80, "weeks_without_recaptures"),
        ("D", 2000, "recommended"): (5, "ok"),
    }
    for keys, values in expected.items():
        assert tuple(runs.loc[keys, ["estimate", "status"]]) == pytest.approx(values, nan_ok=True)
    # One measured year leaves the SD to its guess, for that year's error and for the new one's.
    upper = 250 * np.exp(stats.t.ppf(0.975, 3) * 0.45 * np.sqrt(2))
    assert runs.loc[("A", 2001, "efficiency"), "upper"] == pytest.approx(upper)


def test_weekly_catches_count_without_a_table_of_recaptures(tables, read):
    history = read(stream_estimates="stream,year,catch,estimate\nB,1999,10,50\n")
    runs = stream_runs(tables[0], None, history["stream_estimates"])
    assert row(runs, stream="B", method="efficiency")["estimate"] == 150


def test_only_the_recommended_estimate_depends_on_where_fish_were_marked(tables):
    trap, elsewhere = (stream_runs(*tables, marked_at=at) for at in ("trap", "elsewhere"))
    added = (elsewhere["estimate"] - trap["estimate"]).dropna()
    own = trap["marked"].astype(float) * (trap["method"] == "recommended")
    assert added.tolist() == pytest.approx(own[added.index].tolist())


def test_the_comparison_shows_the_marks_counted_again(tables):
    season = row(compare_estimators(stream_runs(*tables), *tables), stream="A")
    assert season["petersen"] == pytest.approx(1 + season["marked_share"])
