"""Old season totals count marked fish twice. The recommended series counts each once."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import row

from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.series import with_targets
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.mark_recapture import Season, petersen
from sealamprey.adults.traps.marks_in_totals import petersen_marks
from sealamprey.adults.traps.runs import stream_runs

RUNS = {"a": 1000, "b": 2000, "c": 4000, "d": 8000}


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def steady_files():
    """Each trap takes 40% of its run and marks it all, so Petersen gives 1.4 times the run."""
    weekly = [(s, y, n) for s, n in RUNS.items() for y in (2002, 2003)]
    catches = [(s, y, 1, n * 56 // 100, n * 40 // 100) for s, y, n in weekly]
    totals = [
        (s, y, n * 56 // 100, n * 1.4, 5, "Schaefer") for s, n in RUNS.items() for y in (2000, 2001)
    ]
    return {
        "streams": table(
            "stream,watershed_km2,index", [(s, n / 10, "true") for s, n in RUNS.items()]
        ),
        "trap_catches": table("stream,year,week,caught,marked", catches),
        "recaptures": table(
            "stream,year,release_week,recovery_week,recaptured",
            [(s, y, 1, 1, n * 16 // 100) for s, y, n in weekly],
        ),
        "stream_estimates": table("stream,year,catch,estimate,cv_percent,estimator", totals),
    }


@pytest.fixture
def steady(read):
    tables = read(**steady_files())
    runs = stream_runs(tables["trap_catches"], tables["recaptures"], tables["stream_estimates"])
    return runs, tables["streams"]


def test_the_lake_total_and_the_index_stay_level(steady):
    runs, streams = steady
    for series in (lake_spawners(runs, streams), adult_index(runs, None, streams).index):
        found = series.query("method == 'recommended'")
        assert found["estimate"].tolist() == pytest.approx([15_000] * 4, rel=0.01)
        assert set(found["status"]) == {"ok"}


def test_the_bayesian_model_sees_level_runs(steady):
    (lake,) = lake_records("recommended", *steady)
    by_year = pd.Series(np.exp(lake.season_arrays["log_run"])).groupby(lake.seasons["year"]).sum()
    assert by_year.tolist() == pytest.approx([15_000] * 4, rel=0.01)


def test_weekly_records_alone_count_each_fish_once(steady):
    runs, streams = steady
    weekly = runs[runs["year"] > 2001]
    found = lake_spawners(weekly, streams).query("method == 'recommended'")
    assert found["estimate"].tolist() == pytest.approx([15_000] * 2, rel=0.01)
    assert set(found["status"]) == {"ok"}


def chapman(marked, caught, recaptured):
    """The estimate and its CV in percent."""
    run = petersen(Season(np.array([caught]), np.array([marked]), np.array([[recaptured]])))
    return run.estimate, 100 * run.se / run.estimate


@given(st.integers(3, 500), st.integers(1, 3000), st.integers(1, 5000))
def test_the_marks_are_solved_from_a_petersen_total(recaptured, lost, unmarked):
    marked, caught = recaptured + lost, recaptured + unmarked
    estimate, cv = chapman(marked, caught, recaptured)
    assert petersen_marks(caught, estimate, cv / 100) == pytest.approx(marked)


def recommended(read, header, rows, **settings):
    totals = read(stream_estimates=table(header, rows))["stream_estimates"]
    return stream_runs(reported=totals, **settings).query("method == 'recommended'")


TOTAL = (560, *chapman(400, 560, 160))
OWN, THEIRS = "stream,year,catch,estimate,cv_percent", "lscode,year,trapcatch,PEmr,CVmr"


@pytest.mark.parametrize(
    ("header", "cells", "marked"),
    [
        (OWN, ("A", 2000, *TOTAL), 400),
        (f"{OWN},marked", ("A", 2000, *TOTAL, 300), 300),
        (f"{OWN},marked", ("A", 2000, *TOTAL, 0), 0),
        (f"{OWN},estimator", ("A", 2000, *TOTAL, "Schaefer"), 0),
        (f"{OWN},estimator,marked", ("A", 2000, *TOTAL, "schaefer", 300), 300),
        (OWN, ("A", 2000, *TOTAL[:2], 1.5), 0),  # So small a CV would need more marks than fish.
        (THEIRS, (3.01, 2018, *TOTAL), 0),
        (THEIRS, (3.01, 2019, *TOTAL), 400),
        (f"{THEIRS},estimator", (3.01, 2018, *TOTAL, "petersen"), 400),
    ],
)
def test_a_total_loses_the_marks_that_can_be_known(read, header, cells, marked):
    assert recommended(read, header, [cells])["estimate"].item() == pytest.approx(TOTAL[1] - marked)


def test_fish_marked_elsewhere_were_never_counted_twice(read):
    runs = recommended(read, OWN, [("A", 2000, *TOTAL)], marked_at="elsewhere")
    assert runs["estimate"].item() == pytest.approx(TOTAL[1])


def test_the_commissions_change_of_estimator_makes_no_fall_and_moves_the_target(read):
    rows = [(s, year, *TOTAL) for s in ("3.010", "3.016") for year in range(2015, 2023)]
    totals = read(stream_estimates=table(THEIRS, rows))["stream_estimates"]
    lakes = {"Huron": {"streams": ["3.010", "3.016"], "target": 2 * TOTAL[1]}}
    series = with_targets(adult_index(stream_runs(reported=totals), totals, lakes=lakes))
    ours = series.query("method == 'recommended'")
    assert ours[["estimate", "target"]].to_numpy() == pytest.approx(2 * (TOTAL[1] - 400))
    assert row(series, method="commission", year=2022)["estimate"] == pytest.approx(2 * TOTAL[1])


def test_marks_that_would_need_no_recapture_are_not_solved_for(read):
    rows = [("a", 2000, 500, 1233, 60)]
    totals = read(stream_estimates=table("stream,year,catch,estimate,cv_percent", rows))
    run = row(stream_runs(reported=totals["stream_estimates"]), method="recommended")
    assert run["estimate"] == 1233
    assert "count twice" in run["note"]
