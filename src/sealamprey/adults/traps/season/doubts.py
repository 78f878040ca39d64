"""Rival explanations of a week that is far out of line with the rest.

Few recaptures can mean that the marked fish died, or that the trap caught little. If they died, the
catch of unmarked fish and the returns of other releases go on as before. If the trap was upset,
those fall too. The season is fitted under each explanation, and the fits are weighed by evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from sealamprey.adults.traps.season import priors
from sealamprey.adults.traps.season.likelihood import Observed, SeasonLayout
from sealamprey.adults.traps.season.records import TrapSeason
from sealamprey.stats.latent_gaussian import LatentFit, Prior, fit, take

#: The prior odds that a release failed, and that a week was upset.
FAILED_ODDS, UPSET_ODDS = 0.04, 0.04
#: The share of a failed release that survives is Beta(0.3, 1): below a tenth, half of the time.
SURVIVAL_SHAPE = 0.3
#: In this share of failed releases the record is wrong, and any number may seem to return.
MISRECORDED = 0.1
#: A release or a week is tried when it lies so many SDs out of line.
SUSPECT = 1.8
#: The search adds one release or week at a time. It goes on while the newest explanation is within
#: this log weight of the best, since one odd week can hide another.
MAX_ROUNDS, PROMISING = 6, 2.0


@dataclass(frozen=True)
class Explanation:
    """One season's posterior, if these releases failed and these weeks were upset."""

    failed: np.ndarray
    upset: np.ndarray
    log_weight: float
    latent: np.ndarray
    covariance: np.ndarray
    converged: bool


@dataclass(frozen=True)
class SeasonFit:
    layout: SeasonLayout
    explanations: list[Explanation]

    @property
    def weights(self) -> np.ndarray:
        return scipy.special.softmax([each.log_weight for each in self.explanations])

    @property
    def best(self) -> Explanation:
        return max(self.explanations, key=lambda each: each.log_weight)

    @property
    def chance_failed(self) -> np.ndarray:
        return self.weights @ np.array([each.failed for each in self.explanations])

    @property
    def chance_upset(self) -> np.ndarray:
        return self.weights @ np.array([each.upset for each in self.explanations])


@dataclass(frozen=True)
class _Trials:
    """One explanation for each of several seasons."""

    season: np.ndarray
    failed: np.ndarray
    upset: np.ndarray
    latent: np.ndarray
    log_sds: np.ndarray


def fit_batch(
    seasons: Sequence[TrapSeason], histories: Sequence[priors.StreamHistory]
) -> list[SeasonFit]:
    """Fit seasons that have the same number of weeks and of delays."""
    observed = Observed.of(seasons)
    layout = observed.layout
    prior = priors.season_prior(seasons, histories, layout)
    fits = [SeasonFit(layout, []) for _ in seasons]
    start = _start(seasons, observed, prior)
    none = observed.failed
    trials = _Trials(np.arange(len(seasons)), none, none, start, prior.typical_log_sds)
    best = np.full(len(seasons), -np.inf)
    for _ in range(MAX_ROUNDS + 1):
        data = replace(take(observed, trials.season), failed=trials.failed)
        upset_prior = priors.with_upsets(take(prior, trials.season), trials.upset, layout)
        fitted = fit(data, upset_prior, trials.latent, trials.log_sds)
        log_weight = _log_weight(data, fitted, trials.upset)
        covariance = fitted.covariance + fitted.covariance_from_sds
        for row, season in enumerate(trials.season):
            fits[season].explanations.append(
                Explanation(
                    trials.failed[row],
                    trials.upset[row],
                    log_weight[row],
                    fitted.latent[row],
                    covariance[row],
                    fitted.converged[row],
                )
            )
        newest = np.full(len(seasons), -np.inf)
        np.maximum.at(newest, trials.season, log_weight)
        best = np.maximum(best, newest)
        leading = log_weight >= np.maximum(newest, best - PROMISING)[trials.season]
        trials = _next_trials(take(trials, leading), take(data, leading), take(fitted, leading))
        if not len(trials.season):
            break
    return fits


