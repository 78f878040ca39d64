"""Random streams, bootstrap draws, and summaries of replicates."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import stacked

#: A summary says so when more than this share of its replicates could not be fitted.
TOLERATED_FAILURES = 0.05


def substream(parent: int | np.random.Generator, *names: str | int) -> np.random.Generator:
    """A random stream decided by a seed, or a stream's seed, and these names alone."""
    words = tuple(
        name
        if isinstance(name, int)
        else int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
        for name in names
    )
    if isinstance(parent, int):
        return np.random.default_rng(np.random.SeedSequence(parent, spawn_key=words))
    seed: Any = parent.bit_generator.seed_seq
    return np.random.default_rng(
        np.random.SeedSequence(seed.entropy, spawn_key=seed.spawn_key + words)
    )


def resampling_counts(points: int, replicates: int, rng: np.random.Generator) -> np.ndarray:
    """How often each replicate draws each point, with replacement: (replicates, points)."""
    drawn = rng.integers(points, size=(replicates, points), dtype=np.int32)
    drawn = drawn + points * np.arange(replicates)[:, None]
    counts = np.bincount(drawn.ravel(), minlength=replicates * points)
    return counts.reshape(replicates, points).astype(float)


class Replicates(Protocol):
    """Replicates of several quantities, which may be too many to hold at once."""

    @property
    def quantities(self) -> pd.DataFrame: ...

    def values(self, position: int) -> np.ndarray:
        """The replicates of the quantity in one row of `quantities`."""


@dataclass(frozen=True)
class SamplerPart:
    """Quantities that are drawn together, such as one lake-year's."""

    #: Names its random stream, so that adding a part leaves the draws of the others alone.
    name: str
    quantities: pd.DataFrame
    #: From a number of replicates and a generator to (replicates, quantities); NaN where one fails.
    draw: Callable[[int, np.random.Generator], np.ndarray]


class Sampler:
    """Draws replicates of a set of quantities, which the columns `keys` identify."""

    def __init__(self, parts: Sequence[SamplerPart], keys: Sequence[str]) -> None:
        self._parts = parts
        self.quantities = stacked([part.quantities for part in parts], keys)

    def draw(self, replicates: int, rng: np.random.Generator) -> np.ndarray:
        drawn = [part.draw(replicates, substream(rng, part.name)) for part in self._parts]
        return np.hstack([np.empty((replicates, 0)), *drawn])

    def run(self, replicates: int, rng: np.random.Generator) -> Replicates:
        """Draw replicates in memory, as in a notebook."""
        return _InMemory(self.quantities, self.draw(replicates, rng))


@dataclass(frozen=True)
class _InMemory:
    quantities: pd.DataFrame
    drawn: np.ndarray

    def values(self, position: int) -> np.ndarray:
        return self.drawn[:, position]


def each_quantity(replicates: Replicates) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
    """Each quantity's keys and replicates, one at a time."""
    for position, keys in enumerate(replicates.quantities.to_dict("records")):
        yield keys, replicates.values(position)


def summarize(values: np.ndarray, *, mean: bool = False) -> dict[str, Any]:
    """The median or mean, SD and 95% percentile interval of the replicates that could be fitted."""
    usable = values[np.isfinite(values)]
    if len(usable) < 2:
        return {"status": "no_replicates", "replicates": len(usable)}
    with np.errstate(over="ignore", invalid="ignore"):
        average, sd = usable.mean(), usable.std(ddof=1)
    lower, median, upper = np.quantile(usable, [0.025, 0.5, 0.975], overwrite_input=True)
    status = OK
    if len(usable) < (1 - TOLERATED_FAILURES) * len(values):
        status = "replicates_failed"
    elif not sd <= upper - lower + 1e-9 * abs(median):
        status = "heavy_tail"  # A few wild replicates decide the SD; go by the interval.
    return {
        "estimate": average if mean else median,
        "se": sd,
        "lower": lower,
        "upper": upper,
        "status": status,
        "replicates": len(usable),
    }
