"""Where the run estimators part, on 1,000 simulated seasons of each kind."""

import numpy as np
import pandas as pd

from benchmarks.measure import accuracy, show
from sealamprey.adults.mark_recapture import petersen, schaefer, stratified
from sealamprey.synthetic.trapping import Trapping, trap_season

#: The run, and how it is trapped. The trap takes 38% in the middle of the season.
KINDS = {
    "a tenth marked": (5000, Trapping(marked_share=0.1)),
    "nine tenths marked": (5000, Trapping(marked_share=0.9)),
    "marked elsewhere": (5000, Trapping(marked_share=0.2, marked_at="elsewhere")),
    "marked elsewhere, efficiency rising": (
        5000,
        Trapping(marked_share=0.2, marked_at="elsewhere", efficiency_trend=3),
    ),
    "a run of 200": (200, Trapping()),
}


def simulate(kind: str, seasons: int) -> pd.DataFrame:
    (run, trapping), rng = KINDS[kind], np.random.default_rng(2005)
    rows = []
    for season in (trap_season(run, -0.5, trapping, rng) for _ in range(seasons)):
        if season.recaptured.sum() >= 3:
            estimates = {
                "schaefer": schaefer(season),
                "petersen": petersen(season),
                "recommended": stratified(season, marked_elsewhere=trapping.marked_at != "trap"),
            }
            rows += [{"method": name} | value.with_interval() for name, value in estimates.items()]
    return pd.DataFrame(rows).assign(kind=kind, truth=run)


def main() -> None:
    show(accuracy(pd.concat([simulate(kind, 1000) for kind in KINDS]), ["kind", "method"]))
