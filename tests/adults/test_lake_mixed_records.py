"""Old season totals count marked fish twice. Weekly records after them must show no fall."""

import numpy as np
import pandas as pd
import pytest

from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.measured import mixed_basis_cautions
from sealamprey.adults.traps.runs import stream_runs

RUNS = {"a": 1000, "b": 2000, "c": 4000, "d": 8000}


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def steady_files():
    """Each trap takes 40% of its run and marks it all, so Petersen gives 1.4 times the run."""
    weekly = [(s, y, n) for s, n in RUNS.items() for y in (2002, 2003)]
    catches = [(s, y, 1, n * 56 // 100, n * 40 // 100) for s, y, n in weekly]
    totals = [(s, y, n * 56 // 100, n * 1.4, 5) for s, n in RUNS.items() for y in (2000, 2001)]
    return {
        "streams": table(
            "stream,watershed_km2,index", [(s, n / 10, "true") for s, n in RUNS.items()]
        ),
        "trap_catches": table("stream,year,week,caught,marked", catches),
        "recaptures": table(
            "stream,year,release_week,recovery_week,recaptured",
            [(s, y, 1, 1, n * 16 // 100) for s, y, n in weekly],
        ),
        "stream_estimates": table("stream,year,catch,estimate,cv_percent", totals),
    }


@pytest.fixture
def steady(read):
    tables = read(**steady_files())
    runs = stream_runs(tables["trap_catches"], tables["recaptures"], tables["stream_estimates"])
    return runs, tables["streams"]


def test_the_briefing_says_that_marked_fish_count_twice(empty):
    files = steady_files()
    del files["streams"]  # It would add the lake's total, which is slow.
    inputs = {name: empty.write(f"{name}.csv", text).name for name, text in files.items()}
    settings = {"adult_index": {"lakes": {"Huron": {"streams": list(RUNS)}}}}
    empty.configure(studies={"lake": {"inputs": inputs, "settings": settings}})
    empty("run", "results/briefing.html")
    assert "a marked fish counts twice" in (empty / "results/briefing.html").read_text("utf-8")


def test_the_lake_total_and_the_index_stay_level(steady):
    runs, streams = steady
    for series in (lake_spawners(runs, streams), adult_index(runs, None, streams).index):
        found = series.query("method == 'recommended'")
        assert found["estimate"].tolist() == pytest.approx([21_000] * 4, rel=0.01)
        assert set(found["status"]) == {"marks_counted_twice"}
    assert "count twice" in mixed_basis_cautions(runs)[0]


def test_the_bayesian_model_sees_level_runs(steady):
    (lake,) = lake_records("recommended", *steady)
    by_year = pd.Series(np.exp(lake.season_arrays["log_run"])).groupby(lake.seasons["year"]).sum()
    assert by_year.tolist() == pytest.approx([21_000] * 4, rel=0.01)


def test_weekly_records_alone_count_each_fish_once(steady):
    runs, streams = steady
    weekly = runs[runs["year"] > 2001]
    found = lake_spawners(weekly, streams).query("method == 'recommended'")
    assert found["estimate"].tolist() == pytest.approx([15_000] * 2, rel=0.01)
    assert set(found["status"]) == {"ok"}
    assert not mixed_basis_cautions(weekly)
