"""What is known of a river's plots: their surveys and their treatments."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import AGES
from sealamprey.larvae.survey.density import KEYS, published_density
from sealamprey.larvae.survey.gear import in_order_of_time, initial_samples
from sealamprey.larvae.survey.treatments import times_treated

#: Treatments count from this many years before the first survey. A judgement: any span serves
#: that is longer than a larva's six years and than the years since treatment that are fitted.
YEARS_BEFORE_SURVEYS = 30


@dataclass(frozen=True)
class History:
    """A river's plots and their samples. A plot's `position` is its row in `plots`."""

    plots: pd.DataFrame
    #: From `gear.adjusted_catches`.
    catches: pd.DataFrame
    #: From `treatments.treatments_used`.
    treatments: pd.DataFrame | None = None
    sample_area_m2: float = 2.44
    #: The share of a plot's larvae that a treatment kills: Robinson (2013), Table 1.3.
    mortality: float = 0.51

    @cached_property
    def samples(self) -> pd.DataFrame:
        """The initial samples inside the plots."""
        samples = initial_samples(self.catches)
        samples = samples[samples["plot"].isin(self.plots["plot"])]
        return samples.assign(position=pd.Index(self.plots["plot"]).get_indexer(samples["plot"]))

    @cached_property
    def surveys(self) -> pd.DataFrame:
        """Each plot's density in each survey, in order of time."""
        positions = self.samples[[*KEYS, "position"]].drop_duplicates()
        surveys = published_density(self.samples, self.sample_area_m2).merge(positions)
        return in_order_of_time(surveys)

    @cached_property
    def next_year(self) -> int:
        """The year after the last survey or treatment."""
        treated = [] if self.treatments is None else self.treatments["year"]
        return max([*self.surveys["year"], *treated]) + 1

    @cached_property
    def years(self) -> np.ndarray:
        """From long before the first survey to `next_year`."""
        return np.arange(self.surveys["year"].min() - YEARS_BEFORE_SURVEYS, self.next_year + 1)

    @cached_property
    def treated(self) -> np.ndarray:
        """The times treated, as (years, plots)."""
        return times_treated(self.treatments, self.years, self.plots["plot"])

    @cached_property
    def lately_guessed(self) -> pd.Series:
        """For each plot, whether a treatment that its present larvae lived through is inferred."""
        if self.treatments is None or self.treatments.empty:
            return pd.Series(False, self.plots.index)
        recent = self.treatments[self.treatments["year"] > self.next_year - AGES]
        inferred = recent.get("inferred", pd.Series(False, recent.index)).astype(bool)
        return self.plots["plot"].isin(recent.loc[inferred, "plot"])

    def before(self, year: int) -> "History":
        """Only the samples of earlier years. It keeps all the treatments."""
        return replace(self, catches=self.catches[self.catches["year"] < year])
