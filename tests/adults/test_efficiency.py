"""Seasons that have a catch but no marks, and marks but no catch."""

import numpy as np
import pandas as pd
import pytest
from support import row

from sealamprey.adults.traps.runs import stream_runs

CATCHES = [20, 60, 150, 300, 400, 400, 300, 150, 60, 20]


def seasons(read, last_year):
    """Three years in which 1% of 2,000 marks came back, all in one week. Then another."""
    catches = [
        f"A,{y},{10 + w},{n},{200}" for y in (2020, 2021, 2022) for w, n in enumerate(CATCHES)
    ]
    tables = read(
        {"stream_runs.marked_at": "elsewhere"},
        trap_catches="\n".join(["stream,year,week,caught,marked", *catches, *last_year]),
        recaptures="stream,year,release_week,recovery_week,recaptured\n"
        + "".join(f"A,{year},10,10,20\n" for year in (2020, 2021, 2022)),
    )
    return stream_runs(tables["trap_catches"], tables["recaptures"], marked_at="elsewhere")


def test_a_schaefer_estimate_of_one_week_does_not_measure_the_trap(read):
    runs = seasons(read, [f"A,2023,{10 + week},{n},0" for week, n in enumerate(CATCHES)])
    measured = row(runs, year=2022, method="recommended")["estimate"]
    assert row(runs, year=2022, method="schaefer")["estimate"] < measured / 100
    assert row(runs, year=2023, method="efficiency")["estimate"] == pytest.approx(
        measured, rel=0.05
    )


def test_marks_released_before_the_trap_has_a_record_give_no_estimate(read):
    runs = seasons(read, [*(f"A,2023,{week},,500" for week in range(10, 20)), "A,2023,27,1,0"])
    last = runs[runs["year"] == 2023]
    assert (last["estimate"].count(), set(last["status"])) == (0, {"not_fished"})
    assert "weeks 10 to 19" in row(last, method="recommended")["note"]


@pytest.mark.parametrize(("years", "sd"), [(2, 0.5), (6, 0.3), (20, 0.6)])
def test_the_interval_holds_another_years_run(years, sd):
    rng, streams = np.random.default_rng(1), 400
    index = pd.MultiIndex.from_product([range(streams), range(years + 1)], names=["stream", "year"])
    totals = index.to_frame(index=False).astype({"stream": str})
    totals = totals.assign(lake="", cv_percent=10.0, estimator="schaefer")
    totals["catch"] = (1000 * rng.lognormal(0, sd, len(totals))).round()
    totals["estimate"] = np.where(totals["year"] < years, 20_000, np.nan)
    runs = stream_runs(reported=totals).query("method == 'efficiency'")
    assert 0.92 < ((runs["lower"] < 20_000) & (runs["upper"] > 20_000)).mean() < 0.995
