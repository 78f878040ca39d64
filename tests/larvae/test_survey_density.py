"""Corrected catches and the densities of plots."""

import numpy as np
import pytest
from scipy import stats
from support import row

from sealamprey.larvae.survey.density import plot_density
from sealamprey.larvae.survey.gear import adjusted_catches

A_HECTARE = 10_000 / 2.44
AT_50, AT_100 = 1 + np.exp(0.0229 * np.array([50, 100]) - 1.732)


@pytest.fixture
def catches(read):
    tables = read(
        larval_samples="year,sample,plot,catch,adaptive\n2010,a,1,2,0\n2010,b,1,0,0\n"
        "2010,c,1,2,0\n2010,d,1,9,1\n2010,e,2,0,0\n2010,f,2,0,0\n2010,g,,5,0\n",
        larval_lengths="year,sample,length_mm,metamorphosing\n"
        "2010,a,50,0\n2010,a,100,0\n2010,c,140,1\n",
    )
    return adjusted_catches(tables["larval_samples"], tables["larval_lengths"])


def test_an_unmeasured_larva_gets_the_mean_correction_and_a_transformer_none(catches):
    assert catches["adjusted_catch"][:3].tolist() == pytest.approx(
        [AT_50 + AT_100, 0, (AT_50 + AT_100) / 2]
    )


def test_a_plots_density_leaves_out_adaptive_samples(catches):
    plot, samples = row(plot_density(catches), plot="1"), catches["adjusted_catch"][:3] * A_HECTARE
    assert plot[["estimate", "se", "samples"]].tolist() == pytest.approx(
        [samples.mean(), samples.std() / np.sqrt(3), 3]
    )


def test_a_plot_without_larvae_takes_its_error_from_robinson_equation_1_2(catches):
    plot = row(plot_density(catches), plot="2")
    assert (plot["estimate"], plot["lower"]) == (0, 0)
    assert plot["se"] == pytest.approx(np.hypot(6430 * 2**-0.84, 10_000 * 2**-0.741))
    assert plot["upper"] > plot["se"]


@pytest.mark.parametrize("catches", [[30], [10], [1], [30, 30], [20, 21, 20]])
def test_no_interval_is_narrower_than_that_of_the_count(read, catches):
    samples = "".join(f"2020,{number},A,{n}\n" for number, n in enumerate(catches))
    tables = read(
        larval_samples=f"year,sample,plot,catch\n{samples}",
        larval_lengths="year,sample,length_mm\n2020,0,80\n",
    )
    plot = plot_density(adjusted_catches(*tables.study.tables.values())).iloc[0]
    larvae = sum(catches)
    lower, upper = stats.gamma.ppf([0.025, 0.975], [larvae, larvae + 1]) / larvae
    assert plot["lower"] <= lower * plot["estimate"] * (1 + 1e-9)
    assert plot["upper"] >= upper * plot["estimate"] * (1 - 1e-9)
    assert plot["lower"] > 0
