"""Tidy tables of estimates, and their 95% intervals."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from sealamprey.doubts.reasons import JUDGEMENT, applying, judged, qualified
from sealamprey.doubts.statuses.catalog import USE, YES

VALUES = ["estimate", "se", "lower", "upper"]
#: The most that the upper limit of an `ok` abundance may be, as a multiple of the lower.
WIDEST_SPAN = 10
#: These stay text in a table without rows, so that it still merges with others.
_TEXT = {"lake", "stream", "gear", "stage", "source", "model", "parameter", "method", "period"}
_TEXT |= {"plot", "region", "series", "quantity", "strategy", "scenario", "outcome", "units"}
_TEXT |= {"site", "other", "group", "trap", "release_site", "history", "against"}
_TEXT |= {"temperature", "alkalinity", "option", *JUDGEMENT}


def estimates_table(
    rows: Iterable[Mapping[str, Any]] | pd.DataFrame,
    keys: Sequence[str],
    extras: Sequence[str] = (),
) -> pd.DataFrame:
    """The keys, then estimate, se, lower, upper, status, reasons and use, then other columns.

    A row needs only what it has: values default to empty, and the status to `ok`.
    """
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    frame = stacked([frame], [*keys, *VALUES, *JUDGEMENT, *extras])
    frame[VALUES] = frame[VALUES].astype(float)
    return judged(frame)


def stacked(frames: Sequence[pd.DataFrame], columns: Sequence[str]) -> pd.DataFrame:
    """These columns of any number of frames, none included."""
    frame = pd.concat(frames or [pd.DataFrame()], ignore_index=True).reindex(columns=columns)
    return (
        frame if len(frame) else frame.astype({c: "str" if c in _TEXT else float for c in columns})
    )


def critical_value(df: ArrayLike = np.inf) -> Any:
    """Student's t for a 95% interval."""
    return scipy.special.stdtrit(df, 0.975)


def symmetric(estimate: Any, se: Any, df: ArrayLike = np.inf) -> dict[str, Any]:
    """An estimate with the interval estimate ± t · se."""
    margin = critical_value(df) * se
    return {"estimate": estimate, "se": se, "lower": estimate - margin, "upper": estimate + margin}


def log_sd(cv: Any) -> Any:
    """The standard deviation of the logarithm of a lognormal quantity with this CV."""
    return np.sqrt(np.log1p(np.square(cv)))


def lognormal(estimate: Any, se: Any, df: ArrayLike = np.inf) -> dict[str, Any]:
    """A positive estimate with an interval that is symmetric on the log scale."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        factor = np.exp(critical_value(df) * log_sd(np.divide(se, estimate)))
    return {"estimate": estimate, "se": se, "lower": estimate / factor, "upper": estimate * factor}


def from_log(log_estimate: Any, log_se: Any, df: ArrayLike = np.inf) -> dict[str, Any]:
    """An estimate made on the log scale, with its standard error by the delta method."""
    with np.errstate(over="ignore", invalid="ignore"):
        on_log_scale = {name: np.exp(v) for name, v in symmetric(log_estimate, log_se, df).items()}
        return on_log_scale | {"se": on_log_scale["estimate"] * log_se}


def proportion(successes: int, trials: int) -> dict[str, float]:
    """A proportion with Wilson's interval."""
    z, share = critical_value(), successes / trials
    variance = share * (1 - share) / trials
    centre = (share + z**2 / (2 * trials)) / (1 + z**2 / trials)
    margin = z * np.sqrt(variance + z**2 / (4 * trials**2)) / (1 + z**2 / trials)
    lower, upper = np.clip([centre - margin, centre + margin], [0, share], [share, 1])
    return {"estimate": share, "se": np.sqrt(variance), "lower": lower, "upper": upper}


def summed(parts: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """A sum of independent estimates. Each arm of its interval adds theirs in quadrature.

    This is Zou and Donner's recovery of variance estimates, which keeps the parts' skew.
    """
    estimate, se, lower, upper = np.array([[part[name] for name in VALUES] for part in parts]).T
    total, norm = estimate.sum(), np.linalg.norm
    values = (total, norm(se), total - norm(estimate - lower), total + norm(upper - estimate))
    return dict(zip(VALUES, map(float, values), strict=True))


def mixture(parts: Sequence[Mapping[str, Any]], chances: np.ndarray) -> dict[str, float]:
    """The median and limits of a positive quantity, which is one of these by these chances.

    Each arm of each part's interval is lognormal.
    """
    if len(parts) == 1:
        return {name: parts[0][name] for name in VALUES}
    values = np.array([[part[name] for name in ("estimate", "lower", "upper")] for part in parts])
    middle, lower, upper = np.log(values.clip(1e-9)).T

    def beyond(log: float, share: float) -> float:
        arm = np.where(log < middle, middle - lower, upper - middle).clip(1e-9)
        return float(chances @ scipy.special.ndtr(critical_value() * (log - middle) / arm) - share)

    span = (lower.min() - 1, upper.max() + 1)
    low, median, high = (scipy.optimize.brentq(beyond, *span, (q,)) for q in (0.025, 0.5, 0.975))
    se = np.exp(median) * (high - low) / (2 * critical_value())
    return dict(zip(VALUES, (np.exp(median), se, np.exp(low), np.exp(high)), strict=True))


def imprecise(table: pd.DataFrame | Mapping[str, Any]) -> Any:
    """Where an abundance is not known to within an order of magnitude."""
    return table["upper"] > WIDEST_SPAN * table["lower"]


def with_interval_faults(table: pd.DataFrame) -> pd.DataFrame:
    """Marks each positive estimate whose interval is missing, or too wide to be of use."""
    faults = {"no_interval": table["upper"].isna(), "imprecise": imprecise(table)}
    return qualified(table, applying(faults), table["estimate"].notna())


def vouched(table: pd.DataFrame) -> pd.DataFrame:
    """Take `yes` from any estimate that is not a finite number inside its own interval.

    Each method should name its own faults. This is the net under them, for data that none foresaw.
    """
    if "status" not in table:
        return table
    table = judged(table)
    if not {"estimate", "lower", "upper"} <= set(table):
        return table
    estimate, lower, upper = (table[name].astype(float) for name in ("estimate", "lower", "upper"))
    unsound = ~np.isfinite(estimate) | outside(estimate, lower, upper)
    return qualified(table, "unsound", unsound & (table["status"].map(USE) == YES))


def outside(estimate: Any, lower: Any, upper: Any) -> Any:
    """Where an estimate is outside its interval by more than rounding."""
    rounding = 1e-9 * abs(estimate)
    return (estimate < lower - rounding) | (estimate > upper + rounding)
