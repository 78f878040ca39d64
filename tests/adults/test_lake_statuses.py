"""Thin, lopsided and gappy lakes: which numbers may say `ok`."""

import numpy as np
import pandas as pd
import pytest
from support import row

from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.completed_runs import complete_runs
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.doubts.inheritance import inherited
from sealamprey.synthetic.lake import Lake, simulate_lake


def lake(areas, runs, cv=10.0, years=(2000,)):
    """The first streams have these runs, and traps that take 40% of them."""
    streams = pd.DataFrame({"lake": "", "watershed_km2": areas, "producer": "primary", "name": ""})
    streams = streams.assign(stream=streams.index.astype(str), index=streams.index < len(runs))
    reported = streams[: len(runs)].assign(estimate=np.array(runs, float), cv_percent=cv)
    reported = reported.assign(catch=(0.4 * reported["estimate"]).round(), estimator="schaefer")
    return reported.merge(pd.DataFrame({"year": years}), "cross"), streams


def totals(reported, streams):
    table = lake_spawners(stream_runs(reported=reported), streams)
    return row(table, method="published"), row(table, method="recommended")


def test_a_status_needs_a_material_stake_and_each_such_is_inherited():
    statuses = ["doubtful_week", "weeks_filled", "ok"]
    assert inherited(statuses, [0.01, 0.02, 0.5]) == {"status": "ok", "in_doubt": 0.03}
    assert inherited(statuses, [0.01, 0.2, 0])["status"] == "weeks_filled"
    assert inherited(statuses, [0.05, 0.2, 0])["status"] == "doubtful_week weeks_filled"
    assert inherited(statuses, [0.02, 0.04, 0])["status"] == "weeks_filled"


@pytest.mark.parametrize(
    ("stream", "doubt", "expected"),
    [
        ("0", "doubtful_week", "ok"),
        ("11", "doubtful_week", "doubtful_week"),
        ("11", "no_cv", "assumed_cv"),
    ],
)
def test_a_small_streams_doubt_does_not_mark_the_sum(stream, doubt, expected):
    sizes = np.round(100 * 1.5 ** np.arange(12))
    reported, streams = lake(sizes, sizes)
    runs = stream_runs(reported=reported)
    runs.loc[runs["stream"] == stream, "status"] = doubt
    for table in (lake_spawners(runs, streams), adult_index(runs, None, streams).index):
        ours = row(table, method="recommended")
        assert ours["status"] == expected
        assert ours["in_doubt"] == pytest.approx(sizes[int(stream)] / sizes.sum() / 3)


@pytest.mark.parametrize(
    ("catch", "first_year", "status"),
    [(1, 2000, "doubtful_catch"), (99, 2000, "doubtful_catch"), (101, 2000, "ok"), (1, 2001, "ok")],
)
def test_a_run_from_a_catch_far_below_the_usual_is_in_doubt(catch, first_year, status):
    """The first trap usually takes 400. Two years do not say what is usual."""
    sizes = [1000, 2000, 4000, 8000]
    reported, streams = lake(sizes, sizes, years=range(first_year, 2004))
    gap = (reported["stream"] == "0") & (reported["year"] == 2003)
    reported.loc[gap, ["catch", "estimate", "cv_percent"]] = [catch, np.nan, np.nan]
    runs = stream_runs(reported=reported)
    run = row(runs, method="efficiency")
    assert (run["estimate"], run["status"]) == (pytest.approx(catch / 0.4), status)
    total = row(lake_spawners(runs, streams), method="published", year=2003)
    assert total["in_doubt"] == pytest.approx((status != "ok") / 4 / 3)


@pytest.mark.parametrize(
    ("giant", "status"), [(400_000, "below_catch"), (25_000, "below_measured")]
)
def test_a_regression_that_misses_one_huge_run_says_so(giant, status):
    runs = [500, 1000, 2000, 4000, 8000, giant]
    theirs, ours = totals(*lake([50, 100, 200, 400, 800, 150], runs, cv=[1] * 5 + [10]))
    assert theirs["estimate"] < sum(runs) == ours["estimate"]
    assert (theirs["status"], ours["status"]) == (status, "ok")


def test_traps_alike_in_size_give_no_ok_extrapolation():
    theirs, ours = totals(*lake([100, 104, 108, 112, 20, 900], [1000, 1500, 900, 1400]))
    assert (theirs["status"], ours["status"]) == ("imprecise", "ok")
    # By luck these lie on a steep line, so the regression is sure of a wild total.
    theirs, ours = totals(*lake([100, 104, 108, 112, 20, 900], [1000, 1125, 1260, 1405]))
    assert theirs["upper"] < 2 * theirs["lower"]
    assert theirs["estimate"] > 20 * ours["estimate"]
    assert (theirs["status"], ours["status"]) == ("methods_disagree", "ok")


