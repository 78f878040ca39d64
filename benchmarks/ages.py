"""The larvae's ages against the truth, beside the Commission's method, in simulated surveys."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import in_parallel, record
from sealamprey.larvae.survey.age_composition import AGES, age_composition
from sealamprey.larvae.survey.gear import CLASS_MM, gear_correction

STUDIES, YEARS = 40, np.arange(2001, 2013)
#: Near those of the St. Marys. Lengths are normal, where the model takes their roots to be.
MEAN_MM = np.array([43, 66, 100, 120, 135, 142, 148])
SD_MM = np.array([13, 16, 21, 22, 21, 18, 18])
USUAL_SHARES = np.array([0.33, 0.27, 0.18, 0.11, 0.06, 0.035, 0.015])
WORLDS: dict[str, dict[str, Any]] = {
    "70 larvae a year": {},
    "400 larvae a year": {"caught": 400},
    "a key of 100": {"in_key": 100},
    "larvae a tenth longer after the key's years": {"later_growth": 1.1},
}


def _caught(shares: Any, growth: float, number: int, rng: np.random.Generator) -> pd.DataFrame:
    age = rng.choice(len(AGES), 20 * number, p=shares)
    length = (growth * rng.normal(MEAN_MM[age], SD_MM[age])).clip(15).round()
    seen = rng.random(len(age)) < 1 / gear_correction(length)
    return pd.DataFrame({"age": AGES[age], "length_mm": length})[seen].head(number)


def trial(world: str, seed: int) -> pd.DataFrame:
    truth = {"caught": 70, "in_key": 500, "later_growth": 1.0} | WORLDS[world]
    rng = np.random.default_rng(seed)
    year_class = rng.lognormal(0, 0.6, len(YEARS) + len(AGES))
    surveys, keys, true = [], [], []
    for number, year in enumerate(YEARS):
        shares = (
            USUAL_SHARES * year_class[number + len(AGES) - AGES] * rng.lognormal(0, 0.3, len(AGES))
        )
        shares /= shares.sum()
        in_key = number < 4
        growth = rng.lognormal(0, 0.04) * (1 if in_key else truth["later_growth"])
        surveys.append(_caught(shares, growth, truth["caught"], rng).assign(year=year))
        if in_key:
            keys.append(_caught(shares, growth, truth["in_key"] // 4, rng).assign(year=year))
        true.append(pd.DataFrame({"year": year, "age": AGES, "truth": shares}))
    larvae, key = pd.concat(surveys, ignore_index=True), pd.concat(keys).assign(larvae=1)
    larvae = larvae.drop(columns="age").assign(
        sample=larvae.index.astype(str), metamorphosing=False
    )
    catches = larvae[["year", "sample"]].assign(period="post", adaptive=False)
    ours = age_composition(catches, larvae, key).assign(method="recommended")
    others = [
        pd.DataFrame({"year": year, "age": AGES, "estimate": rival(own["length_mm"], key)}).assign(
            method=name
        )
        for name, rival in RIVALS.items()
        for year, own in larvae.groupby("year")
    ]
    both = pd.concat([ours, *others])
    return both.merge(pd.concat(true)).assign(world=world, seed=seed)


def by_key(lengths: pd.Series, key: pd.DataFrame, rounds: int, adapt: bool = False) -> np.ndarray:
    """The shares by EM, from the key's own. One round of it is the plain age-length key.

    With `adapt`, the lengths at each age are fitted to both samples. Each larva then stands for
    its gear correction, as in ours.
    """
    classes = np.arange(0, 260, CLASS_MM)
    measured = np.histogram(lengths, classes)[0][:, None]
    aged = np.histogram2d(key["length_mm"], key["age"], [classes, np.r_[AGES, 99]])[0]
    shared_out, at_age = np.zeros_like(aged), aged.sum(axis=0)
    for _ in range(rounds):
        known = aged + adapt * shared_out
        joint = at_age * known / (known.sum(axis=0) + 1e-12)
        shared_out = measured * joint / (joint.sum(axis=1, keepdims=True) + 1e-12)
        at_age = shared_out.sum(axis=0)
    in_river = gear_correction(classes[:-1] + CLASS_MM / 2) @ shared_out
    return in_river / in_river.sum()


RIVALS = {
    "Hoenig and Heisey": partial(by_key, rounds=300, adapt=True),
    "the same with the key held fixed": partial(by_key, rounds=300),
    "the plain key": partial(by_key, rounds=1),
}


def scores(rows: pd.DataFrame) -> dict[str, float]:
    """`misplaced` is the share of a survey's larvae that would have to change their age."""
    errors = (rows["estimate"] - rows["truth"]).abs().groupby([rows["seed"], rows["year"]])
    return {
        "misplaced": errors.sum().median() / 2,
        "covers": rows["truth"].between(rows["lower"], rows["upper"]).mean(),
    }


def main() -> None:
    trials = [(world, 1000 * n + seed) for n, world in enumerate(WORLDS) for seed in range(STUDIES)]
    rows = in_parallel(trial, *zip(*trials, strict=True))
    for (world, method), own in rows.groupby(["world", "method"], sort=False):
        score, ours = scores(own), method == "recommended"
        figure = f"{score['misplaced']:.0%} misplaced" + f", covers {score['covers']:.0%}" * ours
        promised = ours and world == next(iter(WORLDS))
        record(f"{world} ({STUDIES} studies), {method}", figure, "covers 90 to 98%" * promised)
