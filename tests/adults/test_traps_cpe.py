"""Catch per effort."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

from sealamprey.adults.traps.cpe import cpe_index, gear_cpe


def test_the_cpe_index_is_the_weighted_two_way_regression(lake):
    by_gear = gear_cpe(lake["trap_catches"], lake["streams"])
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
    index = cpe_index(gear_cpe(tables["trap_catches"], tables["streams"])).index
    assert index["estimate"].tolist() == pytest.approx([10, 30, np.nan], nan_ok=True)
    assert index["status"][2] == "no_overlap"


def test_fish_that_go_back_with_a_mark_are_not_removed(lake):
    catches = lake["trap_catches"]
    for marked_at, returned in (("trap", catches["marked"].sum()), ("elsewhere", 0)):
        index = cpe_index(gear_cpe(catches, lake["streams"], marked_at)).index
        assert index["removed"].sum() == catches["caught"].sum() - returned
