"""The density in a coming year, where habitat and depth are known only from samples nearby."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse, spatial

from sealamprey.larvae.planning.pooled import MEMORY, RECENT_POWER
from sealamprey.larvae.surface.model import BED, DRIFTING, LASTING, PLOT, SurfaceFit
from sealamprey.larvae.surface.samples import XY

#: The grid's cells are this wide, and cover all that is within REACH_M of a sample.
CELL_M, REACH_M = 90, 300
#: A place farther than this from every sample is little known.
NEAR_M = 150
#: A plot reaches so far beyond its outermost samples. A judgement.
EDGE_M = 20
#: The terms that vary from place to place and are known in advance.
PATTERN = (PLOT, LASTING, DRIFTING)


@dataclass(frozen=True)
class Smoothing:
    """How the bed of the samples nearby is averaged. Chosen as the model's settings were."""

    #: The SDs of Gaussian kernels. Each mean leans on the one before it as on `leaning` samples.
    kernels_m: tuple[float, ...] = (300, 100, 40)
    leaning: float = 0.5
    #: A sample's weight is multiplied by this for each year of its age, since habitat shifts.
    memory: float = 0.95


def cell_of(places: pd.DataFrame) -> np.ndarray:
    """The centre of each one's cell."""
    return (places[XY].to_numpy() / CELL_M).round() * CELL_M


def grid(samples: pd.DataFrame) -> np.ndarray:
    """The centres of the cells that touch the land or water within REACH_M of a sample."""
    farthest = REACH_M + CELL_M / np.sqrt(2)
    steps = CELL_M * np.arange(-np.ceil(farthest / CELL_M) - 1, np.ceil(farthest / CELL_M) + 2)
    around = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    sampled = pd.DataFrame(cell_of(samples)).drop_duplicates().to_numpy()
    cells = pd.DataFrame((sampled[:, None] + around).reshape(-1, 2)).drop_duplicates()
    cells = cells.sort_values([1, 0]).to_numpy()
    return cells[spatial.KDTree(samples[XY]).query(cells)[0] <= farthest]


def _among(points: np.ndarray, samples: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
    """Whether each point is within EDGE_M of the samples' convex hull, where they have one."""
    try:
        sides = spatial.ConvexHull(samples).equations
    except spatial.QhullError:
        return otherwise
    return (points @ sides[:, :2].T + sides[:, 2] <= EDGE_M).all(axis=1)


@dataclass(frozen=True)
class Forecast:
    """Larvae a hectare in `year`, before its treatments."""

    fit: SurfaceFit
    year: int
    smoothing: Smoothing = Smoothing()

    def places(self, points: np.ndarray) -> pd.DataFrame:
        """Points with the `metres` to the nearest sample, and that one's plot if they lie in it."""
        samples = self.fit.samples.initial
        metres, nearest = spatial.KDTree(samples[XY]).query(points)
        found, inside = samples.iloc[nearest], metres <= CELL_M / 2
        plot, sampled = found["plot"].to_numpy(), samples[XY].to_numpy()
        of_plot = samples.groupby("plot").indices
        for name, own in pd.Series(plot).groupby(plot).indices.items():
            if name:
                inside[own] = _among(points[own], sampled[of_plot[name]], otherwise=inside[own])
        inside &= metres <= NEAR_M
        return pd.DataFrame(points, columns=XY).assign(
            plot=found["plot"].where(inside, "").to_numpy(),
            in_plot=found["in_plot"].to_numpy() & inside,
            region=found["region"].to_numpy(),
            metres=metres,
        )

    def design(self, places: pd.DataFrame) -> sparse.csr_array:
        return self.fit.at(places.assign(year=self.year, period="pre"), *PATTERN)

    def unexplained(self, places: pd.DataFrame) -> np.ndarray:
        return self.fit.unexplained(places.assign(year=self.year, period="pre"), *PATTERN)

    def density(self, places: pd.DataFrame, bed: np.ndarray | None = None) -> np.ndarray:
        """`bed` is each place's `suitability`, where that is known."""
        bed = self.bed_near(places) if bed is None else bed
        spared = self.fit.samples.spared(places["plot"], self.year, post=False)
        return self.level * np.exp(self.design(places) @ self.fit.coefficients) * bed * spared

    def suitability(self, samples: pd.DataFrame) -> np.ndarray:
        """What a sample's own habitat and depth multiply its density by."""
        fit = self.fit
        return fit.holds_larvae(samples) * np.exp(fit.at(samples, BED) @ fit.coefficients)

    def bed_at(self, samples: pd.DataFrame) -> np.ndarray:
        """Half is a sample's own suitability, and half that around it, so none is quite barren."""
        return (self.suitability(samples) + self.bed_near(samples)) / 2

    @cached_property
    def level(self) -> float:
        """What makes the forecast give the catch of recent surveys, had they been made now."""
        samples = self.fit.samples.initial
        weight = (MEMORY**RECENT_POWER) ** (samples["year"].max() - samples["year"])
        pattern = np.exp(self.design(samples) @ self.fit.coefficients) * self.suitability(samples)
        return float(weight @ samples["larvae"] / (weight @ (samples["exposure"] * pattern)))

    def bed_near(self, places: pd.DataFrame) -> np.ndarray:
        """The mean suitability of the samples near each place. It is never quite 0."""
        samples, smoothing = self.fit.samples.initial, self.smoothing
        weight = smoothing.memory ** (self.year - samples["year"].to_numpy(float))
        sums = np.column_stack([weight * self.suitability(samples), weight])
        mean = np.full(len(places), sums[:, 0].sum() / weight.sum())
        wanted = spatial.KDTree(places[XY])
        for kernel in smoothing.kernels_m:
            # Samples much closer together than the kernel is wide are taken together.
            squares = [(samples[name].to_numpy() / (kernel / 3)).round() for name in XY]
            together = pd.DataFrame(sums).groupby(squares).sum()
            centres = together.index.to_frame().to_numpy() * kernel / 3
            pairs = wanted.sparse_distance_matrix(
                spatial.KDTree(centres), 2.5 * kernel, output_type="ndarray"
            )
            closeness = np.exp(-((pairs["v"] / kernel) ** 2) / 2)
            near = sparse.csr_array(
                (closeness, (pairs["i"], pairs["j"])), (len(places), len(centres))
            )
            suitability, weights = (near @ together.to_numpy()).T
            mean = (suitability + smoothing.leaning * mean) / (weights + smoothing.leaning)
        return mean
