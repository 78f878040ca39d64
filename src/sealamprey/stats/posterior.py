"""The draws of a Bayesian fit, as arrays and as tables that a step can save."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

MOST_R_HAT, LEAST_ESS, MOST_DIVERGENT = 1.01, 400, 0.01
CHECKS = ["r_hat", "ess", "divergent_share"]
#: Names for the values of one-dimensional sites, such as their years.
Labels = Mapping[str, Iterable[Any]]


def mixed(checks: pd.DataFrame) -> pd.Series:
    return (checks["r_hat"] < MOST_R_HAT) & (checks["ess"] >= LEAST_ESS)


def summary(draws: np.ndarray) -> dict[str, Any]:
    """The posterior median, SD and 95% interval, along the first axis."""
    lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
    return {"estimate": median, "se": draws.std(axis=0, ddof=1), "lower": lower, "upper": upper}


def hpd_summary(draws: np.ndarray) -> dict[str, Any]:
    """The same with the shortest interval that holds 95% of the draws."""
    ordered = np.sort(draws, axis=0)
    inside = int(np.ceil(0.95 * len(draws))) - 1
    start = np.argmin(ordered[inside:] - ordered[: len(draws) - inside], axis=0)[None]
    lower, upper = (np.take_along_axis(ordered, start + shift, 0)[0] for shift in (0, inside))
    middle = np.median(ordered, axis=0)
    return {"estimate": middle, "se": draws.std(axis=0, ddof=1), "lower": lower, "upper": upper}


def beta_summary(a: Any, b: Any) -> dict[str, np.ndarray]:
    """The median, SD and 95% HPD interval of beta distributions, without draws."""
    a, b, tail = np.asarray(a, float), np.asarray(b, float), np.linspace(0, 0.05, 51)[:, None]
    lower, upper = (
        scipy.special.betaincinv(a, b, tail),
        scipy.special.betaincinv(a, b, np.minimum(tail + 0.95, 1)),
    )
    shortest = np.argmin((upper - lower).round(12) + 1e-13 * np.abs(tail - 0.025), axis=0)[None]
    return {
        "estimate": scipy.special.betaincinv(a, b, 0.5),
        "se": np.sqrt(a * b / (a + b + 1)) / (a + b),
        "lower": np.take_along_axis(lower, shortest, 0)[0],
        "upper": np.take_along_axis(upper, shortest, 0)[0],
    }


def mode_of(draws: np.ndarray) -> float:
    """The peak of a Gaussian kernel density with Silverman's bandwidth, as R's `density` has."""
    low, first, third, high = np.quantile(draws, [0.001, 0.25, 0.75, 0.99])
    width = 0.9 * min(draws.std(), (third - first) / 1.34) * len(draws) ** -0.2
    if not width > 0:
        return float(np.median(draws))
    counts, edges = np.histogram(draws, 2048, (low - 3 * width, high + 3 * width))
    step = edges[1] - edges[0]
    density = scipy.ndimage.gaussian_filter1d(1.0 * counts, width / step, mode="constant")
    return float(edges[density.argmax()] + step / 2)


def tail_chance(replicated: np.ndarray, observed: Any) -> np.ndarray:
    """The share of the replicates above what was observed, and half of those equal to it."""
    return np.mean((replicated > observed + 1e-9) / 2 + (replicated > observed - 1e-9) / 2, axis=0)


@dataclass(frozen=True)
class Posterior:
    #: By site, with the draws along the first axis.
    draws: dict[str, np.ndarray]
    #: The columns CHECKS, by site. They count the draws before thinning.
    checks: pd.DataFrame

    @classmethod
    def empty(cls) -> "Posterior":
        return cls({}, pd.DataFrame(columns=CHECKS, dtype=float))

    @property
    def status(self) -> str:
        converged = mixed(self.checks) & (self.checks["divergent_share"] <= MOST_DIVERGENT)
        return "ok" if converged.all() else "not_converged"

    def each_draw(self) -> list[dict[str, Any]]:
        return [
            dict(zip(self.draws, draw, strict=True))
            for draw in zip(*self.draws.values(), strict=True)
        ]

    def to_frames(self, labels: Labels | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The draws to six digits, in columns named like `sigma`, `log_share[0,12]` and, with
        labels, `log_abundance[1995]`; and the checks.
        """
        columns: dict[str, np.ndarray] = {}
        for site, values in self.draws.items():
            positions = [",".join(map(str, index)) for index in np.ndindex(values.shape[1:])]
            names = _columns(site, (labels or {}).get(site, positions))
            rounded = np.char.mod("%.6g", values.reshape(len(values), len(names))).astype(float)
            columns |= dict(zip(names, rounded.T, strict=True))
        checks = self.checks.reindex(columns=CHECKS).rename_axis("site").reset_index()
        return pd.DataFrame(columns or {"none": np.empty(0)}), checks.astype({"site": str})

    @classmethod
    def from_frames(
        cls, draws: pd.DataFrame, checks: pd.DataFrame, labels: Labels | None = None
    ) -> "Posterior":
        sites: dict[str, list[str]] = {}
        for column in draws if len(draws) else []:
            sites.setdefault(column.partition("[")[0], []).append(column)
        arrays = {}
        for site, columns in sites.items():
            if labels and site in labels:
                arrays[site] = draws[_columns(site, labels[site])].to_numpy()
            else:
                last = columns[-1].removeprefix(site).strip("[]")
                shape = [int(position) + 1 for position in last.split(",") if position]
                arrays[site] = draws[columns].to_numpy().reshape(len(draws), *shape)
        return cls(arrays, checks.set_index("site")[CHECKS])


def _columns(site: str, labels: Iterable[Any]) -> Sequence[str]:
    return [f"{site}[{label}]" if label != "" else site for label in labels]
