from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from support import adult_index_files, row

from benchmarks import held_out
from benchmarks.measure import accuracy
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.series import with_targets
from sealamprey.adults.index.status import status
from sealamprey.adults.traps.runs import stream_runs

ERIE = ["4.001", "4.002", "4.003", "4.007", "4.009"]


@pytest.fixture
def erie():
    """Made-up runs that double from stream to stream, in traps that take 40%."""
    rng = np.random.default_rng(1)
    rows = pd.DataFrame({"stream": ERIE}).merge(pd.DataFrame({"year": range(1991, 2003)}), "cross")
    run = np.repeat(500 * 2 ** np.arange(5), 12) * rng.lognormal(0, 0.5, 60)
    catch = (0.4 * run * rng.lognormal(0, 0.1, 60)).round()
    return rows.assign(lake="Erie", estimate=run, catch=catch, cv_percent=rng.uniform(5, 15, 60))


@pytest.fixture(scope="module")
def steady_index():
    rows = pd.DataFrame({"stream": ERIE}).merge(pd.DataFrame({"year": range(1991, 2003)}), "cross")
    return index_of(rows.assign(lake="Erie", estimate=1000.0, catch=400.0, cv_percent=10.0))


def index_of(seasons, **settings):
    return adult_index(stream_runs(reported=seasons), seasons, **settings)


def without(seasons, rows, **values):
    seasons = seasons.copy()
    seasons.loc[rows, ["estimate", "cv_percent", *values]] = [np.nan, np.nan, *values.values()]
    return seasons


def test_the_commissions_fill_and_interval_match_statsmodels(erie):
    seasons = without(erie, [59])
    known = seasons.dropna()
    fit = smf.wls(
        "np.log(estimate) ~ stream + C(year)", known, weights=known["cv_percent"] ** -2
    ).fit()
    fill = np.exp(fit.predict(erie[59:]).item() + fit.scale / 2)
    measured = known[known["year"] == 2002]
    ses = [*measured["estimate"] * measured["cv_percent"] / 100, fill * np.expm1(fit.scale) ** 0.5]

    index = index_of(seasons)

    part = row(index.contributions, stream="4.009", year=2002, method="commission")
    assert (part["estimate"], part["status"]) == (pytest.approx(fill), "filled")
    total = row(index.index, year=2002, method="commission")
    assert total["estimate"] == pytest.approx(measured["estimate"].sum() + fill)
    margin = stats.t.ppf(0.975, 4) * np.linalg.norm(ses) / np.sqrt(5)
    assert total["upper"] - total["estimate"] == pytest.approx(margin)


def test_a_published_contribution_stays_and_a_year_needs_two_measured_streams(erie):
    seasons = without(erie, [0, 11, 23, 35, 47])
    seasons.loc[0, ["index_contribution", "index_cv_percent"]] = [1234, 20]
    index = index_of(seasons)
    kept = row(index.contributions, stream="4.001", year=1991, method="commission")
    assert (kept["estimate"], kept["se"]) == pytest.approx((1234, 246.8))
    assert row(index.index, year=2002, method="commission")["status"] == "few_streams"
    ours, truth = row(index.index, year=2002, method="recommended"), erie["estimate"][11::12].sum()
    assert ours["lower"] < truth < ours["upper"] < 1.5 * truth


@pytest.mark.slow
def test_the_recommended_fill_follows_the_catch_but_not_into_a_failed_trap(erie):
    def fill(catch):
        parts = index_of(without(erie, [59], catch=catch)).contributions
        return row(parts, stream="4.009", year=2002, method="recommended")

    assert fill(8000)["estimate"] == pytest.approx(20_000, rel=0.15)
    assert fill(1000)["estimate"] == pytest.approx(2500, rel=0.15)
    assert not fill(1000)["doubtful_catch"]
    assert fill(1)["lower"] < 8000 < fill(1)["upper"]
    suspect = fill(60)
    assert suspect["upper"] > 8000


def test_an_index_stream_without_any_record_leaves_the_index_unmade(erie):
    index = index_of(erie[erie["stream"] != "4.003"])
    assert set(index.index["status"]) == {"missing_streams"}
    assert "could not be made" in status(index)["sentence"][0]


