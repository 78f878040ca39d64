"""The pooled forecast: each plot's density from all of its surveys.

This method is the project's own, not Robinson's. The larvae caught in a plot in a survey are
negative binomial, with

    mean = effort × the survey's level × the plot's relative density
    effort = samples × the share of the larvae that treatments have spared

The level is the catch of one sample in an average, untreated plot, so it takes up whatever the
whole river shares in that survey. Old surveys count for less, and a plot with few samples is drawn
toward the average. The forecast, in larvae a hectare, is

    the plot's relative density × the river's recent density × the share spared by that year

Its constants are judgements, not estimates. The rolling test in `hindcasts` scores the result.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import AGES, EARLIER, REMAINING, exposure
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.larvae.survey.treatments import times_treated

#: A survey's weight is multiplied by this for each year of its age. A judgement: the weight halves
#: in three years, about as long as a cohort stays.
MEMORY = 0.8
#: The river's density uses the weights to this power, or 0.41 a year. A judgement: it follows
#: each year's recruitment, and so changes faster than the plots' ranking does.
RECENT_POWER = 4
#: The negative binomial size of a plot's catch about its pooled mean, however many the samples.
#: A judgement: one survey of a plot, however intensive, tells its lasting density to a CV of 0.7.
STEADINESS = 2.0
#: The shape of the gamma priors of levels and relative densities. A judgement: worth one larva.
PRIOR_LARVAE = 1
#: Levels and relative densities are fitted in turn until no plot's share moves by this fraction.
TOLERANCE, MOST_ROUNDS = 1e-7, 5000
#: A year, instantaneous. Robinson (2013), Table 1.3, has 0.092.
NATURAL_MORTALITY = 0.1
#: An untreated plot's larvae at each age, for each recruit a year.
_AGE_STRUCTURE = REMAINING * np.exp(-NATURAL_MORTALITY * np.arange(AGES))


@dataclass(frozen=True)
class Pooled:
    #: Larvae a hectare, by plot.
    density: np.ndarray
    #: Of the gamma distribution of each plot's density, given the river's. Its CV is 1 / √shape.
    shape: np.ndarray
    #: Each plot's density as a multiple of an average plot's, were none treated.
    relative: np.ndarray
    converged: bool = True


@dataclass(frozen=True)
class _PlotSurveys:
    """One value for each plot in each survey that sampled it."""

    #: The plot's position, and the survey's.
    plot: np.ndarray
    survey: np.ndarray
    #: Larvae, not corrected for the gear.
    caught: np.ndarray
    effort: np.ndarray
    #: MEMORY to the power of the years before the last survey.
    recency: np.ndarray
    #: The sum of the samples' gear-corrected larvae a hectare.
    summed_density: pd.Series


@dataclass(frozen=True)
class _RelativeDensities:
    """The gamma posterior of each plot's density as a multiple of an average plot's."""

    mean: np.ndarray
    shape: np.ndarray
    converged: bool = False


def pooled_forecast(history: History, year: int) -> Pooled:
    """Each plot's density in this year, before its treatments."""
    plots = len(history.plots)
    surveys = _plot_surveys(history)
    relative = _relative_densities(surveys, plots)
    untreated = _untreated_densities(surveys, relative.mean)
    spared = share_spared(history, np.full(plots, year), np.arange(plots), post=False)
    return Pooled(untreated * spared, relative.shape, relative.mean, relative.converged)


def share_spared(
    history: History,
    year: np.ndarray,
    position: np.ndarray,
    post: np.ndarray | bool,
    of_ages: np.ndarray | float = 1,
) -> np.ndarray:
    """The share of an untreated plot's larvae that the treatments so far have left.

    It is the mean of (1 − mortality)^(treatments lived through) over a steady age structure, so a
    plot recovers as new cohorts arrive. With `post`, the year's own treatments count. `of_ages` is
    the share of each age that is counted.
    """
    years = np.arange(history.years[0], max(history.next_year, year.max()) + 1)
    treated = times_treated(history.treatments, years, history.plots["plot"])
    return spared_by(treated, years, year, position, post, history.mortality, of_ages)


