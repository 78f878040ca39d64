"""Next year's larvae a hectare in each plot: Robinson (2013), chapter 2, and a pooled history."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import EARLIER, REMAINING, exposure
from sealamprey.larvae.survey.density import KEYS, plot_density
from sealamprey.larvae.survey.gear import M2_A_HECTARE, SURVEY, initial_samples
from sealamprey.larvae.survey.treatments import times_treated
from sealamprey.stats.counts import fitted_size, log_linear
from sealamprey.stats.smoothing import additive_fit

METHODS = ["pooled", "last_survey", "density_glm", "catch_glm", "gam", "hybrid", "population_model"]
#: The weight that `pooled` gives to a survey, for each year since it was made.
MEMORY = 0.8
#: The negative binomial size of a plot's catch about its pooled mean, however many the samples.
STEADINESS = 2.0
#: The SD of the log of the river's density about that of its last surveys.
LEVEL_SD = 0.5
_AGES = REMAINING * np.exp(-0.1 * np.arange(len(REMAINING)))


@dataclass(frozen=True)
class Pooled:
    density: np.ndarray
    #: Of the gamma distribution of each plot's density, given the river's.
    shape: np.ndarray


@dataclass(frozen=True)
class History:
    """A river's plots and their samples. Every forecast is for a year, before its treatments."""

    plots: pd.DataFrame
    catches: pd.DataFrame
    treatments: pd.DataFrame | None = None
    sample_area_m2: float = 2.44
    mortality: float = 0.51

    @cached_property
    def samples(self) -> pd.DataFrame:
        samples = initial_samples(self.catches)
        samples = samples[samples["plot"].isin(self.plots["plot"])]
        return samples.assign(position=pd.Index(self.plots["plot"]).get_indexer(samples["plot"]))

    @cached_property
    def surveys(self) -> pd.DataFrame:
        """Each plot in each survey, in order of time."""
        positions = self.samples[[*KEYS, "position"]].drop_duplicates()
        surveys = plot_density(self.samples, self.sample_area_m2).merge(positions)
        return surveys.sort_values(
            SURVEY, ascending=[True, False], kind="stable", ignore_index=True
        )

    @cached_property
    def years(self) -> np.ndarray:
        """From 30 years before the first survey to the year after the last survey or treatment."""
        treated = [] if self.treatments is None else self.treatments["year"]
        return np.arange(
            self.surveys["year"].min() - 30, max([*self.surveys["year"], *treated]) + 2
        )

    @cached_property
    def treated(self) -> np.ndarray:
        return times_treated(self.treatments, self.years, self.plots["plot"])

    def before(self, year: int) -> "History":
        earlier = self.catches[self.catches["year"] < year]
        return History(self.plots, earlier, self.treatments, self.sample_area_m2, self.mortality)

    def forecasts(self, year: int) -> pd.DataFrame:
        """A column for each method but the population model, from all of this history."""
        pooled = self.pooled(year).density
        last = self.surveys.groupby("position")["estimate"].last().reindex(range(len(self.plots)))
        table = pd.DataFrame({"pooled": pooled, "last_survey": last.fillna(last.mean())})
        table = table.assign(**self._density_models(year), catch_glm=self._catch_glm(year))
        table["hybrid"] = (table["last_survey"] + table["catch_glm"]) / 2
        return table.set_axis(self.plots["plot"])

    def pooled(self, year: int) -> Pooled:
        """Each plot's larvae over all surveys, against the number that an average plot would have
        given with the same samples and treatments. Old surveys count for less, and a plot with
        few samples is drawn toward the average.
        """
        surveys, plots = self.surveys, len(self.plots)
        position, caught = surveys["position"].to_numpy(), surveys["larvae"].to_numpy(float)
        survey = surveys.groupby(SURVEY, sort=False).ngroup().to_numpy()
        post = (surveys["period"] == "post").to_numpy()
        effort = surveys["samples"].to_numpy() * self._spared(
            surveys["year"].to_numpy(), position, post
        )
        memory = MEMORY ** (surveys["year"].max() - surveys["year"].to_numpy())
        typical, relative = (caught.sum() + 0.5) / effort.sum(), np.ones(plots)
        for _ in range(30):
            level = (np.bincount(survey, caught) + 1) / (
                np.bincount(survey, effort * relative[position]) + 1 / typical
            )
            expected = effort * level[survey]
            weight = memory / (1 + expected * relative[position] / STEADINESS)
            shape = 1 + np.bincount(position, weight * caught, plots)
            relative = shape / (1 + np.bincount(position, weight * expected, plots))
        recent = memory**4 * effort * relative[position]
        adjusted = surveys["estimate"] * surveys["samples"]
        density = relative * (memory**4 @ adjusted) / recent.sum()
        return Pooled(density * self._spared(np.full(plots, year), np.arange(plots), False), shape)

    def _spared(
        self, year: np.ndarray, position: np.ndarray, post: np.ndarray | bool
    ) -> np.ndarray:
        """The share of an untreated plot's larvae that the treatments so far have left."""
        years = np.arange(self.years[0], max(self.years[-1], year.max()) + 1)
        treated = times_treated(self.treatments, years, self.plots["plot"])
        hits = exposure(treated, year - years[EARLIER], position, post)
        return (1 - self.mortality) ** hits @ _AGES / _AGES.sum()

    def _since_treatment(self, year: np.ndarray, position: np.ndarray, post: bool) -> np.ndarray:
        """Years since the last treatment; for a plot never treated, the series' length plus one."""
        last = np.maximum.accumulate(np.where(self.treated > 0, self.years[:, None], -np.inf))
        time = np.minimum(year - self.years[0] - (not post), len(self.years) - 1)
        return np.minimum(year - last[time, position], np.ptp(self.surveys["year"]) + 2)

    def _regression(self, rows: pd.DataFrame, year: int) -> tuple[pd.DataFrame, list[np.ndarray]]:
        """The post-treatment rows, if there are any, with plot effects and years since treatment:
        for them, and for the forecast. A plot never sampled gets the mean effect.
        """
        post = bool((rows["period"] == "post").any())
        rows = rows[rows["period"] == "post"] if post else rows
        position, everywhere = rows["position"].to_numpy(), np.arange(len(self.plots))
        effects = 1.0 * (everywhere[:, None] == np.unique(position))
        effects[~effects.any(axis=1)] = 1 / effects.shape[1]
        since = self._since_treatment(rows["year"].to_numpy(), position, post)
        ahead = self._since_treatment(np.full(len(everywhere), year), everywhere, False)
        if pd.Series(since).groupby(position).nunique().max() < 2:
            since, ahead = 0 * since, 0 * ahead  # The plot effects would explain it just as well.
        return rows, [effects[position], since - since.mean(), effects, ahead - since.mean()]

    def _density_models(self, year: int) -> dict[str, np.ndarray]:
        """Equations 2.3, 2.4 and 2.6, back-transformed as medians.

        Equation 2.4 prints the variance where the standard error belongs.
        """
        rows, (effects, since, all_effects, ahead) = self._regression(self.surveys, year)
        density = rows["estimate"].to_numpy()
        added = density[density > 0].min() / 2 if density.any() else 1.0
        response = np.log(density + added)
        weights = 1 / np.log1p((rows["se"].to_numpy() / (density + added)) ** 2)
        root = np.sqrt(weights)
        line = np.linalg.lstsq(np.column_stack([effects, since]) * root[:, None], response * root)[
            0
        ]
        logs = {
            "density_glm": np.column_stack([all_effects, ahead]) @ line,
            "gam": additive_fit(effects, since, response, weights)(all_effects, ahead),
        }
        return {name: np.maximum(np.exp(np.minimum(v, 20)) - added, 0) for name, v in logs.items()}

    def _catch_glm(self, year: int) -> np.ndarray:
        """Equation 2.5. A plot's samples in one survey share a mean, so their sum is enough."""
        rows, (effects, since, all_effects, ahead) = self._regression(self.surveys, year)
        if not rows["larvae"].any():
            return np.zeros(len(self.plots))
        per_hectare, samples = M2_A_HECTARE / self.sample_area_m2, rows["samples"].to_numpy(float)
        each = self.samples.merge(rows[KEYS].assign(row=np.arange(len(rows))))
        design, sums = (
            np.column_stack([effects, since]),
            rows["estimate"].to_numpy() * samples / per_hectare,
        )
        size = 0.1
        for _ in range(4):
            fit = log_linear(design, sums, samples, size * samples)
            size = fitted_size(
                each["adjusted_catch"].to_numpy(), (fit.means / samples)[each["row"]]
            )
        return per_hectare * np.exp(
            np.minimum(np.column_stack([all_effects, ahead]) @ fit.coefficients, 10)
        )