def test_a_run_below_its_catch_marks_the_published_sums_and_is_not_in_the_recommended():
    sizes = [1000, 2000, 4000, 8000]
    reported, streams = lake(sizes, sizes, years=range(2000, 2006))
    slip = (reported["stream"] == "3") & (reported["year"] == 2005)
    reported.loc[slip, "estimate"] = 800  # A zero is missing.
    runs = stream_runs(reported=reported)
    assert runs.loc[runs["use"] == "no", "status"].tolist() == ["below_catch"] * 2
    for table in (lake_spawners(runs, streams), adult_index(runs, None, streams).index):
        latest = table[table["year"] == 2005].set_index("method")
        ours, theirs = latest.loc["recommended"], latest.drop("recommended").iloc[0]
        assert (theirs["status"], theirs["use"]) == ("below_catch", "no")
        assert (ours["status"], ours["use"]) == ("run_set_aside", "with_care")
        assert ours["estimate"] == pytest.approx(sum(sizes), rel=0.1)


def test_a_run_that_did_not_converge_is_predicted_from_its_catch():
    sizes = [1000, 2000, 4000, 8000]
    reported, streams = lake(sizes, sizes, years=range(2000, 2006))
    runs = stream_runs(reported=reported)
    wild = (runs["stream"] == "3") & (runs["year"] == 2005) & (runs["method"] == "recommended")
    runs.loc[wild, ["estimate", "lower", "upper", "status"]] = [8e5, 7e5, 9e5, "not_converged"]
    for table in (lake_spawners(runs, streams), adult_index(runs, None, streams).index):
        ours = row(table, method="recommended", year=2005)
        assert (ours["estimate"], ours["use"]) == (pytest.approx(sum(sizes), rel=0.1), "yes")


def test_an_assumed_cv_does_not_hide_that_the_methods_disagree():
    """Small streams with a steep line, and one vast watershed without a trap."""
    areas, runs = [10, 20, 40, 80, 160, 320, 3000], [20, 90, 400, 1800, 8000, 34000]
    reported, streams = lake(areas, runs, cv=np.nan, years=range(2000, 2004))
    reported.loc[reported["year"] < 2003, "estimate"] = 5000
    reported["catch"] = 10
    theirs = row(
        lake_spawners(stream_runs(reported=reported), streams), method="published", year=2003
    )
    assert (theirs["reasons"], theirs["use"]) == ("methods_disagree assumed_cv", "no")


def test_no_lower_limit_lies_below_the_fish_caught():
    """Traps that take nearly all of a run leave the fills little room above their catches."""
    reported, _ = lake([1, 1], [1000, 3000], cv=30.0, years=range(2000, 2004))
    reported["catch"] = 0.95 * reported["estimate"]
    reported.loc[reported["year"] == 2003, ["estimate", "cv_percent"]] = np.nan
    records = season_records(stream_runs(reported=reported))
    completed = complete_runs(records, records[["stream", "year"]], as_estimates=True)
    assert [total["lower"] for total in completed.totals.values()] == [3800] * 4

    cohort = pd.DataFrame({"lake": [""], "feeding_year": 2000, "stage": "parasitic"})
    tags = tag_abundance(cohort.assign(released=5), cohort.assign(examined=1000, recovered=4))
    assert tags["lower"].item() == 1001


def test_a_season_refused_under_a_higher_minimum_may_be_a_failed_trap():
    """A trap fell from 40% to 4%. Its 12 recaptures give no estimate where the minimum is 20."""
    rng = np.random.default_rng(1)
    reported, _ = lake([1] * 4, [2000, 4000, 6000, 8000], years=range(2000, 2008))
    reported["estimate"] *= rng.lognormal(0, 0.3, 32)
    reported["catch"] = (0.4 * reported["estimate"] * rng.lognormal(0, 0.1, 32)).round()
    runs = stream_runs(reported=reported).query("method == 'recommended'").reset_index(drop=True)
    runs.loc[31, ["estimate", "se"]] = np.nan
    runs.loc[31, ["catch", "marked", "recaptured"]] = [332, 320, 12]
    runs.loc[31, "status"] = "few_recaptures"
    records = season_records(runs)
    fill = complete_runs(records, records.loc[[31], ["stream", "year"]]).runs.iloc[0]
    assert fill["lower"] < 8000 < fill["upper"]


def test_the_simulated_lake_marks_as_many_as_lake_huron():
    simulated = simulate_lake(Lake(first_year=2002, marked_streams=40), np.random.default_rng(1))
    marked = simulated.tables["trap_catches"].groupby(["stream", "year"])["marked"].sum()
    run = simulated.truth["truth_streams"].set_index(["stream", "year"])["run"]
    assert (marked / run)[lambda share: share > 0].mean() == pytest.approx(0.05, abs=0.01)
