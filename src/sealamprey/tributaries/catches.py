"""Each survey's catch, by the season in which its larvae will first be large."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.tributaries.growth import (
    LARGE_MM,
    Water,
    Waters,
    grown,
    parasites_by_year,
    season_left,
)
from sealamprey.tributaries.units import M2_A_HECTARE, with_units

PLOT = ["stream", "reach", "year", "sample"]
#: Large by the end of the survey's season, of the next, of the one after, or later.
CLASSES = ["large", "in_1", "in_2", "later"]
#: Without a date, a survey is taken to be in the middle of the season.
UNDATED_LEFT = 0.5
#: The density in type 2 habitat over that in type 1, and the squared CV among a survey's plots
#: beyond Poisson's. Judgements, which count for as much as so many larvae, or pairs of larvae.
USUAL_TYPE_2, USUAL_CLUMPING, PRIOR_LARVAE, PRIOR_PAIRS = 0.3, 1.0, 5, 20


@dataclass(frozen=True)
class SurveyCatches:
    #: By `unit` and `year`: `plots`, `fished_m2` as of type 1, the mean `day` and season `left`,
    #: `larvae`, each of `CLASSES`, and the `parasites` that the large would become.
    surveys: pd.DataFrame
    type_2_worth: float
    #: The squared CV among plots, of all larvae and of the large.
    clumping: float
    large_clumping: float


def class_shares(length_mm: np.ndarray, left: np.ndarray | float, water: Water) -> np.ndarray:
    """Each larva's chance of each class, as (larvae, classes), over the growth rates."""
    rates = np.array(water.growth_rates)[:, None]
    is_large = [
        grown(length_mm, rates, left + years) > LARGE_MM for years in range(len(CLASSES) - 1)
    ]
    return np.diff(np.mean(is_large, axis=1), axis=0, prepend=0, append=1).T


def catches(
    units: pd.DataFrame, plots: pd.DataFrame, lengths: pd.DataFrame, waters: Waters
) -> SurveyCatches:
    plots = with_units(units, plots)
    day = pd.to_datetime(plots["date"].replace("", None), format="ISO8601").dt.day_of_year
    day = day.fillna(day.groupby([plots["unit"], plots["year"]]).transform("mean"))
    plots = plots.assign(day=day, left=season_left(day).fillna(UNDATED_LEFT), plot=plots.index)
    larvae = lengths[[*PLOT, "length_mm"]].merge(plots[[*PLOT, "plot", "unit", "left"]])
    counts = np.zeros((len(plots), len(CLASSES) + 1))
    for is_lentic, own in larvae.groupby(units["lentic"].to_numpy()[larvae["unit"]]):
        water, (length, left) = waters[int(is_lentic)], own[["length_mm", "left"]].to_numpy().T
        shares = class_shares(length, left, water)
        at_end = grown(length, np.mean(water.growth_rates), left)
        parasites = shares[:, 0] * parasites_by_year(at_end, water).sum(axis=0)
        np.add.at(counts, own["plot"].to_numpy(), np.column_stack([shares, parasites]))
    plots = _with_unmeasured(plots, counts, np.bincount(larvae["plot"], minlength=len(plots)))
    worth = _type_2_worth(plots)
    plots["fished_m2"] = plots["area_m2"] * np.where(plots["habitat"] == "2", worth, 1)
    by_survey = plots.assign(squares=plots["fished_m2"] ** 2).groupby(["unit", "year"])
    surveys = by_survey[["fished_m2", "squares", "larvae", *CLASSES, "parasites"]].sum()
    surveys = surveys.join(by_survey[["day", "left"]].mean()).assign(plots=by_survey.size())
    # Plots of unequal size are worth fewer equal ones.
    surveys["effective_plots"] = surveys["fished_m2"] ** 2 / surveys.pop("squares")
    return SurveyCatches(
        surveys.reset_index(), worth, *(_clumping(plots, n) for n in ("larvae", "large"))
    )


def _with_unmeasured(plots: pd.DataFrame, counts: np.ndarray, measured: np.ndarray) -> pd.DataFrame:
    """The rest of a plot's `catch` is like the larvae of its survey, or else like all larvae."""
    own = pd.DataFrame(counts, plots.index, [*CLASSES, "parasites"]).assign(larvae=measured * 1.0)
    of_survey = own.groupby([plots["unit"], plots["year"]]).transform("sum")
    shares = of_survey.div(of_survey["larvae"].where(of_survey["larvae"] > 0), axis=0)
    shares = shares.fillna(own.sum() / max(measured.sum(), 1))
    unmeasured = (plots["catch"].astype(float) - measured).clip(lower=0).fillna(0)
    return plots.join(own + shares.mul(unmeasured, axis=0))


def _type_2_worth(plots: pd.DataFrame) -> float:
    """Mantel and Haenszel's ratio of the two densities, over the surveys that fished both."""
    survey = [plots["unit"], plots["year"]]
    fished = plots["area_m2"].groupby(survey).transform("sum")
    of_type = plots["area_m2"].groupby([*survey, plots["habitat"]]).transform("sum")
    weighted = (plots["larvae"] * (1 - of_type / fished)).groupby(plots["habitat"]).sum()
    in_2 = weighted.get("2", 0) + PRIOR_LARVAE * USUAL_TYPE_2
    return float(in_2 / (weighted.get("1", 0) + PRIOR_LARVAE))


def _clumping(plots: pd.DataFrame, counted: str) -> float:
    """How much more often two larvae of a survey share a plot than they would by chance."""
    catch, fished = plots[counted], plots["fished_m2"]
    own = pd.DataFrame({"n": catch, "n2": catch**2, "a": fished, "a2": fished**2})
    sums = own.groupby([plots["unit"], plots["year"]]).sum().query("a**2 > 1.001 * a2")
    within = (sums["n2"] - sums["n"]) / sums["a2"]
    between = (sums["n"] ** 2 - sums["n2"]) / (sums["a"] ** 2 - sums["a2"])
    # No survey counts for much more than its plots, however many larvae it caught.
    weight = sums["a2"] / (1 + sums["n"] * sums["a2"] / sums["a"] ** 2) ** 2
    excess = weight @ (within - between) + PRIOR_PAIRS * USUAL_CLUMPING
    return max(float(excess / (weight @ between + PRIOR_PAIRS)), 0.0)


def habitat_m2(
    units: pd.DataFrame,
    type_2_worth: float,
    transects: pd.DataFrame | None,
    surveys: pd.DataFrame | None,
) -> np.ndarray:
    """As of type 1: `habitat_ha`, or the unit's length times its latest transects' mean metres.

    Jones and others (2003), equations 3 and 7. A stream of one unit may have its length among the
    recruitment `surveys`.
    """
    given = units["habitat_ha"] * M2_A_HECTARE
    if transects is None:
        return given.to_numpy()
    own = with_units(units, transects)
    own = own[own["year"] == own.groupby("unit")["year"].transform("max")]
    metres = (own["type_1_m"] + type_2_worth * own["type_2_m"]).groupby(own["unit"]).mean()
    measured = metres.where(metres > 0).reindex(units.index) * unit_lengths(units, surveys)
    return measured.fillna(given).to_numpy()


def unit_lengths(units: pd.DataFrame, surveys: pd.DataFrame | None) -> pd.Series:
    if surveys is None:
        return units["length_m"]
    latest = surveys.sort_values("year").groupby("stream")["length_m"].last()
    of_stream = units["stream"].map(latest).mask(units["stream"].duplicated(keep=False))
    return units["length_m"].fillna(of_stream.astype(float))
