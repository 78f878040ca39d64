"""Larvae in the whole river, from a stratified survey."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.stats.counts import log_linear
from sealamprey.stats.estimates import estimates_table, lognormal

STRATUM = ["region", "in_plot"]
METHODS = ["surveyed", "commission", "recommended"]


@dataclass(frozen=True)
class Commission:
    """How the Commission expands a survey of the upper river, and works back from a treatment."""

    upper_regions: Sequence[str] = ("1", "2", "5")
    upper_factor: float = 0.560773
    upper_se_factor: float = 0.492926
    assumed_kill: float = 0.75


def stratum_totals(
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    sample_area_m2: float,
    counted: str = "adjusted_catch",
) -> pd.DataFrame:
    """Each survey's total and variance in each stratum sampled, with no finite-population term.

    A stratum with one sample gets the variance of that one value.
    """
    samples = initial_samples(catches).merge(strata, on=STRATUM)
    samples["total"] = samples[counted] * samples["area_ha"] * M2_A_HECTARE / sample_area_m2
    cells = samples.groupby([*SURVEY, *STRATUM], as_index=False).agg(
        total=("total", "mean"),
        se=("total", "sem"),
        samples=("total", "size"),
        catch=(counted, "sum"),
        area_ha=("area_ha", "first"),
    )
    return cells.assign(variance=cells["se"].fillna(cells["total"]) ** 2)


def surveyed_total(cells: pd.DataFrame) -> dict[str, Any]:
    total, se = cells["total"].sum(), np.sqrt(cells["variance"].sum())
    about = {"samples": cells["samples"].sum(), "area_ha": cells["area_ha"].sum()}
    return about | (lognormal(total, se) if total else {"estimate": 0, "status": "no_catch"})


def river_abundance(
    catches: pd.DataFrame,
    strata: pd.DataFrame,
    treatments: pd.DataFrame | None = None,
    sample_area_m2: float = 2.44,
    commission: Commission = Commission(),
) -> pd.DataFrame:
    """The total over the strata sampled, and two ways to take it to the whole river.

    With `treatments` (year, plot), a treated year without a survey before its treatment also gets
    the Commission's figure for that time.
    """
    cells = stratum_totals(catches, strata, sample_area_m2)
    unsurveyed = _Unsurveyed(cells, strata, sample_area_m2) if len(cells) else None
    rows = []
    for survey, own in cells.groupby(SURVEY):
        keys, surveyed = dict(zip(SURVEY, survey, strict=True)), surveyed_total(own)
        assert unsurveyed
        totals = (surveyed, _expanded(own, strata, commission), unsurveyed.added_to(surveyed, own))
        rows += [keys | {"method": m} | total for m, total in zip(METHODS, totals, strict=True)]
    if treatments is not None:
        times = treatments.groupby(["year", "plot"]).size().rename("times")
        years = set(treatments["year"]) - set(cells.loc[cells["period"] == "pre", "year"])
        before = catches[catches["year"].isin(years)].join(times, on=["year", "plot"])
        before["adjusted_catch"] /= (1 - commission.assumed_kill) ** before["times"].fillna(0)
        for year, own in stratum_totals(before, strata, sample_area_m2).groupby("year"):
            keys = {"year": year, "period": "pre", "method": "commission", "status": "assumed_kill"}
            rows.append(keys | _expanded(own, strata, commission))
    table = estimates_table(rows, [*SURVEY, "method"], ["samples", "area_ha"])
    table = table.astype({"samples": "Int64"})
    return table.sort_values(SURVEY, ascending=[True, False], kind="stable", ignore_index=True)


def _expanded(cells: pd.DataFrame, strata: pd.DataFrame, commission: Commission) -> dict[str, Any]:
    total, regions = surveyed_total(cells), set(cells["region"])
    if len(cells) < strata["region"].isin(regions).sum():
        return {"status": "partial_survey"}
    if regions == set(strata["region"]):
        return total
    if regions != set(commission.upper_regions):
        return {"status": "partial_survey"}
    if not total["estimate"]:
        return total
    estimate, se = (
        total["estimate"] * commission.upper_factor,
        total["se"] * commission.upper_se_factor,
    )
    return total | lognormal(estimate, se)


class _Unsurveyed:
    """The strata that a survey left out, from all surveys: stratum effect × survey effect.

    The catches are negative binomial. Their variance is that of sampling, as each stratum's own
    samples show it, plus a share of the mean squared for what the two effects do not explain.
    """

    def __init__(self, cells: pd.DataFrame, strata: pd.DataFrame, sample_area_m2: float) -> None:
        self._strata, self._surveys = strata, cells[SURVEY].drop_duplicates()
        self._known = strata.merge(cells[STRATUM].drop_duplicates())
        self._per_hectare = M2_A_HECTARE / sample_area_m2
        samples, catch = cells["samples"].to_numpy(float), cells["catch"].to_numpy(float)
        to_catch = samples / (cells["area_ha"] * self._per_hectare)
        clumping = max((cells["variance"] * to_catch**2).sum() / max(catch.sum(), 1), 1)
        design = self._design(cells)
        df = len(cells) - np.linalg.matrix_rank(design)
        # Weak priors, which matter only for a stratum or a survey without a catch.
        ridge = np.append(1e-4, np.full(design.shape[1] - 1, 1 / 3**2))
        for self._spread in np.linspace(0.04, 2, 50) if df >= 3 else [0.5]:
            self._fit = log_linear(
                design, catch / clumping, samples / clumping, 1 / self._spread, ridge
            )
            means = self._fit.means
            if np.sum((catch / clumping - means) ** 2 / (means + self._spread * means**2)) <= df:
                break

    def _design(self, cells: pd.DataFrame) -> np.ndarray:
        levels = [
            (cells[keys].to_numpy()[:, None] == known[keys].to_numpy()).all(axis=2)
            for keys, known in ((STRATUM, self._known), (SURVEY, self._surveys))
        ]
        return np.hstack([np.ones((len(cells), 1)), *levels])

    def added_to(self, surveyed: dict[str, Any], cells: pd.DataFrame) -> dict[str, Any]:
        rest = self._known.merge(cells[STRATUM], how="left_anti").assign(**cells[SURVEY].iloc[0])
        never = {"status": "strata_never_sampled"} if len(self._known) < len(self._strata) else {}
        if rest.empty or not surveyed["estimate"]:
            return surveyed | never
        design = self._design(rest)
        totals = (
            rest["area_ha"].to_numpy() * self._per_hectare * np.exp(design @ self._fit.coefficients)
        )
        gradient, added = totals @ design, totals.sum()
        fitted_se = np.sqrt(gradient @ self._fit.covariance @ gradient)
        # The survey's effect comes from the same catches as its total, so their errors add.
        shared = min(added * surveyed["se"] / surveyed["estimate"], fitted_se)
        variance = surveyed["se"] ** 2 + 2 * surveyed["se"] * shared + fitted_se**2
        whole = lognormal(
            surveyed["estimate"] + added, np.sqrt(variance + self._spread * totals @ totals)
        )
        area = surveyed["area_ha"] + rest["area_ha"].sum()
        return surveyed | whole | {"area_ha": area, "status": "filled"} | never