def _start(seasons: Sequence[TrapSeason], observed: Observed, prior: Prior) -> np.ndarray:
    """One efficiency for the season, and each week's catch expanded by it."""
    layout, latent = observed.layout, prior.mean.copy()
    log_expansion = priors.rough_log_expansion(seasons).clip(0.05)
    latent[:, layout.level] = scipy.special.logit(np.exp(-log_expansion))
    latent[:, layout.logit_efficiency] = latent[:, [layout.level]]
    exposure = observed.share_fished * observed.length
    catch_rate = (observed.unmarked + 0.5) / np.where(exposure > 0, exposure, 1)
    latent[:, layout.log_run] = np.log(catch_rate) + log_expansion[:, None]
    latent[:, layout.delay_logits] = np.log(observed.recaptured.sum(axis=1) + 0.5)
    return latent


def _log_weight(data: Observed, fitted: LatentFit, upset: np.ndarray) -> np.ndarray:
    """The evidence, with the recaptures of failed releases put back, times the prior odds."""
    returned, lost = data.returned, data.marked - data.returned
    chance = data.returns(fitted.latent).total
    # ∫ Binomial(returned; marked, survival · chance) · Beta(survival; shape, 1) d survival
    a, b = returned + SURVIVAL_SHAPE, lost + 1
    ways = (
        scipy.special.betaln(a, b) - scipy.special.betaln(returned + 1, b) - np.log1p(data.marked)
    )
    died = (
        SURVIVAL_SHAPE
        * chance**-SURVIVAL_SHAPE
        * np.exp(ways)
        * scipy.special.betainc(a, b, chance)
    )
    if_failed = (1 - MISRECORDED) * died + MISRECORDED / (data.marked + 1)
    of_failures = (np.log(FAILED_ODDS * if_failed) * data.failed).sum(axis=1)
    return fitted.log_evidence + of_failures + np.log(UPSET_ODDS) * upset.sum(axis=1)


def _next_trials(trials: _Trials, data: Observed, fitted: LatentFit) -> _Trials:
    """Each explanation with its oddest release failed, and again with its lowest week upset."""
    releases = np.abs(_release_residuals(data, fitted)) * ~trials.failed
    # Out of line with the rest means that there is a rest: two sound releases at least.
    releases *= ((data.marked > 0) & ~trials.failed).sum(axis=1, keepdims=True) > 2
    weeks = -fitted.pull[:, data.layout.logit_efficiency] * ~trials.upset
    # Where no marks passed, a low catch may as well be a lull in the run.
    weeks *= _usual_recaptures(data, fitted) >= 1
    with_release, with_week = (np.flatnonzero(z.max(axis=1) > SUSPECT) for z in (releases, weeks))
    rows = np.concatenate([with_release, with_week])
    failed, upset = trials.failed[rows], trials.upset[rows]
    first, second = np.split(np.arange(len(rows)), [len(with_release)])
    failed[first, releases[with_release].argmax(axis=1)] = True
    upset[second, weeks[with_week].argmax(axis=1)] = True
    return _Trials(trials.season[rows], failed, upset, fitted.latent[rows], fitted.log_sds[rows])


def _release_residuals(data: Observed, fitted: LatentFit) -> np.ndarray:
    """How many SDs each release's recaptures lie from what the rest of the season predicts."""
    returns, of_marks = data.returns(fitted.latent), data.layout.of_marks
    chance, slopes = returns.total, returns.log_total_slopes
    expected = data.marked * chance
    log_variance = np.vecdot(slopes @ fitted.covariance[:, of_marks, of_marks], slopes)
    leverage = data.total_weight * expected / (1 - chance) * log_variance
    variance = expected * (1 - chance) / data.total_weight * (1 - leverage).clip(0.01)
    return (data.returned - expected) / np.sqrt(variance + 1e-9)


def _usual_recaptures(data: Observed, fitted: LatentFit) -> np.ndarray:
    """The recaptures to expect in each week, had it the season's usual efficiency."""
    layout = data.layout
    delay_shares = scipy.special.softmax(fitted.latent[:, layout.delay_logits], axis=1)
    passing = np.zeros_like(data.marked, float)
    for delay in range(layout.delays):
        passing[:, delay:] += delay_shares[:, [delay]] * data.marked[:, : layout.weeks - delay]
    return passing * data.share_fished * scipy.special.expit(fitted.latent[:, [layout.level]])