def test_streams_and_targets_are_settings(erie):
    index = index_of(erie, lakes={"lake erie": {"streams": ["4.001", "4.002"], "target": 900}})
    total = row(with_targets(index), year=1991, method="commission")
    assert (total["estimate"], total["target"]) == (erie["estimate"][[0, 12]].sum(), 900)
    assert status(index)["lake_wide"].isna().all()


def test_a_stream_that_was_never_measured_marks_the_index(erie):
    index = index_of(without(erie, range(12))).index
    assert set(index["status"]) == {"missing_streams", "never_measured"}


def test_a_part_of_the_target_years_gives_no_target(erie):
    assert with_targets(index_of(erie[erie["year"] > 1993]))["target"].isna().all()


def test_weekly_records_count_each_fish_once_with_or_without_a_history(erie):
    new = pd.DataFrame({"lake": "Erie", "stream": ERIE, "year": 2003, "gear": "portable"})
    weekly = (
        new.assign(week=1, caught=1500, marked=1000),
        new.assign(release_week=1, recovery_week=1, recaptured=500),
    )
    for history in (erie, None):
        index = adult_index(stream_runs(*weekly, history), history).index
        assert row(index, year=2003, method="recommended")["estimate"] == pytest.approx(
            5 * 1000 * 1001 / 501
        )


def test_the_status_that_managers_read(erie):
    index = index_of(erie.assign(estimate=100.0 * (erie["year"] - 1990), catch=np.nan))
    latest = row(status(index, "schaefer"), method="commission")
    assert latest[["estimate", "three_year_mean", "target", "trend", "lake_wide"]].tolist() == (
        pytest.approx([6000, 5500, 1500, 500, 6000 * 1.45])
    )
    assert latest["sentence"] == (
        f"Erie: the 2002 index is 6,000 ({latest['lower']:,.0f} to {latest['upper']:,.0f}); "
        "that is 9% above last year; the three-year mean of 5,500 is above the target of 1,500; "
        "over five years it has been rising by 500 a year."
    )


@pytest.mark.slow
def test_the_recommended_fill_halves_the_error_on_real_stream_years():
    records = held_out.read_records(adult_index_files())
    by_lake = records[records["scored"]].groupby("lake").groups.values()
    fills = [held_out.leave_out(records, rows[k::6]) for rows in by_lake for k in range(6)]
    scores = accuracy(pd.concat(fills, ignore_index=True), ["method"])
    assert scores.loc["recommended", "log_rmse"] <= 0.55 * scores.loc["commission", "log_rmse"]
    assert 90 <= scores.loc["recommended", "covers_percent"] <= 98


def test_a_fill_of_the_commissions_below_its_own_catch_says_so(erie):
    index = index_of(without(erie, [59], catch=100_000))
    part = row(index.contributions, stream="4.009", year=2002, method="commission")
    assert part["estimate"] < 100_000
    assert part["status"] == "below_catch"
    assert row(index.index, year=2002, method="commission")["status"] == "below_catch"


@pytest.mark.parametrize(
    ("year", "status_of_it", "part", "expected", "said"),
    [
        (2001, "doubtful_week", 0.3, "doubtful_week", "three-year mean rests on 2001 [doubtful"),
        (1998, "weeks_filled", 0.3, "weeks_filled", "trend rests on 1998 [weeks filled]"),
        (1995, "doubtful_catch", 0.5, "doubtful_catch", "target rests on 1995"),
        (1995, "doubtful_catch", 0.1, "ok", ""),
        (1997, "doubtful_week", 0.3, "ok", ""),
        (1993, "few_streams", np.nan, "years_missing", "target lacks 1993"),
    ],
)
def test_the_status_inherits_from_the_years_of_its_mean_trend_and_target(
    steady_index, year, status_of_it, part, expected, said
):
    table = steady_index.index.copy()
    table.loc[table["year"] == year, ["status", "in_doubt"]] = [status_of_it, part]
    table["estimate"] = table["estimate"].mask(table["status"] == "few_streams")
    latest = row(status(replace(steady_index, index=table)), method="recommended")
    assert (latest["status"], said in latest["sentence"]) == (expected, True)
