"""Lampricide against the control of spawners: Jones and others (2003), Table 2 and Figure 6."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.recruitment.compensation.control_lake import Chance, Control, Dynamics, parasites
from sealamprey.stats.estimates import estimates_table, symmetric
from sealamprey.stats.resampling import Part, Replicates, Sampler, each_quantity

CONTROLS = list(asdict(Control()))
KEYS = ["lake", "option", *CONTROLS]
TABLE_2 = ["no control", "lampricide", "alternative"]
CUTS = (0.3, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
_SPREAD = {"least": 0, "first_quartile": 0.25, "median": 0.5, "third_quartile": 0.75, "most": 1}


@dataclass(frozen=True)
class Options:
    treatments: float = 1.0
    cut: float = 0.7
    inequality: float = 0.7
    survey_error: float = 1.0

    def controls(self) -> list[tuple[str, Control]]:
        lampricide, alternative = Control(self.treatments), Control(cut=self.cut)
        unequal = partial(replace, inequality=self.inequality)
        return [
            *zip(TABLE_2, [Control(), lampricide, alternative], strict=True),
            ("half of each", Control(self.treatments / 2, self.cut / 2)),
            ("half the lampricide, with alternative", Control(self.treatments / 2, self.cut)),
            ("both in full", Control(self.treatments, self.cut)),
            ("lampricide, poor surveys", replace(lampricide, survey_error=self.survey_error)),
            ("no control, unequal streams", unequal(Control())),
            ("lampricide, unequal streams", unequal(lampricide)),
            ("alternative, unequal streams", unequal(alternative)),
            *(("cut", Control(cut=cut)) for cut in CUTS),
        ]


def lakes(
    fitted: pd.DataFrame | None = None, split: pd.DataFrame | None = None
) -> dict[str, Dynamics]:
    """The paper's two lakes, and one with a study's own curve and variance within streams."""
    found = {"published": Dynamics(), "published, half the variance": Dynamics(variance=1.51)}
    if fitted is not None and split is not None:
        own = fitted[fitted["scenario"] == "all"].set_index("parameter")["estimate"]
        variance = split.set_index("component")["estimate"]["within_streams"]
        if own["beta"] > 0 and variance >= 0:
            found["fitted"] = Dynamics(own["log_alpha"], own["beta"], variance)
    return found


def simulation(dynamics: dict[str, Dynamics], controls: list[tuple[str, Control]]) -> Sampler:
    def draw(lake: Dynamics, runs: int, rng: np.random.Generator) -> np.ndarray:
        chance = Chance.drawn(runs, rng)
        return np.column_stack([parasites(lake, control, chance) for _, control in controls])

    quantities = pd.DataFrame([{"option": name} | asdict(control) for name, control in controls])
    parts = [
        Part(n, quantities.assign(lake=n), partial(draw, lake)) for n, lake in dynamics.items()
    ]
    return Sampler(parts, KEYS)


def outcomes(dynamics: dict[str, Dynamics], runs: Replicates) -> pd.DataFrame:
    """Mean parasites with their Monte Carlo interval, with variation and, for Table 2, without.

    Without it, log α is raised until no control gives the mean that it has with variation.
    """
    rows: list[dict[str, Any]] = []
    for keys, values in each_quantity(runs):
        lake, sd = dynamics[keys["lake"]], values.std(ddof=1)
        spread = dict(zip(_SPREAD, np.quantile(values, list(_SPREAD.values())), strict=True))
        row = symmetric(values.mean(), sd / np.sqrt(len(values))) | spread | {"sd": sd}
        rows.append(keys | row | {"variance": lake.variance})
        if keys["option"] == TABLE_2[0]:
            correction = _calibrated(lake, values.mean())
        if keys["option"] in TABLE_2 and lake.variance > 0:
            control = Control(*(keys[name] for name in CONTROLS))
            (steady,) = parasites(replace(lake, variance=0), control, Chance.none(), correction)
            row = {"variance": 0.0, "estimate": steady, "correction": correction}
            rows.append(keys | row | {"status": "not_converged" if np.isnan(steady) else "ok"})
    names = ["lake", "option", "variance", *CONTROLS]
    table = estimates_table(rows, names, ["reduction", "sd", *_SPREAD, "correction"])
    uncontrolled = table["estimate"].where(table["option"].str.startswith(TABLE_2[0]))
    baseline = uncontrolled.groupby([table["lake"], table["inequality"]]).transform("first")
    return table.assign(reduction=1 - table["estimate"] / baseline)


def _calibrated(lake: Dynamics, mean: float) -> float:
    lake = replace(lake, variance=0)

    def excess(correction: float) -> float:
        return float(parasites(lake, Control(), Chance.none(), correction)[0] - mean)

    steps = np.arange(-5, 10, 0.5)
    above = next((step for step in steps[1:] if excess(step) > 0 >= excess(step - 0.5)), None)
    return np.nan if above is None else float(optimize.brentq(excess, above - 0.5, above))


def matching_cuts(table: pd.DataFrame) -> pd.DataFrame:
    """The cut in reproduction that leaves as few parasites as lampricide, once variation counts."""
    rows = []
    for lake, own in table[table["sd"].notna()].groupby("lake", sort=False):
        cuts = own[own["option"].isin(["cut", TABLE_2[0]])].sort_values("cut")
        falling = -np.log(np.minimum.accumulate(cuts["estimate"].to_numpy()) + 1e-300)
        for row in own[own["option"].isin(["lampricide", "lampricide, poor surveys"])].itertuples():
            wanted = -np.log(np.maximum([row.estimate, row.upper, row.lower], 1e-300))
            left = np.interp(wanted, falling, np.log1p(-cuts["cut"]), right=np.nan)
            cut, lower, upper = -np.expm1(left)
            values = {
                "estimate": cut,
                "lower": lower,
                "upper": upper,
                "sterile_ratio": cut / (1 - cut),
            }
            status = "out_of_reach" if np.isnan(cut) else "ok"
            rows.append({"lake": lake, "option": row.option, "status": status} | values)
    return estimates_table(rows, ["lake", "option"], ["sterile_ratio"])
