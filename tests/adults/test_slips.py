"""One wrong number among sound ones must not leave a result `ok`."""

import numpy as np
import pandas as pd
import pytest

from sealamprey.adults.lake.integration import integrate
from sealamprey.recruitment.ricker import doubts, pairs
from sealamprey.recruitment.ricker.fit import fit_models


@pytest.mark.parametrize("recommended", [False, True])
def test_a_tag_cohort_far_from_the_other_sources_is_marked(recommended):
    scales = {"spawner": 1e5, "parasitic": 1.5e5, "transformer": 2e5}
    rows = pd.DataFrame(
        [("", year, *source) for year in range(2000, 2010) for source in scales.items()],
        columns=["lake", "year", "source", "estimate"],
    )
    rows["estimate"] *= np.where(rows.eval("year == 2004 and source == 'transformer'"), 4, 1)
    rows = rows.assign(se=0.1 * rows["estimate"], status="ok", in_doubt=0.0)
    series = integrate(rows, recommended=recommended).abundance.query("status != 'ok'")
    assert series[["year", "status"]].to_numpy().tolist() == [[2004, "sources_disagree"]]


@pytest.mark.parametrize("factor", [1, 100])
def test_a_stock_with_two_more_zeros_decides_the_ricker_fit(read, factor):
    stock = np.linspace(1000, 9000, 25)
    recruits = 5 * stock * np.exp(-2e-4 * stock + np.random.default_rng(1).normal(0, 0.2, 25))
    stock[3] *= factor
    table = read(stock_recruit=pd.DataFrame({"stock": stock, "recruits": recruits}).to_csv())
    (fit,) = fit_models(
        pairs.with_covariates(pairs.pairs_as_given(table["stock_recruit"]), None, None)
    )
    assert ("one_pair_decides" in doubts.of_fit(fit)) == (factor > 1)


def test_a_weight_with_one_more_digit_draws_a_warning(read):
    biology = "year,proportion_female,weight_g\n2000,0.5,240\n2001,0.5,2468\n2002,0.5,251\n"
    assert read(spawner_biology=biology).only("warning", "the weight")["row"] == 3
