"""A river whose larvae lie in patches, by habitat and depth, with its surveys and its truth.

Its fields are sums of waves and its hot spots are bumps, so they are not of the model's form.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.locations import Projection

CELL_M, SAMPLE_HA = 40, 2.44e-4
CELL_HA = CELL_M**2 / 1e4
PROJECTION = Projection(46.5, -84.3)
#: The larvae that one caught stands for.
CORRECTION = 2.0


@dataclass(frozen=True)
class World:
    years: int = 8
    length_m: int = 18_000
    width_m: int = 1200
    #: The mean catch of a sample in a plot. The St. Marys has about 0.17.
    catch: float = 0.17
    #: SDs on the log scale.
    lasting_sd: float = 0.9
    drifting_sd: float = 0.5
    #: The negative binomial size of the larvae under one sample.
    evenness: float = 0.4
    #: Small patches, of so many times the density around them, that last a year.
    hot_spots: int = 0
    in_plots: int = 560
    outside: int = 250


def _waves(xy: np.ndarray, scale_m: float, rng: np.random.Generator) -> np.ndarray:
    """A smooth random field with a variance of 1."""
    frequencies, phases = rng.normal(0, 1 / scale_m, (2, 40)), rng.uniform(0, 2 * np.pi, 40)
    return np.cos(xy @ frequencies + phases).sum(axis=1) * np.sqrt(2 / 40)


class PatchyRiver:
    """`density` has a row for each year and two more, and a column for each of `cells`."""

    def __init__(self, world: World, rng: np.random.Generator) -> None:
        self.world = world
        axes = (np.arange(0, side, CELL_M) for side in (world.length_m, world.width_m))
        xy = 1.0 * np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        across = np.sin(np.pi * xy[:, 1] / world.width_m)
        depth = (9 * across**2 + 1.5 * _waves(xy, 400, rng)).clip(0.3)
        hardness = _waves(xy, 200, rng) + 0.6 * rng.normal(size=len(xy))
        habitat = 1 + (hardness > -0.2) + (hardness > 1)
        bed = np.choose(habitat - 1, [1, 0.45, 0]) * np.exp(-(((depth - 4.5) / 4) ** 2))
        lasting = sum(_waves(xy, scale, rng) for scale in (2500, 400, 100)) / np.sqrt(3)
        usual = bed * np.exp(world.lasting_sd * lasting - xy[:, 0] / 20_000)

        # The plots are the squares of 320 m that were densest, as far as an early survey told.
        square = pd.Series((xy // 320) @ [1000, 1])
        merit = pd.Series(usual).groupby(square).mean()
        chosen = (merit * rng.lognormal(0, 0.5, len(merit))).nlargest(len(merit) // 4).index
        longitude, latitude = PROJECTION.to_degrees(xy).T
        self.cells = pd.DataFrame({"latitude": latitude, "longitude": longitude}).assign(
            plot=square.map("{:.0f}".format).where(square.isin(chosen), ""),
            in_plot=square.isin(chosen),
            region=(1 + xy[:, 0] * 3 // world.length_m).astype(int).astype(str),
            habitat=habitat.astype(str),
            depth_m=depth,
        )
        usual *= world.catch * CORRECTION / SAMPLE_HA / usual[self.cells["in_plot"]].mean()

        drift, years = _waves(xy, 600, rng), []
        for _ in range(world.years + 2):
            drift = 0.6 * drift + 0.8 * _waves(xy, 600, rng)
            spots = rng.choice(xy, world.hot_spots)
            hot = sum(20 * np.exp(-((xy - at) ** 2).sum(axis=1) / (2 * 60**2)) for at in spots)
            change = world.drifting_sd * drift - world.drifting_sd**2 / 2 + rng.normal(0, 0.3)
            years.append(usual * np.exp(change) * (1 + hot))
        self.density = np.array(years)

    def _areas(self, keys: list[str]) -> pd.DataFrame:
        return (self.cells.groupby(keys).size() * CELL_HA).reset_index(name="area_ha")

    @property
    def strata(self) -> pd.DataFrame:
        return self._areas(["region", "in_plot"])

    @property
    def plots(self) -> pd.DataFrame:
        return self._areas(["plot"]).query("plot != ''").reset_index(drop=True)

    def total(self, year: int) -> float:
        return self.density[year].sum() * CELL_HA

    def usual_sites(self, rng: np.random.Generator) -> np.ndarray:
        """At random, and far more densely inside the plots, as in the St. Marys."""
        inside, world = self.cells["in_plot"], self.world
        parts = ((inside, world.in_plots), (~inside, world.outside))
        return np.concatenate([rng.choice(np.flatnonzero(own), n, False) for own, n in parts])

    def survey(self, year: int, cells: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
        """As `larval_catches` has it. The first year is 2000."""
        size = self.world.evenness
        mean = self.density[year, cells] * SAMPLE_HA / CORRECTION
        larvae = rng.poisson(mean * rng.gamma(size, 1 / size, len(cells)))
        # Each larva's correction has a CV of 0.6.
        adjusted = rng.gamma(larvae / 0.36, 0.36 * CORRECTION)
        return self.cells.iloc[cells].assign(
            year=2000 + year,
            period="post",
            sample=np.arange(len(cells)).astype(str),
            adaptive=False,
            for_plan=False,
            larvae=larvae,
            adjusted_catch=adjusted,
        )

    def history(self, rng: np.random.Generator) -> pd.DataFrame:
        years = range(self.world.years)
        return pd.concat(
            [self.survey(y, self.usual_sites(rng), rng) for y in years], ignore_index=True
        )
