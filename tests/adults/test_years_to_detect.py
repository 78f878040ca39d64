"""Young (2005), chapter 3: the years needed to detect a change."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.power import TTestIndPower

from sealamprey.adults.design.years_to_detect import Detection, power, years_needed, years_to_detect

#: Logs with an SD of 1, and no trend.
SCATTER = stats.zscore([0, 2, -1, 1, -2, 0, 1, -1, 2, -2], ddof=1)


def needed(logs, status="ok", decline=0.3):
    years = pd.DataFrame({"lake": "", "year": range(len(logs)), "estimate": 1e4 * np.exp(logs)})
    table = years.assign(status=status, method="recommended")
    other = table.assign(method="commission", estimate=1.0)
    return years_to_detect({"index": pd.concat([table, other])}, Detection([decline])).iloc[0]


def test_the_power_is_that_of_a_t_test_on_simulated_years():
    rng = np.random.default_rng(1)
    before, after = rng.normal(0, 0.2, (4, 20_000)), rng.normal(np.log(0.7), 0.2, (6, 20_000))
    found = stats.ttest_ind(before, after, alternative="greater").pvalue < 0.05
    assert power(0.2, 0.3, 4, 6) == pytest.approx(found.mean(), abs=0.008)
    each_side = TTestIndPower().solve_power(-np.log(0.7) / 0.3, None, 0.05, 0.8, 1, "larger")
    assert years_needed(0.3, 0.3, 0.8, None) == np.ceil(each_side)
    assert years_needed(1e-4, 0.9, 0.8, 4) == 1


def test_the_years_follow_from_the_last_ten_measured_years():
    logs = [5, *(0.1 * SCATTER), 3]
    found = needed(logs, ["ok"] * 11 + ["filled"])
    sds = 0.1 * np.sqrt([1, *(9 / stats.chi2.ppf([0.975, 0.025], 9))])
    for column, sd in zip(["estimate", "lower", "upper"], sds, strict=True):
        chances = [
            TTestIndPower().power(-np.log(0.7) / sd, 4, 0.05, after / 4, alternative="larger")
            for after in range(1, 11)
        ]
        assert found[column] == 1 + np.argmax(np.array(chances) >= 0.8)
    assert found["years_used"] == 10
    assert (found["status"], found["cv"]) == ("ok", pytest.approx(0.1, rel=0.01))


@pytest.mark.parametrize(
    ("logs", "given", "status"),
    [
        (0.3 * SCATTER, "ok", "not_detectable"),
        (0.18 * SCATTER, "ok", "no_upper_limit"),
        (0.1 * SCATTER[:4], "ok", "few_years"),
        (0 * SCATTER, "ok", "no_contrast"),
        (0.1 * np.sort(SCATTER), "ok", "years_alike"),
        (0.1 * SCATTER, ["weeks_filled"] + ["ok"] * 9, "weeks_filled"),
    ],
)
def test_a_series_that_cannot_say_tells_why(logs, given, status):
    assert needed(logs, given)["status"] == status
