"""Is the change real, which streams made it, and what will next year bring?"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import adult_index_files

from benchmarks.committee import judged_lake, lake
from sealamprey import api
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.chances import chances
from sealamprey.adults.index.change import with_treatments
from sealamprey.adults.index.forecast import forecast_test, hindcasts, index_forecast
from sealamprey.adults.index.series import with_targets
from sealamprey.adults.traps import completed_runs
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.runs import stream_runs


def series(values, log_sd=0.1):
    estimate = pd.Series(values, dtype=float)
    limits = {"lower": estimate / np.exp(1.96 * log_sd), "upper": estimate * np.exp(1.96 * log_sd)}
    return pd.DataFrame({"year": 2000 + estimate.index, "estimate": estimate, **limits})


def test_the_chances_are_those_of_a_direct_calculation():
    values = [1300, 900, 1100, 1000, 800]
    found = chances(series(values), 1000)
    truths = np.array(values[-3:]) * np.random.default_rng(1).lognormal(0, 0.1, (200_000, 3))
    assert found["chance_met"] == pytest.approx((truths.mean(axis=1) <= 1000).mean(), abs=0.01)
    one_sided = stats.linregress(range(5), values, alternative="greater").pvalue
    assert found["chance_falling"] == pytest.approx(one_sided)
    limits = 0.8 * np.exp(1.96 * 0.1 * np.sqrt(2) * np.array([-1, 1])) - 1
    assert [found["change_lower"], found["change_upper"]] == pytest.approx(limits, abs=0.01)


def test_an_error_that_two_years_share_leaves_their_change_surer_and_their_mean_less_sure():
    years = series([1000, 1000, 1000])
    shared = pd.DataFrame(0.9, years["year"], years["year"])
    apart, alike = chances(years, 1100), chances(years, 1100, shared)
    assert np.log1p(alike["change_upper"]) == pytest.approx(1.96 * 0.1 * np.sqrt(0.2), rel=0.05)
    assert 0.5 < alike["chance_met"] < apart["chance_met"]


def test_years_on_a_line_by_luck_are_no_surer_than_their_errors():
    values = [1020, 1010, 1000, 990, 980]
    assert chances(series(values), np.nan)["chance_falling"] < 0.65
    assert chances(series(values, 0.001), np.nan)["chance_falling"] > 0.99
    assert chances(series([5] * 5, 0), 5)["chance_falling"] == 0.5


def test_what_cannot_be_known_is_left_empty():
    assert np.isnan(list(chances(series([1000]), 900).values())).all()
    found = chances(series([1000, 900, 800], np.nan), 900)
    assert found["change"] == pytest.approx(-1 / 9)
    assert np.isnan([found["change_lower"], found["chance_met"]]).all()


@pytest.mark.slow
def test_the_chances_are_calibrated_in_simulated_lakes():
    rows = pd.concat(map(judged_lake, range(1000, 1030)))
    assert rows["true_change"].between(rows["change_lower"], rows["change_upper"]).mean() >= 0.85
    for event in ("met", "falling"):
        said = rows[f"chance_{event}"]
        assert ((said - rows[event]) ** 2).mean() < 0.2  # A coin scores 0.25.
        assert abs((said - rows[event]).mean()) < 0.15


@pytest.fixture(scope="module")
def index():
    totals = lake(np.random.default_rng(3), 0)
    return adult_index(stream_runs(reported=totals), lakes={"": {"streams": list("01234")}})


def test_the_streams_parts_add_up_to_the_change(index):
    ours = index.index.query("method == 'recommended'").set_index("year")["estimate"]
    parts = index.changes.groupby("year")["estimate"].sum()
    assert parts.to_dict() == pytest.approx(ours.diff().dropna().to_dict())
    runs = index.contributions.query("method == 'recommended' and stream == '0'")
    measured = runs["measured"] & runs["measured"].shift(fill_value=False)
    own = index.changes.query("stream == '0'")
    assert own["filled"].tolist() == (~measured[1:]).tolist()
    assert own["estimate"][~own["filled"]].tolist() == pytest.approx(
        runs["estimate"].diff()[measured].tolist()
    )


def test_a_stream_that_was_never_measured_has_one_error_in_all_its_years(index):
    runs = index.contributions.query("method == 'recommended' and stream == '4'")
    apart = np.hypot(runs["se"], runs["se"].shift())[1:].to_numpy()
    assert (index.changes.query("stream == '4'")["se"] < 0.85 * apart).all()
    assert index.correlations[""].loc[1970, 1971] > 0.05


def test_a_treatment_is_told_of_in_the_next_year_and_only_within_the_records(index):
    records = pd.DataFrame({"lake": "", "stream": ["1", "2"], "year": [1963, 1965]})
    treated = with_treatments(index.changes, records).query("stream == '1'").set_index("year")
    assert treated["treated"].dropna().to_dict() == {1964: True, 1965: False, 1966: False}


def test_a_forecast_sees_no_later_year():
    values = np.random.default_rng(1).lognormal(8, 0.3, 12)
    whole, early = (hindcasts(series(own), "recommended") for own in (values, values[:7]))
    assert whole.drop(columns="found")[:7].equals(early.drop(columns="found"))
    mean = hindcasts(series(values), "three_year_mean").iloc[-1]
    assert (mean["year"], mean["estimate"]) == (2012, pytest.approx(values[-3:].mean()))


def test_the_forecast_is_of_the_year_after_the_last(index):
    table = with_targets(index)
    for target, chance in ((100, 0), (1e6, 1)):
        forecast = index_forecast(table.assign(target=target))
        assert forecast[["year", "chance_met"]].to_numpy().tolist() == [[1972, chance]] * 2


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_on_the_real_lakes_the_forecast_beats_the_three_year_mean():
    files = adult_index_files()
    runs = stream_runs(reported=api.read_tables(stream_estimates=files)["stream_estimates"])
    tested = forecast_test(adult_index(runs).index).set_index(["method", "lake"])
    ours, theirs = tested.loc["recommended"], tested.loc["three_year_mean"]
    assert len(ours) == 3
    assert (ours["estimate"] <= theirs["estimate"]).all()
    assert (ours["covered"] >= 0.9).all()


def test_pooling_a_years_small_fills_leaves_its_sum_as_it_was(monkeypatch):
    totals = lake(np.random.default_rng(4), 0, streams=40, years=3)
    totals.loc[totals["stream"].astype(int) > 8, ["estimate", "cv_percent"]] = np.nan
    records, wanted = season_records(stream_runs(reported=totals)), totals[["stream", "year"]]
    exact = completed_runs.complete_runs(records, wanted).totals[1961]
    monkeypatch.setattr(completed_runs, "MOST_APART", 5)
    pooled = completed_runs.complete_runs(records, wanted).totals[1961]
    assert pooled != exact
    assert pooled == pytest.approx(exact, rel=0.02)
