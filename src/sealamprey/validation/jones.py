"""Jones and others (2003): the curve, and the model lake in both of its readings."""

from collections.abc import Iterator

import numpy as np

from sealamprey.recruitment.compensation import control
from sealamprey.recruitment.compensation.control_lake import Dynamics
from sealamprey.recruitment.compensation.matching_cut import matching_cuts, sterile_ratio
from sealamprey.recruitment.compensation.yearlings import measurement_variance
from sealamprey.stats.estimates import critical_value
from sealamprey.validation.value import (
    Value,
    monte_carlo_error,
    simulated_mean,
    simulated_sd,
)

TABLE_2_RUNS, CUT_RUNS = 3000, 1000
#: The text's mean CV of the yearlings, and half of its last digit.
MEAN_CV, CV_ROUNDING = 0.22, 0.005


def values() -> Iterator[tuple[str, float | Value]]:
    yield from _curve()
    rng = np.random.default_rng(2003)
    for suffix, lakes in (("", control.PUBLISHED), (" in the inferred lake", control.INFERRED)):
        for stated, lake in zip(control.PUBLISHED.values(), lakes.values(), strict=True):
            for name, value in _table_2(lake, f"variance {stated.variance:g}", rng):
                yield name + suffix, value
        full_variance = next(iter(lakes.values()))
        yield f"sterile ratio that matches lampricide{suffix}", _matching_ratio(full_variance, rng)


def _curve() -> Iterator[tuple[str, float | Value]]:
    lake = Dynamics()
    for stock in (2, 0.5):
        yield f"mean yearlings a female at a stock of {stock}", lake.mean_yearlings_a_female(stock)
    for side, sign in (("lower", -1), ("upper", 1)):
        one_sd_away = lake.yearlings_a_female(2, sign * np.sqrt(lake.variance))
        yield f"{side} end of two thirds of the yearlings a female at a stock of 2", one_sd_away
    variance = measurement_variance(MEAN_CV)
    from_rounding = measurement_variance(MEAN_CV + CV_ROUNDING) - variance
    yield "equation 15 for a CV of 0.22", Value(variance, input_error=from_rounding)
    yield "sterile ratio for a cut of 70%", sterile_ratio(0.7)


def _table_2(lake: Dynamics, case: str, rng: np.random.Generator) -> Iterator[tuple[str, Value]]:
    scenarios = control.Options().controls()[: len(control.TABLE_2)]
    runs = control.simulation({"": lake}, scenarios).run(TABLE_2_RUNS, rng.spawn(1)[0])
    uncontrolled = simulated_mean(runs.values(0))
    # Without variation the lake is tuned to that mean, and so takes on its Monte Carlo error.
    corrections = [
        control.correction(lake, mean)
        for mean in (uncontrolled.ours, uncontrolled.ours + uncontrolled.error)
    ]
    for position, scenario in enumerate(scenarios):
        name, parasites = f"{scenario.option} and {case}", runs.values(position)
        mean = simulated_mean(parasites)
        yield f"Table 2 mean with {name}", mean
        yield f"Table 2 SD with {name}", simulated_sd(parasites)
        yield f"Table 2 reduction with {name}", _reduction(mean, uncontrolled)
        steady, moved = (control.steady_parasites(lake, scenario.control, c) for c in corrections)
        mean = Value(steady, abs(moved - steady))
        yield f"Table 2 mean with {name} removed", mean
        yield f"Table 2 reduction with {name} removed", _reduction(mean, uncontrolled)


def _reduction(mean: Value, uncontrolled: Value) -> Value:
    left = mean.ours / uncontrolled.ours
    return Value(1 - left, np.hypot(mean.error, left * uncontrolled.error) / uncontrolled.ours)


def _matching_ratio(lake: Dynamics, rng: np.random.Generator) -> Value:
    scenarios = [
        scenario
        for scenario in control.Options().controls()
        if scenario.option in (*control.TABLE_2[:2], "cut")
    ]
    runs = control.simulation({"": lake}, scenarios).run(CUT_RUNS, rng.spawn(1)[0])
    table = control.outcomes({"": lake}, runs)
    matched = matching_cuts(table).iloc[0]

    # The interval has only lampricide's error. The mean under the cut adds its own.
    varied = table.dropna(subset="sd").assign(cv=table["sd"] / table["estimate"])
    lampricide_cv = varied.loc[varied["option"] == "lampricide", "cv"].item()
    cuts = varied[varied["option"] == "cut"]
    cut_cv = np.interp(matched["estimate"], cuts["cut"], cuts["cv"])
    se = (sterile_ratio(matched["upper"]) - matched["sterile_ratio"]) / critical_value()
    sd_of_a_run = se * np.sqrt(CUT_RUNS) * np.hypot(1, cut_cv / lampricide_cv)
    return Value(matched["sterile_ratio"], monte_carlo_error(sd_of_a_run, CUT_RUNS))
