"""A closure or a dead batch in one stream, followed into everything that is built on its run."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from exact_seasons import RUN, in_weeks, season_of
from support import row

from sealamprey.adults.bayesian.records import lake_records
from sealamprey.adults.index.adult_index import adult_index
from sealamprey.adults.index.status import status
from sealamprey.adults.lake.total import lake_spawners
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.recruitment.ricker.pairs import lake_index
from sealamprey.synthetic.trapping import as_tables

SIZES = {"A": 4, "B": 1, "C": 0.5, "D": 2}
STREAMS = pd.DataFrame({"stream": list(SIZES), "watershed_km2": [390, 110, 45, 210]}).assign(
    lake="", producer="primary", region="", discharge_m3s=np.nan, index=True, name=""
)
MISHAPS = {
    "weeks_filled": {"effort": in_weeks([5, 6], 0)},
    "doubtful_week": {"survival": in_weeks([5], 0), "marked": in_weeks([5], 2000, 400)},
}


def tables(**mishap):
    """Three like years, but for stream A in the last."""
    return as_tables(
        [
            replace(
                season_of(run=size * RUN, **(mishap if (stream, year) == ("A", 2003) else {})),
                stream=stream,
                year=year,
                gear="portable",
            )
            for stream, size in SIZES.items()
            for year in (2001, 2002, 2003)
        ]
    )


@pytest.fixture(scope="module", params=MISHAPS)
def troubled(request):
    catches, recaptures = tables(**MISHAPS[request.param])
    return request.param, catches, stream_runs(catches, recaptures)


def assert_steady(table, doubt, within=0.04):
    before, last = (row(table, year=year) for year in (2002, 2003))
    assert last["estimate"] == pytest.approx(before["estimate"], rel=within)
    assert (before["status"], last["status"]) == ("ok", doubt)


def test_the_cpe_index(troubled):
    doubt, catches, runs = troubled
    index = cpe_index(mean_cpe(season_cpe(catches, STREAMS, runs=runs))).index
    assert_steady(index, doubt)
    assert row(index, year=2003)["catch"] == catches.query("year == 2003")["caught"].sum()


def test_the_lakes_total(troubled):
    doubt, _, runs = troubled
    spawners = lake_spawners(runs, STREAMS)
    assert_steady(spawners.query("method == 'recommended'"), doubt)
    published = row(spawners, method="published", year=2003)
    assert published["status"] == doubt.replace("filled", "missing")
    assert lake_index(None, spawners)["year"].tolist() == [2001, 2002, 2003]


@pytest.mark.parametrize("lakes", [{}, {"": {"target": 1e5}}], ids=["ours", "like theirs"])
def test_the_adult_index(troubled, lakes):
    doubt, _, runs = troubled
    index = adult_index(runs, streams=STREAMS, lakes=lakes)
    assert_steady(index.index.query("method == 'recommended'"), doubt)
    theirs = row(status(index), method="commission")
    assert theirs["status"] == doubt.replace("filled", "missing")
    assert "week" in theirs["sentence"].lower()
    assert row(index.contributions, stream="A", year=2003, method="recommended")["status"] == doubt


@pytest.mark.parametrize("method", ["published", "recommended"])
def test_the_bayesian_models_records(troubled, method):
    doubt, _, runs = troubled
    (lake,) = lake_records(method, runs, STREAMS)
    seen = lake.seasons.assign(estimate=np.exp(lake.season_arrays["log_run"]))
    assert_steady(seen.query("stream == 'A'").rename(columns={"doubt": "status"}), doubt, 0.06)


def test_a_catch_without_marks_is_filled_before_it_is_expanded():
    runs = stream_runs(*tables(effort=in_weeks([5, 6], 0), marked=0))
    run = row(runs, stream="A", year=2003, method="efficiency")
    assert (run["estimate"], run["status"]) == (pytest.approx(80_000, 0.06), "weeks_filled")
    assert_steady(
        lake_spawners(runs, STREAMS).query("method == 'recommended'"), "weeks_filled", 0.1
    )


def test_a_dead_batch_does_not_set_the_streams_usual_efficiency():
    catches, recaptures = tables(**MISHAPS["doubtful_week"])
    unmarked, _ = as_tables([replace(season_of(marked=0), stream="A", year=2004, gear="portable")])
    runs = stream_runs(pd.concat([catches, unmarked]), recaptures)
    assert row(runs, year=2004, method="efficiency")["estimate"] == pytest.approx(20_000, rel=0.01)
