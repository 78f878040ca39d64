"""Catch per effort."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support import row

from sealamprey.adults.traps.catchability import recommended_catchability, with_confounding
from sealamprey.adults.traps.cpe import cpe_index, mean_cpe, season_cpe


def test_the_cpe_index_is_the_weighted_two_way_regression(lake):
    by_gear = mean_cpe(season_cpe(lake["trap_catches"], lake["streams"]))
    formula = "np.log(cpe) ~ 0 + C(year) + C(gear, Treatment('portable'))"
    theirs, ours = smf.wls(formula, by_gear, weights=by_gear["traps"]).fit(), cpe_index(by_gear)
    for table, term in ((ours.index, "year"), (ours.catchability.query("~reference"), "gear")):
        assert np.log(table["estimate"]).tolist() == pytest.approx(
            theirs.params.filter(like=term).tolist()
        )
        assert np.log(table["upper"]).tolist() == pytest.approx(
            theirs.conf_int()[1].filter(like=term).tolist()
        )


def test_a_year_with_one_gear_is_its_cpe_over_its_catchability(read):
    tables = read(
        streams="stream,watershed_km2\nA,10\nB,20\n",
        trap_catches="stream,year,week,gear,caught\nA,2000,1,portable,60\nA,2000,2,portable,40\n"
        "B,2000,1,weir,100\nB,2001,1,weir,300\nA,2002,1,net,5\n",
    )
    index = cpe_index(mean_cpe(season_cpe(tables["trap_catches"], tables["streams"]))).index
    assert index["estimate"].tolist() == pytest.approx([10, 30, np.nan], nan_ok=True)
    assert index["status"][2] == "no_overlap"


def test_fish_that_go_back_with_a_mark_are_not_removed(lake):
    catches = lake["trap_catches"]
    for marked_at, returned in (("trap", catches["marked"].sum()), ("elsewhere", 0)):
        index = cpe_index(mean_cpe(season_cpe(catches, lake["streams"], marked_at))).index
        assert index["removed"].sum() == catches["caught"].sum() - returned


def one_week(read, catches, areas):
    """Each season's CPE, from rows of stream, year, gear and catch."""
    tables = read(
        streams=pd.DataFrame(areas.items(), columns=["stream", "watershed_km2"]).to_csv(
            index=False
        ),
        trap_catches=pd.DataFrame(catches, columns=["stream", "year", "gear", "caught"])
        .assign(week=1)
        .to_csv(index=False),
    )
    return season_cpe(tables["trap_catches"], tables["streams"])


def test_a_gear_on_the_richer_streams_is_not_taken_for_a_better_gear(read):
    """Weirs catch half as well, in streams with eight times the fish. Two later get portables."""
    rng, runs = np.random.default_rng(1), dict(zip("ABCDEF", [1e3] * 3 + [8e3] * 3, strict=True))
    catches = []
    for (stream, run), year in product(runs.items(), range(2000, 2010)):
        weir = stream == "F" or (stream in "DE" and year < 2005)
        caught = round(run * (0.2 if weir else 0.4) * rng.lognormal(0, 0.1))
        catches.append((stream, year, "weir" if weir else "portable", caught))
    seasons = one_week(read, catches, dict.fromkeys(runs, 100))
    published = with_confounding(cpe_index(mean_cpe(seasons)).catchability, seasons)
    theirs = row(published, gear="weir")
    assert (theirs["lower"] > 1, theirs["status"]) == (True, "other_streams")
    ours = row(recommended_catchability(seasons, published), gear="weir")
    assert ours["estimate"] == pytest.approx(0.5, rel=0.15)
    assert ours["lower"] < 0.5 < ours["upper"] < 1
    assert ours[["status", "streams", "shared_streams"]].tolist() == ["ok", 3, 2]


def test_gears_side_by_side_are_compared_fairly_by_both_methods(read):
    catches = [
        (stream, year, gear, round(run * share * (1 + 0.02 * (year % 2) * (gear == "weir"))))
        for stream, run in (("A", 2000), ("B", 9000))
        for year in range(2000, 2004)
        for gear, share in (("portable", 0.1), ("weir", 0.3))
    ]
    seasons = one_week(read, [*catches, ("A", 2010, "net", 50)], {"A": 10, "B": 20})
    published = with_confounding(cpe_index(mean_cpe(seasons)).catchability, seasons)
    for table in (published, recommended_catchability(seasons, published)):
        assert row(table, gear="weir")["estimate"] == pytest.approx(3, rel=0.02)
        assert table["status"].tolist() == ["no_overlap", "ok", "ok"]


def test_an_index_without_an_error_or_without_an_empty_gear_says_so(read):
    lone = one_week(read, [("A", 2000, "portable", 50)], {"A": 10})
    assert cpe_index(mean_cpe(lone)).index["status"].tolist() == ["no_interval"]
    catches = {2000: (100, 52), 2001: (200, 98), 2002: (300, 150), 2003: (100, 0)}
    rows = [("A", y, "portable", both[0]) for y, both in catches.items()]
    rows += [("B", y, "weir", both[1]) for y, both in catches.items()]
    index = cpe_index(mean_cpe(one_week(read, rows, {"A": 10, "B": 10}))).index
    assert index["status"].tolist() == ["ok", "ok", "ok", "zero_left_out"]
