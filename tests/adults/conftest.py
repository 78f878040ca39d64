import numpy as np
import pytest

from benchmarks.bayesian import records
from benchmarks.bayesian_worlds import lake_of
from sealamprey.adults.bayesian.fit import fit_recommended
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.trapping import Trapping


@pytest.fixture(scope="session")
def simulated():
    """Without mishaps. The default lake has them."""
    return lake_of(
        0, stream_sd=0.4, survival_sd=(0.45, 0.05), survival=(0.3, 0.7), trapping=Trapping()
    )


@pytest.fixture(scope="session")
def fit(simulated):
    lake = records(simulated, "recommended")
    return LakeFit(lake, "recommended", fit_recommended(lake, np.random.default_rng(1)))


@pytest.fixture(scope="session")
def lake():
    return simulate_lake(
        Lake(first_year=1975, trapping=Trapping()), np.random.default_rng(3)
    ).tables
