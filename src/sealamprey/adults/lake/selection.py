"""How much less the streams without a trap hold, because traps tend to stand on the best runs.

Heckman's (1979) selection model. A stream's lasting log run is a + b · log area + u, where its own
departure u has the SD σ. With e standard normal, it has a trap if

    g + (ρ·b/σ + extra) · log area + ρ·u/σ + e·√(1 − ρ²) > 0

At ρ = 0 crews go by size alone, and at 1 they know every run. Crews who go by runs also favour
large streams, by ρ·b/σ, and `extra` is any further liking for them. A secondary producer has an
effect on both its run and its chance of a trap.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from sealamprey.adults.traps.run_model import FIXED_SDS, HALF_A_FISH, TYPICAL_SLOPE
from sealamprey.stats.normal_points import normal_points

#: Each ρ and its prior chance.
CORRELATIONS = {0.0: 1 / 2} | dict.fromkeys((0.3, 0.5, 0.7, 0.85, 0.95, 0.99), 1 / 12)
#: The normal prior of each parameter: its mean and SD. Those of the runs are the run model's, and
#: those of the traps are judgements.
PRIORS = {
    "a": (0, FIXED_SDS["run"]),
    "b": (TYPICAL_SLOPE, FIXED_SDS["log_area"]),
    "secondary_run": (0, FIXED_SDS["secondary"]),
    "log_sigma": (np.log(0.7), 0.8),
    "g": (0, 2),
    "log_extra": (np.log(0.5), 1.5),
    "secondary_trap": (0, 3),
}
#: The SDs of a log run among years, of what years share, and of a trap's efficiency where its run
#: was never measured. Judgements, which only weigh the streams against each other.
YEARLY_SD, SHARED_SD, EFFICIENCY_SD = 0.35, 0.5, 0.45
DEVIATES = np.linspace(-3, 3, 13)
_MEANS, _SDS = np.array(list(PRIORS.values())).T
#: The importance sampler's SDs over those of Laplace's approximation.
_WIDENING = 1.25


@dataclass(frozen=True)
class Shortfall:
    """The runs of the streams never trapped, over those of trapped streams of their size."""

    #: One for each ρ, with its posterior chance.
    factors: np.ndarray
    chances: np.ndarray

    @property
    def log_quantiles(self) -> np.ndarray:
        """The log factor at each of `DEVIATES`, for a sampler that needs it to be continuous."""
        order = np.argsort(self.factors)
        below = self.chances[order].cumsum() - self.chances[order] / 2
        return np.interp(special.ndtr(DEVIATES), below, np.log(self.factors[order]))


NONE = Shortfall(np.ones(1), np.ones(1))


def shortfall(records: pd.DataFrame, streams: pd.DataFrame) -> Shortfall:
    """`records` is one lake's `season_records`. `streams` has stream, log_area and secondary."""
    if records["estimate"].isna().all():
        return NONE
    levels = _lasting_levels(records).reindex(streams["stream"])
    trapped = levels["level"].notna().to_numpy()
    if trapped.all():
        return NONE
    log_area = streams["log_area"].to_numpy(float)
    lake = _Lake(
        # About the size that would part the streams if only the largest had traps.
        log_area - np.quantile(log_area, 1 - trapped.mean()),
        streams["secondary"].to_numpy(float),
        trapped,
        *levels[trapped].to_numpy().T,
    )
    log_evidence, log_runs = np.array([lake.integrate(rho) for rho in CORRELATIONS]).T
    chances = special.softmax(log_evidence + np.log(list(CORRELATIONS.values())))
    return Shortfall(np.exp(log_runs - log_runs[0]), chances)


