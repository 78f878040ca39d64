"""A steady lake whose old season totals count marked fish twice must show no decline."""

import numpy as np
import pandas as pd
import pytest
from support import row

from sealamprey.adults.bayesian import tables
from sealamprey.adults.bayesian.fit import fit_recommended
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import METHODS, lake_records
from sealamprey.adults.traps.runs import stream_runs

RUNS = {"a": 1000, "b": 2000, "c": 4000, "d": 8000}
RNG = np.random.default_rng


def steady(read, totals_in, weekly_in, recaptures_lost_in=()):
    """Each trap takes 40% of its run and marks it all, so Petersen gives 1.4 times the run."""

    def csv(header, years, values):
        rows = [(stream, year, *values(run)) for stream, run in RUNS.items() for year in years]
        return pd.DataFrame(rows, columns=f"stream year {header}".split()).to_csv(index=False)

    recovered_in = [year for year in weekly_in if year not in recaptures_lost_in]
    found = read(
        streams="stream,watershed_km2\n" + "".join(f"{s},{run}\n" for s, run in RUNS.items()),
        trap_catches=csv("week caught marked", weekly_in, lambda n: (1, n * 56 // 100, n * 2 // 5)),
        recaptures=csv(
            "release_week recovery_week recaptured", recovered_in, lambda n: (1, 1, n * 16 // 100)
        ),
        stream_estimates=csv(
            "estimate cv_percent marked", totals_in, lambda n: (1.4 * n, 5, n * 2 // 5)
        ),
    )
    runs = stream_runs(found["trap_catches"], found["recaptures"], found["stream_estimates"])
    return runs, found["streams"]


@pytest.mark.slow
def test_the_fit_finds_no_decline(read):
    (lake,) = lake_records("recommended", *steady(read, [2000, 2001], [2002, 2003]))
    fits = [LakeFit(lake, "recommended", fit_recommended(lake, RNG(1)))]
    change = row(tables.decline(fits, None, None, RNG(1)), source="integrated")
    assert change["estimate"] == pytest.approx(0, abs=0.03)  # Unguarded, it is 1 / 1.4 - 1.
    assert change["chance_of_decline"] == pytest.approx(0.5, abs=0.1)
    assert tables.abundance(fits)["estimate"].tolist() == pytest.approx([15_000] * 4, rel=0.03)


@pytest.mark.parametrize("method", METHODS)
def test_both_models_see_level_runs_where_a_total_stands_in_for_spoiled_weeks(read, method):
    (lake,) = lake_records(method, *steady(read, [2000], [2000, 2001, 2002], [2000]))
    by_year = pd.Series(np.exp(lake.season_arrays["log_run"])).groupby(lake.seasons["year"]).sum()
    level = {"published": 21_000, "recommended": 15_000}[method]
    assert by_year.tolist() == pytest.approx([level] * 3, rel=0.01)
