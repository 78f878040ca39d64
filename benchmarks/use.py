"""How often the recommended estimates say `yes`, and how often those then hold the truth."""

import tempfile
from itertools import product
from pathlib import Path

import pandas as pd

from benchmarks import awkward, honesty
from benchmarks.measure import in_parallel, record

SUBJECTS = ("lake", "river", "streams", "trout")
#: For each kind of records. `bayesian` and `rivers` test the two models that take minutes.
SEEDS = {"ordinary": range(200, 240)} | dict.fromkeys(awkward.KINDS, range(200, 212))
RESULTS = {truth.result for truth in honesty.TRUTHS} - {"bayesian_abundance", "larval_abundance"}


def trial(subject: str, kind: str, seed: int) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        rows = honesty.against_truth(honesty.build(subject, kind, seed, Path(folder), only=RESULTS))
    rows = rows[rows["method"].isin(["recommended", ""])]
    covered = rows["truth"].between(rows["lower"], rows["upper"])
    return rows.assign(kind=kind, seed=seed, yes=rows["use"] == "yes", covered=covered)


def main() -> None:
    trials = [(s, kind, seed) for s, kind in product(SUBJECTS, SEEDS) for seed in SEEDS[kind]]
    rows = in_parallel(trial, *zip(*trials, strict=True))
    records = rows["kind"].where(rows["kind"] == "ordinary", "awkward")
    for (result, kind), own in rows.groupby(["result", records]):
        said = own[own["yes"]]
        figures = f"{own['yes'].mean():.0%} of {len(own):,}; {said['covered'].mean():.1%}"
        record(f"{result}, {kind}: rows that say yes; their coverage", figures)
