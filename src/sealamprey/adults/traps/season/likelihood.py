"""What a season's catches and recaptures say of its weekly runs and efficiencies.

    capture_t = share fished_t · efficiency_t

    unmarked catch of week t       ~ Poisson(run_t · capture_t)
    recaptures of release i        ~ Binomial(marked_i, Σ_d delay_d · capture_i+d)
    the weeks in which they return ~ Multinomial, in proportion to the terms of that sum

Releases differ in their pace, as if each drew its delays from a Dirichlet distribution. The last
two lines are therefore weighted down by the variance that this adds, as in quasi-likelihood.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from sealamprey.adults.traps.season.records import CONDITIONS, TrapSeason
from sealamprey.stats.latent_gaussian import Evaluated

#: The limits of the Dirichlet's concentration, which is estimated by moments. The Conne River
#: smolts of 1991 give about 10. Few recaptures can suggest any value, so neither end is trusted.
CONCENTRATION = (3.0, 100.0)
#: Where this share of recaptures is in the same week, a release can be timed to the days fished.
PROMPT = 0.8
_TINY = 1e-12


@dataclass(frozen=True)
class SeasonLayout:
    """Where each part of the model lies among its latent values."""

    weeks: int
    delays: int

    @property
    def log_run(self) -> slice:
        return slice(0, self.weeks)

    @property
    def logit_efficiency(self) -> slice:
        return slice(self.weeks, 2 * self.weeks)

    @property
    def delay_logits(self) -> slice:
        return slice(2 * self.weeks, self.timing)

    @property
    def timing(self) -> int:
        """The logit of how far a release in a part-fished week was timed to the days fished."""
        return 2 * self.weeks + self.delays

    @property
    def of_marks(self) -> slice:
        """The three parts above, on which recaptures depend."""
        return slice(self.weeks, self.timing + 1)

    @property
    def level(self) -> int:
        """The season's logit efficiency in the stream's usual conditions."""
        return self.timing + 1

    @property
    def slopes(self) -> slice:
        """The effects of temperature and discharge on logit efficiency."""
        return slice(self.level + 1, self.size)

    @property
    def size(self) -> int:
        return self.level + 1 + len(CONDITIONS)


@dataclass(frozen=True)
class Returns:
    """The chance that a marked fish is recaptured, by season, release and delay."""

    chance: np.ndarray
    #: The slopes of the logs of those chances in the latent values `of_marks`.
    log_slopes: np.ndarray

    @property
    def total(self) -> np.ndarray:
        return np.clip(self.chance.sum(axis=2), _TINY, 1 - _TINY)

    @property
    def shares(self) -> np.ndarray:
        return self.chance / self.total[:, :, None]

    @property
    def log_total_slopes(self) -> np.ndarray:
        return np.vecmat(self.shares, self.log_slopes)


@dataclass(frozen=True)
class Observed:
    """Seasons with the same number of weeks and of delays: one row each, then a column a week."""

    unmarked: np.ndarray
    marked: np.ndarray
    #: By season, release and delay.
    recaptured: np.ndarray
    share_fished: np.ndarray
    length: np.ndarray
    #: The log of the effort beyond the usual, which raises the odds of capture.
    extra_effort: np.ndarray
    #: The most that timing a release can add to its log chance of recapture in that week.
    timing_gain: np.ndarray
    #: The weights of each release's number of recaptures, and of their spread over the weeks.
    total_weight: np.ndarray
    spread_weight: np.ndarray
    #: The releases whose number of recaptures is left out.
    failed: np.ndarray

    @classmethod
    def of(cls, seasons: Sequence[TrapSeason]) -> "Observed":
        each = [_observed(season) for season in seasons]
        return cls(**{name: np.stack([vars(one)[name] for one in each]) for name in vars(each[0])})

    @property
    def layout(self) -> SeasonLayout:
        return SeasonLayout(*self.recaptured.shape[1:])

    @property
    def returned(self) -> np.ndarray:
        return np.minimum(self.recaptured.sum(axis=2), self.marked)

    def efficiency(self, latent: np.ndarray) -> np.ndarray:
        return scipy.special.expit(latent[:, self.layout.logit_efficiency] + self.extra_effort)

    def at(self, latent: np.ndarray, covariance: np.ndarray) -> Evaluated:
        layout = self.layout
        score, information = np.zeros_like(latent), np.zeros_like(covariance)
        catches, marks = self._catches(latent, covariance), self._marks(latent)
        for part, where in ((catches, slice(0, 2 * layout.weeks)), (marks, layout.of_marks)):
            score[:, where] += part.score
            information[:, where, where] += part.information
        # Chapman's correction: one more marked fish, which was recaptured.
        usual = scipy.special.expit(latent[:, layout.level])
        score[:, layout.level] += 1 - usual
        information[:, layout.level, layout.level] += usual * (1 - usual)
        log_likelihood = catches.log_likelihood + marks.log_likelihood + np.log(usual)
        return Evaluated(log_likelihood, score, information)

    def _catches(self, latent: np.ndarray, covariance: np.ndarray) -> Evaluated:
        """The Poisson term, averaged over the posterior: at its mode, small catches run high."""
        weeks = self.layout.weeks
        run, trap = np.arange(weeks), np.arange(weeks) + weeks
        efficiency = self.efficiency(latent)
        missed = 1 - efficiency  # The slope of log efficiency in its logit.
        log_rate = latent[:, run] + np.log(efficiency)
        variance = (
            covariance[:, run, run]
            + 2 * missed * covariance[:, run, trap]
            + missed**2 * covariance[:, trap, trap]
        )
        expected = self.share_fished * self.length * np.exp(np.minimum(log_rate + variance / 2, 25))
        excess = self.unmarked - expected
        information = np.zeros((len(latent), 2 * weeks, 2 * weeks))
        information[:, run, run] = expected
        information[:, run, trap] = information[:, trap, run] = expected * missed
        information[:, trap, trap] = expected * missed**2
        log_likelihood = self.unmarked * log_rate - expected * (1 - variance / 2)
        return Evaluated(
            log_likelihood.sum(axis=1), np.hstack([excess, excess * missed]), information
        )

    def _marks(self, latent: np.ndarray) -> Evaluated:
        returns = self.returns(latent)
        chance, shares, total_slopes = returns.total, returns.shares, returns.log_total_slopes
        weight = self.total_weight * ~self.failed
        excess = (self.returned - self.marked * chance) / (1 - chance)
        score = np.vecmat(weight * excess, total_slopes)
        precision = weight * self.marked * chance / (1 - chance)
        information = total_slopes.mT @ (precision[:, :, None] * total_slopes)
        log_likelihood = (self.log_chance_of_totals(chance) * ~self.failed).sum(axis=1)
        if self.layout.delays > 1:
            cells = (len(latent), -1)
            share_slopes = returns.log_slopes - total_slopes[:, :, None, :]
            share_slopes = share_slopes.reshape(*cells, score.shape[1])
            seen = self.spread_weight[:, :, None] * self.recaptured
            expected = seen.sum(axis=2, keepdims=True) * shares
            score += np.vecmat(seen.reshape(cells), share_slopes)
            information += share_slopes.mT @ (expected.reshape(*cells, 1) * share_slopes)
            log_likelihood += scipy.special.xlogy(seen, shares + _TINY).sum(axis=(1, 2))
        return Evaluated(log_likelihood, score, information)

    def returns(self, latent: np.ndarray) -> Returns:
        layout = self.layout
        release, delay = np.indices((layout.weeks, layout.delays))
        recovery = np.minimum(release + delay, layout.weeks - 1)
        in_season = release + delay < layout.weeks
        efficiency = self.efficiency(latent)
        delay_shares = scipy.special.softmax(latent[:, layout.delay_logits], axis=1)
        timed = scipy.special.expit(latent[:, [layout.timing]])

        chance = (
            delay_shares[:, None, :] * (self.share_fished * efficiency)[:, recovery] * in_season
        )
        chance[:, :, 0] *= np.exp(timed * self.timing_gain)
        slopes = np.zeros((*chance.shape, layout.weeks + layout.delays + 1))
        slopes[:, release, delay, recovery] = 1 - efficiency[:, recovery]
        slopes[..., layout.weeks : -1] = np.eye(layout.delays) - delay_shares[:, None, None, :]
        slopes[:, :, 0, -1] = timed * (1 - timed) * self.timing_gain
        return Returns(chance, slopes)

    def log_chance_of_totals(self, chance: np.ndarray) -> np.ndarray:
        """The log probability of each release's recaptures, with the variance of its weight."""
        returned, lost = self.returned, self.marked - self.returned

        def binomial(chance: np.ndarray) -> np.ndarray:
            return scipy.special.xlogy(returned, chance) + scipy.special.xlog1py(lost, -chance)

        best = binomial(returned / np.maximum(self.marked, 1))
        ways = -np.log1p(self.marked) - scipy.special.betaln(returned + 1, lost + 1)
        widening = np.log(self.total_weight) / 2 * (returned > 0)
        return ways + best + widening + self.total_weight * (binomial(chance) - best)


