"""The selection model: traps that stand on the best runs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.lake.selection import PRIORS, _Lake
from sealamprey.adults.lake.total import lake_totals
from sealamprey.adults.traps.runs import stream_runs


def lake(seed, best_runs, judging_sd=0):
    """Three years of 14 traps among 60 streams, whose own departures have an SD of 0.9."""
    rng = np.random.default_rng(seed)
    area = rng.lognormal(5, 1.1, 60)
    streams = pd.DataFrame({"lake": "", "stream": np.arange(60).astype(str), "watershed_km2": area})
    streams = streams.assign(producer="primary", region="", discharge_m3s=np.nan)
    runs = 10 * area**0.85 * rng.lognormal(0, 0.9, 60)
    if best_runs:
        trapped = np.argsort(-runs * rng.lognormal(0, judging_sd, 60))[:14]
    else:
        trapped = rng.choice(60, 14, replace=False)
    totals = streams.assign(estimate=runs, catch=np.nan, cv_percent=10.0).iloc[trapped]
    totals = totals.merge(pd.DataFrame({"year": [2000, 2001, 2002]}), how="cross")
    return stream_runs(reported=totals), streams, runs.sum()


def log_errors(best_runs, judging_sd=0):
    """Medians over lakes, with the selection model and without; and the share covered."""
    ours, alike = [], []
    for seed in range(20):
        runs, streams, truth = lake(seed, best_runs, judging_sd)
        totals = lake_totals(runs, streams)
        ours.append(totals.spawners.iloc[-1][["estimate", "lower", "upper"]].astype(float) / truth)
        alike.append(totals.sensitivity["estimate"].iloc[0] / truth)
    ours = np.log(pd.DataFrame(ours))
    covered = (ours["lower"] < 0) & (ours["upper"] > 0)
    return ours["estimate"].median(), np.log(np.median(alike)), covered.mean()


@pytest.mark.slow
def test_traps_on_the_best_runs_lose_most_of_their_bias():
    ours, alike, covered = log_errors(best_runs=True, judging_sd=0.5)
    assert alike > np.log(1.5)
    assert abs(ours) < alike / 2
    assert covered >= 0.85


@pytest.mark.slow
def test_crews_who_know_every_run_leave_a_small_bias():
    """Here ρ is 1, the edge of the prior, so the truth lies near the interval's lower limit."""
    ours, alike, covered = log_errors(best_runs=True)
    assert alike > np.log(1.5)
    assert abs(ours) < np.log(1.15)
    assert covered >= 0.7


@pytest.mark.slow
def test_traps_at_random_lose_little_to_the_allowance():
    ours, alike, covered = log_errors(best_runs=False)
    assert ours == pytest.approx(alike, abs=0.1)
    assert covered >= 0.85


def test_the_bayesian_model_gets_the_same_shortfall():
    runs, streams, _ = lake(1, best_runs=True)
    (records,) = lake_records("recommended", runs, streams)
    ratio = lake_totals(runs, streams).spawners["untrapped_ratio"].iloc[-1]
    assert records.shortfall.factors @ records.shortfall.chances == pytest.approx(ratio)
    assert (records.never_trapped.sum(), ratio < 0.7) == (46, True)


def test_the_formulas_are_those_of_streams_drawn_from_the_model():
    rho, rng, x = 0.7, np.random.default_rng(1), np.array([1.0, -0.5])
    sigma, b, extra = np.exp(PRIORS["log_sigma"][0]), PRIORS["b"][0], np.exp(PRIORS["log_extra"][0])
    u, e = rng.normal(size=(2, 1_000_000, 1))
    trapped = (rho * b / sigma + extra) * x + rho * u + e * np.sqrt(1 - rho**2) > 0
    level = b * x + sigma * u

    two = _Lake(x, np.zeros(2), np.array([True, False]), np.array([0.5]), np.array([0.09]))
    at_prior = np.zeros((1, len(PRIORS)))
    untrapped = np.exp(level[~trapped[:, 1], 1]).mean()
    assert np.exp(two.log_untrapped(at_prior, rho)) == pytest.approx(untrapped, rel=0.01)
    density = np.mean(trapped[:, 0] * stats.norm.pdf(0.5, level[:, 0], 0.3))
    likelihood = np.exp(two.log_posterior(at_prior, rho)) / np.sqrt(2 * np.pi)
    assert likelihood == pytest.approx(density * np.mean(~trapped[:, 1]), rel=0.01)
