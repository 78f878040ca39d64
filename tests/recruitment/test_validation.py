"""The comparison with the papers is fair: a tolerance is rounding and Monte Carlo error alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import CHECKOUT

from sealamprey.recruitment.ricker import harvest
from sealamprey.validation import young
from sealamprey.validation.comparison import compared, summary
from sealamprey.validation.value import Value, simulated_mean, simulated_sd

PUBLISHED = pd.read_csv(CHECKOUT / "resources/published_values.csv")


def test_a_stored_tolerance_is_half_of_a_last_digit():
    rows = PUBLISHED[~PUBLISHED["source"].str.startswith(("Holbrook", "Johnson"))]
    rows = rows[rows["tolerance"] > 0]
    digit = 2 * rows["tolerance"]
    for whole in (np.log10(digit), rows["published"] / digit):
        assert whole.to_numpy() == pytest.approx(whole.round().to_numpy(), abs=1e-6)


def test_a_tolerance_of_johnson_and_others_is_their_printed_range():
    rows = PUBLISHED[PUBLISHED["source"].str.startswith("Johnson")]
    ends = rows["note"].str.extract(r"range of (\d+) to (\d+)").astype(float)
    assert (rows["published"] - rows["tolerance"]).tolist() == ends[0].tolist()
    assert (rows["published"] + rows["tolerance"]).tolist() == ends[1].tolist()


def test_errors_widen_only_the_rows_that_have_them():
    kinds = ["printed", "recomputed", "recomputed", "printed", "printed", "printed"]
    rows = pd.DataFrame({"source": "", "quantity": "", "kind": kinds, "note": ""})
    rounded, bounds = Value(11, input_error=1), [Value(ours, above=True) for ours in (20, 9)]
    ours = [rounded, rounded, Value(11, error=1), *bounds, np.nan]
    table = compared(rows.assign(published=10, tolerance=0.5), ours)
    assert table["agrees"].tolist() == [True, False, True, True, False, False]
    assert table["tolerance"].tolist() == [1.5, 0.5, 1.5, 0.5, 0.5, 0.5]


def test_a_check_that_could_hardly_fail_does_not_pass_and_a_tuned_one_does_not_count():
    rows = pd.DataFrame({"kind": ["printed", "printed", "tuned"], "published": 100, "tolerance": 0})
    ours = [Value(150, error=120), Value(120, error=120), 100]
    table = compared(rows.assign(source="", quantity="", note=""), ours)
    assert table["agrees"].tolist() == [False, True, True]
    assert "1 of 2 printed values agree" in summary(table)
    assert set(PUBLISHED.loc[PUBLISHED["quantity"].str.contains("inferred"), "kind"]) == {"tuned"}


@pytest.mark.parametrize("statistic", [simulated_mean, simulated_sd])
def test_monte_carlo_error_is_three_standard_errors_of_a_difference(statistic):
    rng = np.random.default_rng(1)
    ours, theirs = ([statistic(rng.gamma(3, size=n)) for _ in range(400)] for n in (2000, 1000))
    differences = [one.ours - other.ours for one, other in zip(ours, theirs, strict=True)]
    assert np.mean([one.error for one in ours]) == pytest.approx(3 * np.std(differences), rel=0.1)


def test_young_table_2_6_agrees_but_for_its_misprinted_rate():
    rows, ours = PUBLISHED[PUBLISHED["quantity"].str.startswith("Table 2.6")], dict(young.values())
    table = compared(rows, [ours[name] for name in rows["quantity"]]).query("kind == 'printed'")
    assert len(table) == 12
    assert table["agrees"].tolist() == (~table["quantity"].str.endswith("u_msy")).tolist()


def test_young_equation_6_has_no_bias_correction():
    """From 200,000 spawners, 47% female, half removed: the curve is the median of the recruits."""
    scenarios = harvest.Scenarios(rates=[0.5], weight_trends_g=[0])
    runs = harvest.project(young._printed_fit("C"), scenarios, 20_000, np.random.default_rng(1))
    recruits = runs[:, 0, scenarios.lag]
    assert np.median(recruits) == pytest.approx(47_000 * np.exp(1.656 - 0.370), rel=0.02)
    assert np.log(recruits).std() == pytest.approx(0.789, rel=0.02)


def test_a_bias_correction_would_centre_young_table_2_7_but_not_reproduce_it(monkeypatch):
    """The inference in the rows' notes and in docs/validation.md."""
    rows, as_printed = PUBLISHED[PUBLISHED["quantity"].str.match("Table 2.7")], young._printed_fit

    def corrected(name):
        fit = as_printed(name)
        log_alpha, *rest = fit.coefficients
        return replace(fit, coefficients=np.array([log_alpha - fit.sigma**2 / 2, *rest]))

    for fit, gap, agreeing in ((as_printed, -0.14, 10), (corrected, 0.02, 22)):
        monkeypatch.setattr(young, "_printed_fit", fit)
        ours = dict(young.values())
        table = compared(rows, [ours[name] for name in rows["quantity"]])
        assert (table["ours"] - table["published"]).mean() == pytest.approx(gap, abs=0.01)
        assert table["agrees"].sum() == pytest.approx(agreeing, abs=3)
