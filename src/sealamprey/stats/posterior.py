"""The draws of a Bayesian fit, as arrays and as tables that a step can save."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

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