def _observed(season: TrapSeason) -> Observed:
    recaptured, marked = season.recaptured_by_delay, season.counts.marked
    share_fished = np.minimum(season.effort, 1)
    returned = recaptured.sum(axis=1)
    weeks, delays = recaptured.shape
    # The share fished in the week that each release and delay leads to.
    exposure = np.append(share_fished, np.zeros(delays))[np.add.outer(range(weeks), range(delays))]
    delay_shares = _rough_delay_shares(recaptured)
    concentration = pace_concentration(recaptured, exposure)

    # A release's pace changes its number of recaptures only if some weeks ahead are not fished.
    exposed = np.maximum(exposure @ delay_shares, _TINY)
    pace_cv_squared = (exposure**2 @ delay_shares / exposed**2 - 1).clip(0) / (concentration + 1)
    expected = marked * exposed * returned.sum() / max(marked @ exposed, 1)

    part_fished = share_fished > 0
    prompt = recaptured[:, 0].sum() >= PROMPT * returned.sum()
    timing_gain = np.zeros(weeks)
    if prompt and part_fished.any():
        usual = np.median(share_fished[part_fished])
        timing_gain[part_fished] = np.log(usual / share_fished[part_fished]).clip(0)
    return Observed(
        unmarked=season.unmarked,
        marked=marked,
        recaptured=recaptured,
        share_fished=share_fished,
        length=season.length,
        extra_effort=np.log(np.maximum(season.effort, 1)),
        timing_gain=timing_gain,
        total_weight=1 / (1 + expected * pace_cv_squared),
        spread_weight=(1 + concentration) / (np.maximum(returned, 1) + concentration),
        failed=np.zeros(weeks, bool),
    )


def _rough_delay_shares(recaptured: np.ndarray) -> np.ndarray:
    by_delay = recaptured.sum(axis=0) + 0.1
    return by_delay / by_delay.sum()


def pace_concentration(recaptured: np.ndarray, exposure: np.ndarray) -> float:
    """From Pearson's χ² of the releases' delays, whose mean is Σ df · (n + κ) / (1 + κ)."""
    returned, pattern = recaptured.sum(axis=1), exposure * _rough_delay_shares(recaptured)
    expected = returned[:, None] * pattern / np.maximum(pattern.sum(axis=1, keepdims=True), _TINY)
    informative = expected >= 1
    df = np.maximum(informative.sum(axis=1) - 1, 0)
    informative &= (df > 0)[:, None]
    chi_squared = ((recaptured - expected)[informative] ** 2 / expected[informative]).sum()
    excess = (chi_squared - df.sum() + df.max()) / max(df @ (returned - 1), 1)
    return float(np.clip(1 / max(excess, _TINY) - 1, *CONCENTRATION))
