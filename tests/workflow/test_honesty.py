"""`yes` is a promise, on thin, lopsided and gappy studies too. `make bench` tries more of them."""

import pandas as pd
import pytest

from benchmarks import awkward, honesty, use
from sealamprey.results.catalog import RESULTS

#: These steps compile for seconds, so each subject has them on the one kind that troubles it most.
SAMPLERS = (
    *("bayesian_published", "bayesian_recommended", "design_trials"),
    *("fit_published", "fit_recommended", "model_forecasts"),
    *("passage", "trap_performance"),
)
SAMPLED = {("lake", "lopsided"), ("river", "thin"), ("counts", "gappy")}


@pytest.mark.slow
@pytest.mark.parametrize("subject", awkward.SUBJECTS)
def test_every_usable_estimate_is_sound_and_seldom_far_from_the_truth(subject, tmp_path):
    compared = []
    for kind in awkward.KINDS:
        (tmp_path / kind).mkdir()
        without = () if (subject, kind) in SAMPLED else SAMPLERS
        built = honesty.build(subject, kind, 1, tmp_path / kind, without=without)
        assert any((t.get("status") == "ok").any() for t in built.results.values() if "status" in t)
        assert not honesty.faults(built)
        compared.append(honesty.against_truth(built))
    for names, rows in pd.concat(compared).query("use == 'yes'").groupby(["result", "method"]):
        assert rows["far"].sum() <= max(0.05 * len(rows), 1), names


@pytest.mark.slow
@pytest.mark.parametrize("subject", use.SUBJECTS)
def test_most_rows_of_ordinary_records_say_yes_and_hold_the_truth(subject):
    rows = use.trial(subject, "ordinary", 1)
    assert rows["yes"].mean() > 0.6
    assert rows.loc[rows["yes"], "covered"].mean() > 0.8  # `make bench` has enough to ask for 95%.


def test_the_checks_can_fail():
    total = {"year": 2000, "period": "post", "method": "recommended", "status": "ok", "use": "yes"}
    results = {
        "river_abundance": pd.DataFrame([total | {"estimate": 2, "lower": 3, "upper": 4}]),
        "larval_catches": pd.DataFrame([{"year": 2000, "period": "post", "larvae": 3}]),
    }
    truth = {"truth_river": pd.DataFrame([{"year": 2000, "larvae": 7}])}
    built = honesty.Built({}, results, truth)
    outside, below = honesty.faults(built)
    assert outside.startswith("river_abundance: 1 outside its interval")
    assert below.startswith("river_abundance: 1 below the animals handled")
    assert honesty.against_truth(built)["far"].tolist() == [True]


def test_every_table_with_an_estimate_has_a_status():
    assert not [
        n for n, r in RESULTS.items() if "estimate" in r.columns and "status" not in r.columns
    ]


def test_a_run_says_which_results_are_not_ok(empty):
    empty.write("releases.csv", "feeding_year,stage,released\n1998,parasitic,555\n")
    empty.write("recoveries.csv", "feeding_year,stage,examined,recovered\n1998,parasitic,900,0\n")
    empty.study("mine", tag_releases="releases.csv", tag_recoveries="recoveries.csv")
    said = empty("run", "results/mine/tables/tag_abundance.csv").said
    status = empty.table("mine", "tag_abundance")["status"].item()
    assert status != "ok"
    assert f"  {status}, in 1 row of 1: No marked or tagged fish came back. Mark " in said
