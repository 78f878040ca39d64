"""The draws of a Bayesian fit, as arrays and as tables that a step can save."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

MOST_R_HAT, LEAST_ESS = 1.01, 400


def converged(checks: pd.DataFrame) -> pd.Series:
    return (checks["r_hat"] < MOST_R_HAT) & (checks["ess"] >= LEAST_ESS)


def summary(draws: np.ndarray) -> dict[str, Any]:
    """The posterior median, SD and 95% interval, along the first axis."""
    lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
    return {"estimate": median, "se": draws.std(axis=0, ddof=1), "lower": lower, "upper": upper}


@dataclass(frozen=True)
class Posterior:
    #: By site, with the draws along the first axis.
    draws: dict[str, np.ndarray]
    #: The columns r_hat and ess, by site. They count the draws before thinning.
    checks: pd.DataFrame

    @classmethod
    def empty(cls) -> "Posterior":
        return cls({}, pd.DataFrame(columns=["r_hat", "ess"], dtype=float))

    @property
    def status(self) -> str:
        return "ok" if converged(self.checks).all() else "not_converged"

    def each_draw(self) -> list[dict[str, Any]]:
        return [
            dict(zip(self.draws, draw, strict=True))
            for draw in zip(*self.draws.values(), strict=True)
        ]

    def to_frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A column for each value, named like `log_share 0 12`, to five digits; and the checks."""
        columns = {
            " ".join(map(str, [name, *index])): np.char.mod("%.5g", values[:, *index]).astype(float)
            for name, values in self.draws.items()
            for index in np.ndindex(values.shape[1:])
        }
        checks = self.checks.reindex(columns=["r_hat", "ess"]).rename_axis("site").reset_index()
        return pd.DataFrame(columns or {"none": np.empty(0)}), checks

    @classmethod
    def from_frames(cls, draws: pd.DataFrame, checks: pd.DataFrame) -> "Posterior":
        sites: dict[str, list[str]] = {}
        for column in draws if len(draws) else []:
            sites.setdefault(column.split()[0], []).append(column)
        arrays = {
            name: draws[columns]
            .to_numpy()
            .reshape(len(draws), *(int(n) + 1 for n in columns[-1].split()[1:]))
            for name, columns in sites.items()
        }
        return cls(arrays, checks.set_index("site"))