def _lasting_levels(records: pd.DataFrame) -> pd.DataFrame:
    """Each trapped stream's log run in a usual year, about their mean, and its error's variance."""
    efficiency = (records["catch"] + HALF_A_FISH) / records["estimate"]
    usual = efficiency.groupby(records["stream"]).transform("median").fillna(efficiency.median())
    runs = records["estimate"].fillna((records["catch"] + HALF_A_FISH) / usual).dropna()
    streams, years = (pd.get_dummies(records.loc[runs.index, key]) for key in ("stream", "year"))
    design = np.hstack([streams, years], dtype=float)
    ridge = np.repeat([0, (YEARLY_SD / SHARED_SD) ** 2], [streams.shape[1], years.shape[1]])
    effects = np.linalg.solve(design.T @ design + np.diag(ridge), design.T @ np.log(runs))
    level = pd.Series(effects[: streams.shape[1]], streams.columns)
    unmeasured = ~level.index.isin(records.dropna(subset="estimate")["stream"])
    variance = YEARLY_SD**2 / streams.sum() + EFFICIENCY_SD**2 * unmeasured
    return pd.DataFrame({"level": level - level.mean(), "variance": variance})


@dataclass(frozen=True)
class _Lake:
    """Its methods take points: rows of the parameters, each in SDs from its prior mean."""

    log_area: np.ndarray
    secondary: np.ndarray
    trapped: np.ndarray
    #: Of the trapped streams.
    level: np.ndarray
    variance: np.ndarray

    def integrate(self, rho: float) -> tuple[float, float]:
        """The log evidence for this ρ, and the posterior mean log of the untrapped runs."""
        steps = 1e-4 * np.eye(len(PRIORS))

        def objective(point: np.ndarray) -> tuple[float, np.ndarray]:
            values = -self.log_posterior(np.vstack([point, point + steps, point - steps]), rho)
            above, below = np.split(values[1:], 2)
            return values[0], (above - below) / 2e-4

        mode = optimize.minimize(objective, np.zeros(len(PRIORS)), jac=True).x
        hessian = np.array([objective(mode + s)[1] - objective(mode - s)[1] for s in steps]) / 2e-4
        curvatures, axes = np.linalg.eigh(hessian)
        axes *= np.where(axes.sum(axis=0) < 0, -1, 1)
        sds = _WIDENING / np.sqrt(np.maximum(curvatures, 1))
        standard = normal_points(len(PRIORS))
        points = mode + (standard * sds) @ axes.T
        log_weights = self.log_posterior(points, rho) + np.vecdot(standard, standard) / 2
        log_runs = special.softmax(log_weights) @ self.log_untrapped(points, rho)
        return special.logsumexp(log_weights) + np.log(sds).sum(), log_runs

    def log_posterior(self, points: np.ndarray, rho: float) -> np.ndarray:
        expected, sigma, appeal = self._lines(points, rho)
        sd = np.sqrt(sigma**2 + self.variance)
        departure = (self.level - expected[:, self.trapped]) / sd
        seen = rho * sigma / sd  # The correlation with a departure that is measured with error.
        chosen = (appeal[:, self.trapped] + seen * departure) / np.sqrt(1 - seen**2)
        with_trap = special.log_ndtr(chosen) - departure**2 / 2 - np.log(sd)
        without = special.log_ndtr(-appeal[:, ~self.trapped])
        return with_trap.sum(axis=1) + without.sum(axis=1) - np.vecdot(points, points) / 2

    def log_untrapped(self, points: np.ndarray, rho: float) -> np.ndarray:
        """The log of the sum of the runs to expect, given that these streams were passed over."""
        expected, sigma, appeal = self._lines(points, rho)
        passed_over = special.log_ndtr(-appeal - rho * sigma) - special.log_ndtr(-appeal)
        return special.logsumexp((expected + sigma**2 / 2 + passed_over)[:, ~self.trapped], axis=1)

    def _lines(self, points: np.ndarray, rho: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each stream's expected log run; σ; and the probit of each stream's chance of a trap."""
        parameters = (_MEANS + _SDS * points).T[:, :, None]
        a, b, secondary_run, log_sigma, g, log_extra, secondary_trap = parameters
        sigma = np.exp(log_sigma)
        slope = rho * b / sigma + np.exp(log_extra)
        expected = a + b * self.log_area + secondary_run * self.secondary
        return expected, sigma, g + slope * self.log_area + secondary_trap * self.secondary
