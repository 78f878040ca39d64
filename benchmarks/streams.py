"""Yearlings, compensation and the parts of its variance against the truth, in simulated streams."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, in_parallel, show
from benchmarks.migrations import checked
from sealamprey.recruitment.compensation.curve import compensation_tests
from sealamprey.recruitment.compensation.variance import variance_split
from sealamprey.recruitment.compensation.yearlings import TABLES, Surveys, recruitment
from sealamprey.synthetic.streams import Streams, simulate_streams

STUDIES = 40


def simulate(seed: int, **changes: Any) -> pd.DataFrame:
    truth = Streams(**changes)
    simulation = simulate_streams(truth, np.random.default_rng(seed))
    tables = checked(simulation)
    yearlings = recruitment(Surveys(*(tables[name] for name in TABLES)))
    fitted = compensation_tests(yearlings)
    parts = variance_split(yearlings, fitted).rename(columns={"component": "result"})
    others = pd.concat(
        [fitted.query("scenario == 'all'").rename(columns={"parameter": "result"}), parts]
    )
    true = {"log_alpha": truth.log_alpha, "beta": truth.beta}
    true |= {"within_streams": truth.within_variance, "among_streams": truth.among_variance}
    yearlings = yearlings.merge(
        simulation.truth["truth_yearlings"].rename(columns={"yearlings": "truth"})
    )
    both = pd.concat(
        [yearlings.assign(result="yearlings"), others.assign(truth=others["result"].map(true))]
    )
    return both.dropna(subset="truth")[["result", "estimate", "lower", "upper", "truth"]]


def main() -> None:
    show(accuracy(in_parallel(simulate, range(STUDIES)), ["result"]))
