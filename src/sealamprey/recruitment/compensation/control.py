"""Lampricide against the control of spawners: Jones and others (2003), Table 2 and Figure 6."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from sealamprey.doubts.reasons import applying, doubts_of, joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.recruitment.compensation.control_lake import Chance, Control, Dynamics, parasites
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import symmetric
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity

CONTROLS = list(asdict(Control()))
KEYS = ["lake", "option", *CONTROLS]
NO_CONTROL = "no control"
TABLE_2 = [NO_CONTROL, "lampricide", "alternative"]
#: `matching_cuts` interpolates between these. A judgement: closer together from the paper's 70% up.
CUTS = (0.3, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
#: Table 1's second variance, for half of the observed lying among streams.
HALF_THE_VARIANCE = 1.51
#: The quantiles of Figure 6's boxes.
_SPREAD = {"least": 0, "first_quartile": 0.25, "median": 0.5, "third_quartile": 0.75, "most": 1}
#: The corrections to log α among which a bracket is sought. A judgement: far to both sides of the
#: usual correction of half the variance, which is 1.5 in the paper's lake.
_CORRECTIONS = np.arange(-5, 10, 0.5)
#: A judgement: a mean whose standard error is over this share of it rests on a few runs, and its
#: symmetric interval no longer holds.
_ROUGH_MEAN = 0.25


@dataclass(frozen=True)
class ControlScenario:
    option: str
    control: Control


@dataclass(frozen=True)
class Options:
    """The strength of each kind of control, in the units of `Control`."""

    #: Table 2's: one stream a year, or reproduction cut by 70%.
    treatments: float = 1.0
    cut: float = 0.7
    #: Beyond the paper. Judgements, large enough to show an effect, and not fitted to data.
    inequality: float = 0.7
    survey_error: float = 1.0

    def controls(self) -> list[ControlScenario]:
        """Table 2's three come first, with no control before all."""
        lampricide, alternative = Control(treatments=self.treatments), Control(cut=self.cut)
        half_lampricide = Control(treatments=self.treatments / 2)
        unequal = partial(replace, inequality=self.inequality)
        named = {
            NO_CONTROL: Control(),
            "lampricide": lampricide,
            "alternative": alternative,
            "half of each": replace(half_lampricide, cut=self.cut / 2),
            "half the lampricide, with alternative": replace(half_lampricide, cut=self.cut),
            "both in full": replace(lampricide, cut=self.cut),
            "lampricide, poor surveys": replace(lampricide, survey_error=self.survey_error),
            "no control, unequal streams": unequal(Control()),
            "lampricide, unequal streams": unequal(lampricide),
            "alternative, unequal streams": unequal(alternative),
        }
        return [
            *(ControlScenario(option, control) for option, control in named.items()),
            *(ControlScenario("cut", Control(cut=cut)) for cut in CUTS),
        ]


def _inferred(lake: Dynamics) -> Dynamics:
    """The lake that gives Table 2. It departs from the text in three ways.

    They were found by trying readings against that table, and not from the authors' program.
    """
    return replace(lake, proportion_female=1, variance=lake.variance**0.5, attracting_age=2)


#: The paper's two lakes as its text describes them, and as we infer that they were run.
PUBLISHED = {
    "published": Dynamics(),
    "published, half the variance": Dynamics(variance=HALF_THE_VARIANCE),
}
INFERRED = {name.replace("published", "inferred"): _inferred(d) for name, d in PUBLISHED.items()}


def lakes(
    fitted: pd.DataFrame | None = None, split: pd.DataFrame | None = None
) -> dict[str, Dynamics]:
    """The paper's lakes, and one with a study's own curve and variance within streams.

    `fitted` is the table of `compensation_tests`, and `split` that of `variance_split`.
    """
    found = PUBLISHED | INFERRED
    if fitted is not None and split is not None:
        log_alpha, beta, variance = _of_fitted_lake(fitted, split)["estimate"]
        if beta > 0 and variance >= 0:
            found["fitted"] = Dynamics(log_alpha, beta, variance)
    return found


def _of_fitted_lake(fitted: pd.DataFrame, split: pd.DataFrame) -> pd.DataFrame:
    """The rows of log α, β and the variance within streams."""
    curve = fitted[fitted["scenario"] == "all"].set_index("parameter").loc[["log_alpha", "beta"]]
    return pd.concat([curve, split[split["component"] == "within_streams"]])


