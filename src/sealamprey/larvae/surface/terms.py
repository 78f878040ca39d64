"""The terms of the log of the density. Each is linear in coefficients with a normal prior."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse

from sealamprey.larvae.surface.samples import XY

#: Nodes of a mesh are numbered by row and column, of which there are fewer than this.
_COLUMNS = 2**20
#: The depths, in metres, between which the effect of depth is a straight line.
DEPTHS = np.array([0, 1, 2, 3, 4.5, 6, 8, 11, 15])


class Term(ABC):
    #: The prior is that of coefficients b for which `root` @ b is standard normal.
    root: sparse.csr_array

    @abstractmethod
    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        """A row for each place, and a column for each coefficient."""

    def unexplained(self, places: pd.DataFrame) -> np.ndarray:
        """The variance at each place that no coefficient carries, as where no sample has been."""
        return np.zeros(len(places))


def _rows(columns: np.ndarray, weights: np.ndarray, width: int) -> sparse.csr_array:
    """From each row's columns and their weights. A column of -1 is left out."""
    row = np.broadcast_to(np.arange(len(columns))[:, None], columns.shape)
    known = columns >= 0
    return sparse.csr_array((weights[known], (row[known], columns[known])), (len(columns), width))


class Independent(Term):
    """A term whose coefficients are independent, with one SD. Its rows have a length of 1."""

    def __init__(self, width: int, sd: float) -> None:
        self.sd, self.root = sd, sparse.eye_array(width, format="csr") / sd


class Groups(Independent):
    """An effect for each value of some columns. Places whose last column is empty have none."""

    def __init__(self, samples: pd.DataFrame, keys: Sequence[str], sd: float) -> None:
        self._keys = list(keys)
        levels = samples.loc[self._applies(samples), self._keys].drop_duplicates()
        self.levels = pd.MultiIndex.from_frame(levels.sort_values(self._keys))
        super().__init__(len(self.levels), sd)

    def _applies(self, places: pd.DataFrame) -> np.ndarray:
        return places[self._keys[-1]].to_numpy(object).astype(bool)

    def _level(self, places: pd.DataFrame) -> np.ndarray:
        return self.levels.get_indexer(pd.MultiIndex.from_frame(places[self._keys]))

    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        return _rows(self._level(places)[:, None], np.ones((len(places), 1)), len(self.levels))

    def unexplained(self, places: pd.DataFrame) -> np.ndarray:
        return self.sd**2 * (self._applies(places) & (self._level(places) < 0))


class Field(Independent):
    """Tent functions on a square mesh, scaled so that the variance is the same everywhere.

    Only the nodes next to a sample have a coefficient. `shift` moves the mesh by that share of a
    square, so that two meshes do not share their creases.
    """

    def __init__(
        self, samples: pd.DataFrame, spacing_m: float, sd: float, shift: float = 0
    ) -> None:
        self._spacing_m, self._shift = spacing_m, shift
        self._nodes = pd.Index(np.unique(self._corners(samples)[0]))
        super().__init__(len(self._nodes), sd)

    def _corners(self, places: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The four nodes around each place, and their weights."""
        square, within = np.divmod(places[XY].to_numpy() / self._spacing_m + self._shift, 1)
        corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
        nodes = (square[:, None] + corners).astype(np.int64) @ np.array([_COLUMNS, 1])
        weights = np.where(corners, within[:, None], 1 - within[:, None]).prod(axis=2)
        return nodes, weights / np.linalg.norm(weights, axis=1, keepdims=True)

    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        nodes, weights = self._corners(places)
        columns = self._nodes.get_indexer(nodes.ravel()).reshape(nodes.shape)
        return _rows(columns, weights, len(self._nodes))

    def unexplained(self, places: pd.DataFrame) -> np.ndarray:
        return self.sd**2 * (1 - self.at(places).power(2).sum(axis=1)).clip(0)


class Drifting(Term):
    """A term that changes from year to year, as a stationary autoregression of order 1.

    A year after the last survey has that survey's values, faded by `persistence` a year.
    """

    def __init__(self, field: Independent, years: np.ndarray, persistence: float) -> None:
        self._field, self._years, self._persistence = field, np.unique(years), persistence
        kept = persistence ** np.diff(self._years)
        renewed = np.sqrt(1 - kept**2)
        steps = sparse.diags_array([np.append(1, 1 / renewed), -kept / renewed], offsets=[0, -1])
        self.root = sparse.csr_array(sparse.kron(field.root, steps))

    def _latest(self, places: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The position of the last year surveyed up to each place's, and how much of it is left."""
        year = places["year"].to_numpy(int)
        latest = (np.searchsorted(self._years, year, "right") - 1).clip(0)
        return latest, self._persistence ** np.abs(year - self._years[latest])

    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        nodes, (latest, left) = self._field.at(places).tocoo(), self._latest(places)
        columns = nodes.col * len(self._years) + latest[nodes.row]
        shape = (len(places), self.root.shape[1])
        return sparse.csr_array((nodes.data * left[nodes.row], (nodes.row, columns)), shape)

    def unexplained(self, places: pd.DataFrame) -> np.ndarray:
        _, left = self._latest(places)
        return self._field.sd**2 * (1 - left**2) + left**2 * self._field.unexplained(places)


class Depth(Term):
    """A broken line through DEPTHS, whose steps have this SD. An unknown depth is the average."""

    def __init__(self, samples: pd.DataFrame, step_sd: float) -> None:
        self._average = np.zeros(len(DEPTHS))
        known = samples.dropna(subset="depth_m")
        self._average = self.at(known).sum(axis=0) / max(len(known), 1)
        nodes = np.eye(len(DEPTHS))
        # The last row holds the mean at 0, which leaves the level to the intercept.
        self.root = sparse.csr_array(np.vstack([np.diff(nodes, axis=0), nodes.mean(0)]) / step_sd)

    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        depth = places["depth_m"].to_numpy(float)
        weights = np.column_stack([np.interp(depth, DEPTHS, node) for node in np.eye(len(DEPTHS))])
        return sparse.csr_array(np.where(np.isnan(depth)[:, None], self._average, weights))


class Constant(Independent):
    def __init__(self, sd: float) -> None:
        super().__init__(1, sd)

    def at(self, places: pd.DataFrame) -> sparse.csr_array:
        return sparse.csr_array(np.ones((len(places), 1)))
