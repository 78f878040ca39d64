"""Why a number of the population model may not be what it seems: its status, and the cautions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from sealamprey.doubts.reasons import applying
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.predictions import density_draws, history_draws
from sealamprey.larvae.model.priors import prior_share
from sealamprey.larvae.model.river import River
from sealamprey.stats.posterior import Posterior

# All of these are judgements.
#: A fit is poor if it expects this factor more, or fewer, larvae than the samples held.
POOR_FIT_FACTOR = 1.25
#: The plots must fill this share of the strata inside the plots.
LEAST_PLOT_SHARE = 0.9
#: Treatments are unknown after a last listed year that is this long before the last survey, as the
#: check of the inputs has it, and in a gap between listed years that is longer than a larva's life.
YEARS_AFTER_LIST, YEARS_IN_GAP = 2, 6
#: An estimate is mostly its prior if its interval holds this share of the prior. For a normal
#: prior, the data have then not halved its SD.
MOST_OF_PRIOR = 2 / 3
#: The share of a total that may lie in areas without a sample.
MOST_UNSAMPLED = 0.1
#: So many draws tell whether a fit is poor.
_FEW_DRAWS = 50
_MOST_NAMED = 5


@dataclass(frozen=True)
class Doubts:
    """Of one fit."""

    #: The statuses that hold for all its numbers.
    of_all: frozenset[str]
    #: It lets ages overlap, and the study has no key of its own.
    assumed_ages: bool

    def status(self, *, by_age: Any = False, **where: Any) -> Any:
        """The doubt of one number, or of each of an array of them.

        `by_age` marks the numbers that depend on the ages of the larvae. Each other keyword is a
        status, with where it holds.
        """
        where |= {"assumed_ages": np.logical_and(by_age, self.assumed_ages)}
        return applying(where | dict.fromkeys(self.of_all, True))


def fit_doubts(river: River, fit: Posterior) -> Doubts:
    holds = {
        "not_converged": fit.status != OK,
        "poor_fit": _is_poor(river, fit),
        "plots_missing": _plots_missing(river),
        "unknown_treatments": len(unknown_years(river)) > 0,
        "inferred_treatments": len(_inferred_years(river)) > 0,
    }
    return Doubts(
        of_all=frozenset(name for name, value in holds.items() if value),
        assumed_ages=river.key.assumed and "short_share" in fit.draws,
    )


def mostly_prior(fit: Posterior, parameter: str) -> bool:
    lower, upper = np.quantile(fit.draws[parameter], [0.025, 0.975])
    return bool(prior_share(parameter, lower, upper) > MOST_OF_PRIOR)


def unsampled(river: River, fit: Posterior, areas: np.ndarray, era: int | None = None) -> bool:
    """Whether much of these areas' recruits go where no sample was taken, in this era or in any."""
    surveys = river.used_surveys
    if era is not None:
        surveys = surveys[river.era[surveys["time"] + EARLIER] == era]
    shares = np.exp(fit.draws["log_share"][..., areas]).mean(axis=0)
    shares = shares.mean(axis=0) if era is None else shares[era]
    return bool(shares[~np.isin(areas, surveys["area"])].sum() > MOST_UNSAMPLED * shares.sum())


def uncounted_females(river: River) -> np.ndarray:
    """For each of the river's years, whether its recruits' parents were not counted."""
    return np.isnan(river.females[EARLIER:])


def unknown_years(river: River) -> np.ndarray:
    """The years that count as untreated only because the records of treatments pass over them."""
    years, listed = river.years[:-1], river.listed_years
    if not len(listed):
        return years
    unknown = np.zeros(len(years), bool)
    if years[-1] - listed[-1] >= YEARS_AFTER_LIST:
        unknown |= years > listed[-1]
    for before, after in pairwise(listed):
        if after - before > YEARS_IN_GAP:
            unknown |= (before < years) & (years < after)
    return years[unknown]


def fitted_share_of_catch(river: River, fit: Posterior) -> float:
    """The larvae that the fit puts under the samples, as a share of their corrected catch."""
    surveys = river.used_surveys
    by_class = density_draws(river, _thinned(fit), surveys)
    fitted = np.median((by_class["age_1"] + by_class["older"]) @ surveys["samples"].to_numpy())
    observed = (surveys["estimate_age_1"] + surveys["estimate_older"]) @ surveys["samples"]
    return float(fitted / observed) if observed else np.inf


def cautions(river: River | None, fits: Mapping[str, Posterior]) -> list[str]:
    """What the fits assume or lack, with the years and plots that a status cannot name."""
    if river is None:
        return []
    said = []
    for method, fit in fits.items():
        if _is_poor(river, fit):
            said.append(
                f"The {method} population model fits poorly: it accounts for "
                f"{fitted_share_of_catch(river, fit):.0%} of the larvae that the samples held."
            )
    if _plots_missing(river):
        said.append(
            f"The plots cover {river.plots['area_ha'].sum():,.0f} of the "
            f"{river.plot_strata_ha:,.0f} ha that the strata have inside plots. The population "
            "model leaves out the rest."
        )
    if len(years := unknown_years(river)):
        said.append(
            f"The records of treatments pass over {_spans(years)}. The population model takes "
            "those years as untreated, which puts any kill into natural mortality."
        )
    if len(years := _inferred_years(river)):
        said.append(f"The population model rests on inferred treatments in {_spans(years)}.")
    if never := river.areas["plot"].drop(np.unique(river.used_surveys["area"])).tolist():
        said.append(
            f"The population model predicts the larvae of areas that were never sampled: "
            f"{', '.join(never[:_MOST_NAMED])}{' and others' * (len(never) > _MOST_NAMED)}."
        )
    if len(years := river.years[uncounted_females(river)] - 1):
        said.append(
            f"There is no count of females for {_spans(years)}, so the population model takes "
            "the usual number."
        )
    if river.key.assumed:
        said.append(
            "The study has too few aged larvae of ages 1 and 2, or none, so the recommended "
            "population model takes the overlap of their lengths from the settings. Add "
            "aged_larvae to measure it."
        )
    if river.key.left_out:
        said.append(
            f"The population model starts at age 1, and leaves out the {river.key.left_out:,} "
            "aged larvae of age 0."
        )
    return said


def _is_poor(river: River, fit: Posterior) -> bool:
    """It misses the catch of all samples together, or has fewer larvae than a survey handled."""
    if not 1 / POOR_FIT_FACTOR < fitted_share_of_catch(river, fit) < POOR_FIT_FACTOR:
        return True
    after = river.used_surveys.query("period == 'post'")
    handled = np.bincount(after["time"], after["larvae"], len(river.years) - 1)
    larvae = history_draws(river, _thinned(fit))["larvae", "river"]
    return bool((np.median(larvae, axis=0) < handled).any())


def _thinned(fit: Posterior) -> Posterior:
    step = max(len(fit.draws["log_share"]) // _FEW_DRAWS, 1)
    return replace(fit, draws={name: draws[::step] for name, draws in fit.draws.items()})


def _plots_missing(river: River) -> bool:
    return bool(river.plots["area_ha"].sum() < LEAST_PLOT_SHARE * river.plot_strata_ha)


def _inferred_years(river: River) -> np.ndarray:
    """Those that a surveyed larva can have lived through."""
    years = river.inferred_years
    return years[(years >= river.years[0] - EARLIER) & (years < river.years[-1])]


def _spans(years: np.ndarray) -> str:
    """Such as "1993 to 1997, 2000"."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