def fitted_doubts(fitted: pd.DataFrame, split: pd.DataFrame) -> str:
    """Those of the numbers that the `fitted` lake takes."""
    return joined(doubts_of(_of_fitted_lake(fitted, split)))


def _doubts(name: str, lake: Dynamics, of_fitted: str) -> str:
    own = applying({"inferred_lake": name in INFERRED, "no_surplus": not lake.replaces_itself})
    return joined([own, of_fitted if name == "fitted" else OK])


def simulation(dynamics: dict[str, Dynamics], scenarios: list[ControlScenario]) -> Sampler:
    """The parasites of each lake under each scenario. A lake's scenarios share their chance."""

    def draw(lake: Dynamics, runs: int, rng: np.random.Generator) -> np.ndarray:
        chance = Chance.drawn(runs, rng)
        return np.column_stack([parasites(lake, each.control, chance) for each in scenarios])

    quantities = pd.DataFrame(
        [{"option": each.option, **asdict(each.control)} for each in scenarios]
    )
    parts = [
        SamplerPart(name, quantities.assign(lake=name), partial(draw, lake))
        for name, lake in dynamics.items()
    ]
    return Sampler(parts, KEYS)


def outcomes(dynamics: dict[str, Dynamics], runs: Replicates, of_fitted: str = OK) -> pd.DataFrame:
    """Mean parasites with their Monte Carlo interval, with variation and, for Table 2, without.

    Without it, log α is raised until no control gives the mean that it has with variation.
    `of_fitted` are the `fitted_doubts`.
    """
    rows, corrections = [], {}
    for keys, values in each_quantity(runs):
        lake = dynamics[keys["lake"]]
        keys["reasons"] = _doubts(keys["lake"], lake, of_fitted)
        rows.append(keys | _with_variation(values) | {"variance": lake.variance})
        if keys["option"] == NO_CONTROL:
            corrections[keys["lake"]] = correction(lake, values.mean())
        if keys["option"] in TABLE_2 and lake.variance > 0:
            control = Control(**{name: keys[name] for name in CONTROLS})
            rows.append(keys | _without_variation(lake, control, corrections[keys["lake"]]))
    table = judged_table(
        rows, ["lake", "option", "variance", *CONTROLS], ["reduction", "sd", *_SPREAD, "correction"]
    )
    return table.assign(reduction=1 - table["estimate"] / _uncontrolled(table))


def _with_variation(runs: np.ndarray) -> dict[str, Any]:
    sd = runs.std(ddof=1)
    quantiles = dict(zip(_SPREAD, np.quantile(runs, list(_SPREAD.values())), strict=True))
    mean = symmetric(runs.mean(), sd / np.sqrt(len(runs)))
    if mean["se"] > _ROUGH_MEAN * mean["estimate"]:
        mean |= {"lower": max(mean["lower"], 0), "status": "rough_mean"}
    return mean | quantiles | {"sd": sd}


def _without_variation(lake: Dynamics, control: Control, added: float) -> dict[str, Any]:
    mean = steady_parasites(lake, control, added)
    status = "not_converged" if np.isnan(mean) else "ok"
    return {"variance": 0.0, "estimate": mean, "correction": added, "status": status}


def steady_parasites(lake: Dynamics, control: Control, added: float) -> float:
    """The parasites without variation, with this much added to log α."""
    return float(parasites(replace(lake, variance=0), control, Chance.none(), added)[0])


def correction(lake: Dynamics, mean: float) -> float:
    """The least addition to log α that gives this mean without control or variation, or NaN."""

    def excess(added: float) -> float:
        return steady_parasites(lake, Control(), added) - mean

    for low, high in pairwise(_CORRECTIONS):
        if excess(high) > 0 >= excess(low):
            return float(optimize.brentq(excess, low, high))
    return np.nan


def _uncontrolled(table: pd.DataFrame) -> pd.Series:
    """For each row, the mean with variation and no control, in the same lake and streams."""
    means = table["estimate"].where(table["option"].str.startswith(NO_CONTROL))
    return means.groupby([table["lake"], table["inequality"]]).transform("first")
