"""Past plans against simulated surveys, where the truth about forecast and treatment is known."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.review import plan_outcomes, plan_review

PLOTS = pd.DataFrame({"plot": list("ABCDEFGH"), "area_ha": 10.0})
#: Larvae a hectare, which gives one to a sample.
DENSITY = 10_000 / 2.44


def reviewed(rng, *, error, kill, recorded, period="post", surveyed=2021):
    """The plan for 2021 takes the first four plots, and its forecast is `error` times the truth."""
    samples = PLOTS.loc[PLOTS.index.repeat(60)]
    catch = rng.poisson(np.where((samples.index < 4) & (period == "post"), 1 - kill, 1))
    catches = samples.assign(year=surveyed, period=period, adaptive=False, for_plan=True)
    catches = catches.assign(larvae=catch, adjusted_catch=catch * 1.0).reset_index(drop=True)
    treated = PLOTS[["plot"]].head(4).assign(year=2021, times=1.0, inferred=False)
    history = History(PLOTS, catches, treated if recorded else None)
    plan = PLOTS.assign(year=2021, forecast=error * DENSITY, planned=PLOTS.index < 4)
    return plan_review(plan, None, history)


@pytest.mark.parametrize(
    ("world", "verdict"),
    [
        ({"error": 1, "kill": 0.51, "recorded": True}, "treatment_worked"),
        ({"error": 1, "kill": 0.9, "recorded": True}, "treatment_worked"),
        ({"error": 1, "kill": 0, "recorded": True}, "treatment_fell_short"),
        ({"error": 3, "kill": 0.51, "recorded": True}, "forecast_too_high"),
        ({"error": 0.4, "kill": 0.51, "recorded": True}, "forecast_too_low"),
        ({"error": 1, "kill": 0.51, "recorded": False}, "cannot_tell"),
        ({"error": 2, "kill": 0, "recorded": False}, "cannot_tell"),
        ({"error": 20, "kill": 0, "recorded": False}, "forecast_too_high"),
        ({"error": 2, "kill": 0.51, "recorded": False, "period": "pre"}, "forecast_too_high"),
        ({"error": 1, "kill": 0.51, "recorded": False, "period": "pre"}, "as_forecast"),
    ],
)
def test_a_poor_forecast_is_told_from_a_treatment_where_records_allow(world, verdict):
    rng = np.random.default_rng(1)
    found = Counter(plan_outcomes(reviewed(rng, **world), 0.51)["verdict"][0] for _ in range(5))
    assert found[verdict] >= 4, found


def test_treated_is_empty_where_it_is_not_recorded():
    rng = np.random.default_rng(1)
    known, unknown = (reviewed(rng, error=1, kill=0.5, recorded=own) for own in (True, False))
    assert list(known["treated"]) == list(known["planned"])
    assert list(known["expected"] / known["forecast"]) == pytest.approx([0.49] * 4 + [1] * 4)
    assert unknown[["treated", "expected"]].isna().all(axis=None)


def test_a_year_without_a_survey_waits_for_the_next_whose_treatments_are_not_known():
    review = reviewed(np.random.default_rng(1), error=1, kill=0, recorded=True, surveyed=2022)
    assert (set(review["year"]), set(review["survey_year"])) == ({2021}, {2022})
    assert review["treated"].sum() == 4
    assert review["expected"].isna().all()