def spared_by(
    treated: np.ndarray,
    years: np.ndarray,
    year: np.ndarray,
    position: np.ndarray,
    post: np.ndarray | bool,
    mortality: float,
    of_ages: np.ndarray | float = 1,
) -> np.ndarray:
    """The same, from the times that each plot (column) was treated in each of `years`."""
    # As in the population model, the first rows of `treated` are the years of the older cohorts.
    first_modelled_year = years[EARLIER]
    lived_through = exposure(treated, year - first_modelled_year, position, post)
    survival_by_age = (1 - mortality) ** lived_through
    counted = _AGE_STRUCTURE * of_ages
    return survival_by_age @ counted / counted.sum()


def _plot_surveys(history: History) -> _PlotSurveys:
    surveys = history.surveys
    year, position = surveys["year"].to_numpy(), surveys["position"].to_numpy()
    spared = share_spared(history, year, position, (surveys["period"] == "post").to_numpy())
    return _PlotSurveys(
        plot=position,
        survey=surveys.groupby(SURVEY, sort=False).ngroup().to_numpy(),
        caught=surveys["larvae"].to_numpy(float),
        effort=surveys["samples"].to_numpy() * spared,
        recency=MEMORY ** (year.max() - year),
        summed_density=surveys["estimate"] * surveys["samples"],
    )


def _relative_densities(surveys: _PlotSurveys, plots: int) -> _RelativeDensities:
    """Fit the surveys' levels and the plots' relative densities, each given the other."""
    relative = _RelativeDensities(mean=np.ones(plots), shape=np.full(plots, PRIOR_LARVAE))
    for _ in range(MOST_ROUNDS):
        previous = relative.mean
        relative = _given_levels(surveys, _survey_levels(surveys, previous), previous)
        change = relative.mean / previous
        if change.max() - change.min() < TOLERANCE:
            return replace(relative, converged=True)
    return relative


def _survey_levels(surveys: _PlotSurveys, relative: np.ndarray) -> np.ndarray:
    """level = (1 + Σ caught) / (1 / typical + Σ effort × relative), over a survey's plots.

    This is the mean of a gamma posterior, whose prior has the typical level of all surveys as its
    mean. Half a larva keeps that above zero.
    """
    typical = (surveys.caught.sum() + 0.5) / surveys.effort.sum()
    caught = np.bincount(surveys.survey, surveys.caught)
    effort = np.bincount(surveys.survey, surveys.effort * relative[surveys.plot])
    return (caught + PRIOR_LARVAE) / (effort + PRIOR_LARVAE / typical)


def _given_levels(
    surveys: _PlotSurveys, levels: np.ndarray, previous: np.ndarray
) -> _RelativeDensities:
    """relative = (1 + Σ weight × caught) / (1 + Σ weight × expected), over a plot's surveys.

    `expected` is an average plot's catch for the same effort. A weight is the survey's recency over
    its catch's ratio of variance to mean, which takes the `previous` round's relative densities.
    """
    plots = len(previous)
    expected = surveys.effort * levels[surveys.survey]
    variance_to_mean = 1 + expected * previous[surveys.plot] / STEADINESS
    weight = surveys.recency / variance_to_mean
    shape = PRIOR_LARVAE + np.bincount(surveys.plot, weight * surveys.caught, plots)
    rate = PRIOR_LARVAE + np.bincount(surveys.plot, weight * expected, plots)
    return _RelativeDensities(mean=shape / rate, shape=shape)


def _untreated_densities(surveys: _PlotSurveys, relative: np.ndarray) -> np.ndarray:
    """relative × Σ weight × summed density / Σ weight × effort × relative, over all surveys.

    The ratio is the river's recent density: the gear-corrected larvae a hectare of an average,
    untreated plot.
    """
    weight = surveys.recency**RECENT_POWER
    found = weight @ surveys.summed_density
    effort = (weight * surveys.effort * relative[surveys.plot]).sum()
    return relative * found / effort
