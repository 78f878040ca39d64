"""Which of equation 9's terms the trapped streams can support: Young (2005), chapter 4.

The regression has no prior, so a term that the traps barely identify gives the untrapped streams
any run at all. Terms are chosen by where the traps are, and never by what they caught.
"""

from dataclasses import dataclass

import numpy as np

from sealamprey.adults.bayesian.records import LakeRecords
from sealamprey.adults.traps.run_model import TYPICAL_SLOPE

RECOVERY = "years since treatment"
#: At 1, the regression's own error at an untrapped stream is as large as a run's scatter about it.
#: In 6,000 simulated sets of 3 to 12 traps, 2% of the totals below this limit were out by a factor
#: of two, and over a fifth of those above it.
MOST_LEVERAGE = 1.0
#: The part of a run's scatter that lasts from year to year, so that more years do not average it
#: away. From the medians of the recommended model's priors: 0.5² / (0.5² + 0.3²).
_LASTING = 0.74


@dataclass(frozen=True)
class Regression:
    #: The terms that are kept, each by year and stream.
    terms: dict[str, np.ndarray]
    #: Those that differ among the lake's streams, and that the traps cannot support.
    dropped: list[str]
    #: By year, as `_leverage` gives it.
    leverage: np.ndarray

    @classmethod
    def of(cls, lake: LakeRecords) -> "Regression":
        """Each term in turn is kept if a usual year's leverage stays within the limit.

        Size is kept wherever it can be fitted, since without it every creek counts as a river.
        """
        kept: dict[str, np.ndarray] = {}
        dropped = []
        for name, values in _candidates(lake).items():
            wider = kept | {name: values}
            supported = name.removeprefix("size in ") in wider and _can_be_fitted(lake, wider)
            if supported and name != "size":
                supported = np.nanmedian(_leverage(lake, wider)) <= MOST_LEVERAGE
            if supported:
                kept = wider
            else:
                dropped.append(name)
        leverage = _leverage(lake, kept)
        if "size" in dropped:
            leverage[leverage > 0] = np.inf
        return cls(kept, dropped, leverage)

    @property
    def extrapolates(self) -> bool:
        """Whether the traps of a usual year are too few, or too alike, to give the lake's total."""
        return bool(np.nanmedian(self.leverage) > MOST_LEVERAGE)


def effect_site(term: str) -> str:
    """The name of a term's draws. In their columns, a square bracket would start an index."""
    return f"effect_{term}".replace("[", "(")


def _candidates(lake: LakeRecords) -> dict[str, np.ndarray]:
    """Size, the regions, their interactions, and then the years since treatment."""
    wanted = lake.stream_terms.drop(columns="secondary", errors="ignore")
    names = sorted(wanted, key=lambda name: name.startswith("size in "))
    terms = {name: np.broadcast_to(wanted[name], lake.recovery.shape) for name in names}
    terms[RECOVERY] = lake.recovery
    return {name: values for name, values in terms.items() if np.ptp(values) > 1e-9}


def _design(lake: LakeRecords, terms: dict[str, np.ndarray]) -> np.ndarray:
    """By year and stream: an indicator for each year with traps, and then the terms."""
    years, streams = lake.recovery.shape
    indicators = np.eye(years)[:, None, np.unique(lake.places[0])].repeat(streams, axis=1)
    return np.dstack([indicators, *terms.values()])


def _can_be_fitted(lake: LakeRecords, terms: dict[str, np.ndarray]) -> bool:
    measured = _design(lake, terms)[lake.places]
    runs, coefficients = measured.shape
    independent = np.linalg.matrix_rank(measured, 1e-6) == coefficients
    residuals_needed = min(len(terms), 2)
    return bool(independent) and runs - coefficients >= residuals_needed


def _leverage(lake: LakeRecords, terms: dict[str, np.ndarray]) -> np.ndarray:
    """The variance of a least-squares prediction of a log run, over that of a run's scatter.

    It is averaged over each year's streams by their likely shares of the spawners, and a measured
    run counts as 0. A year without traps has NaN.
    """
    design, (year, stream) = _design(lake, terms), lake.places
    from_runs = np.linalg.pinv(design[year, stream])  # Coefficient by measured run.
    from_streams = from_runs @ np.eye(len(lake.streams))[stream]
    covariance = _LASTING * from_streams @ from_streams.T + (1 - _LASTING) * from_runs @ from_runs.T
    variance = np.vecdot(design @ covariance, design)
    variance[year, stream] = 0
    likely_runs = np.exp(TYPICAL_SLOPE * lake.stream_terms["size"].to_numpy())
    by_year = np.average(variance, axis=1, weights=likely_runs)
    return np.where(np.isin(np.arange(len(lake.years)), year), by_year, np.nan)
