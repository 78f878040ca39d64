import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from sealamprey.stats.estimates import lognormal, proportion, summed, vouched
from sealamprey.stats.mixed_model import PRIOR_SPREAD, Effect, MixedModel
from sealamprey.stats.regression import least_squares
from sealamprey.stats.resampling import resampling_counts, summarize


@pytest.mark.parametrize("shared", [True, False])
def test_a_batch_of_weighted_fits_matches_statsmodels(shared):
    rng = np.random.default_rng(1)
    x, z, y = rng.normal(size=(3, 12) if shared else (3, 4, 12))
    weights = rng.uniform(0.1, 2, (4, 12))
    batch = least_squares([1e5 * x, z], y, weights)
    for i in range(4):
        xi, zi, yi = (v if shared else v[i] for v in (x, z, y))
        fit = sm.WLS(yi, np.column_stack([np.ones(12), 1e5 * xi, zi]), weights[i]).fit()
        assert batch.coefficients[i] == pytest.approx(fit.params)
        assert batch.rss[i] == pytest.approx(fit.ssr)
        assert batch.unscaled_covariance[i] == pytest.approx(fit.normalized_cov_params)


def test_a_collinear_replicate_alone_is_lost():
    weights = np.array([[1.0, 1, 1], [2, 1, 0]])
    batch = least_squares([np.array([1.0, 1, 2])], np.array([1.0, 2, 3]), weights)
    assert np.isnan(batch.coefficients).all(axis=1).tolist() == [False, True]


def test_resampling_draws_every_point_alike():
    counts = resampling_counts(5, 20_000, np.random.default_rng(1))
    assert set(counts.sum(axis=1)) == {5}
    assert counts.mean(axis=0) == pytest.approx(np.ones(5), abs=0.03)
    assert counts.var(axis=0) == pytest.approx(np.full(5, 0.8), abs=0.04)


def test_a_summary_says_when_replicates_failed_or_are_wild():
    sound = np.linspace(0, 1, 1001)
    assert summarize(sound) == pytest.approx(
        {"estimate": 0.5, "se": 0.289, "lower": 0.025, "upper": 0.975, "replicates": 1001}
        | {"status": "ok"},
        abs=1e-3,
    )
    assert summarize(np.where(sound < 0.1, np.nan, sound))["status"] == "replicates_failed"
    assert summarize(np.append(sound, 1e6))["status"] == "heavy_tail"


def test_wilsons_interval_matches_statsmodels():
    ours = proportion(3, 40)
    assert (ours["lower"], ours["upper"]) == pytest.approx(
        proportion_confint(3, 40, 0.05, "wilson")
    )


def test_the_interval_of_a_sum_covers():
    rng, sds = np.random.default_rng(1), np.array([0.1, 0.3, 0.5])
    draws = [100, 200, 300] * rng.lognormal(0, sds, (2000, 3))
    cvs = np.sqrt(np.expm1(sds**2))
    sums = [summed([lognormal(x, x * cv) for x, cv in zip(d, cvs, strict=True)]) for d in draws]
    assert np.mean([s["lower"] < 600 < s["upper"] for s in sums]) == pytest.approx(0.95, abs=0.02)


EFFECTS = [Effect("one", 1, 0.5), Effect("x", 0.7, 0.3), Effect("one", 0.5, 0.4, shared=True)]
LOG_SDS = np.log([0.8, 0.2, 0.6])


def dense_covariance(points):
    apart = np.abs(np.subtract.outer(*[points["year"].to_numpy()] * 2))
    same = np.equal.outer(*[points["group"].to_numpy()] * 2)
    return 4 * np.outer(points["x"], points["x"]) + sum(
        sd**2 * e.persistence**apart * np.outer(points[e.on], points[e.on]) * (same | e.shared)
        for e, sd in zip(EFFECTS, np.exp(LOG_SDS), strict=True)
    )


def test_the_mixed_model_matches_a_dense_calculation():
    rng = np.random.default_rng(2)
    points = pd.DataFrame(
        {"group": [*rng.choice(list("abc"), 30), "a", "b", "new"], "one": 1.0, "noise": 0.05}
        | {"year": rng.choice([1990, 1991, 1994, 1995], 33), "x": rng.normal(size=33)}
        | {"value": rng.normal(size=33)}
    )
    model = MixedModel(points[:30], EFFECTS, {"x": 2.0}, points["year"])
    covariance, value = dense_covariance(points), points["value"][:30]
    seen, crossed = covariance[:30, :30] + 0.05 * np.eye(30), covariance[30:, :30]

    objective, gradient = model.objective(LOG_SDS)
    prior = np.sum((LOG_SDS - np.log([0.5, 0.3, 0.4])) ** 2) / PRIOR_SPREAD**2 / 2
    likelihood = stats.multivariate_normal(cov=seen).logpdf(value) + 15 * np.log(2 * np.pi)
    assert objective == pytest.approx(prior - likelihood)
    slopes = [(model.objective(LOG_SDS + step)[0] - objective) / 1e-7 for step in 1e-7 * np.eye(3)]
    assert gradient == pytest.approx(slopes, rel=1e-4)
    assert model.objective(model.log_sds)[1] == pytest.approx(np.zeros(3), abs=1e-3)

    (predicted,) = model.predict(points[30:], [LOG_SDS])
    assert predicted.mean == pytest.approx(crossed @ np.linalg.solve(seen, value))
    assert predicted.loadings @ predicted.loadings.T + np.diag(
        predicted.own_variance
    ) == pytest.approx(covariance[30:, 30:] - crossed @ np.linalg.solve(seen, crossed.T))


def test_no_estimate_outside_its_interval_is_saved_as_ok():
    rows = [
        (5, 1, 9),
        (0, 0, 0),
        (5, np.nan, np.nan),
        (0, 1, 9),
        (np.inf, 1, np.inf),
        (np.nan,) * 3,
    ]
    table = pd.DataFrame(rows, columns=["estimate", "lower", "upper"]).assign(status="ok")
    assert vouched(table)["status"].tolist() == ["ok"] * 3 + ["unsound"] * 3
