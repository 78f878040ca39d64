"""What a stream's other years say of a season's efficiency, with the same gear."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from sealamprey.adults.traps.season.doubts import SeasonFit
from sealamprey.adults.traps.season.priors import SDS, StreamHistory
from sealamprey.adults.traps.season.records import TrapSeason

#: With this many recaptures, a season knows its level to 15%, and other years would add little.
ENOUGH_RECAPTURES = 50
#: A year with fewer recaptures lends nothing.
LENDS_FROM = 5
#: The SD of a trap's logit efficiency from year to year, and how many years that guess is worth.
#: The Commission's records of 50 streams give a median of 0.7, with their errors of measurement.
YEAR_TO_YEAR_SD, GUESS_YEARS = 0.6, 3
#: A season further than so many SDs from the other years has its prior widened to that distance.
CONFLICT = 2.0


def histories(seasons: Sequence[TrapSeason], fits: Sequence[SeasonFit]) -> dict[int, StreamHistory]:
    """By position, a prior for each season that has something to gain. None sees its own data."""
    traps = defaultdict(list)
    for position, season in enumerate(seasons):
        if season.counts.marked.any():
            traps[season.lake, season.stream, season.gear].append(position)
    found = {}
    for positions in traps.values():
        recaptured = np.array([seasons[at].counts.recaptured.sum() for at in positions])
        # The level, then the slopes.
        values, variances = np.stack([_level_and_slopes(fits[at]) for at in positions], axis=1)
        for row, position in enumerate(positions):
            others = (recaptured >= LENDS_FROM) & (np.arange(len(positions)) != row)
            few, has_conditions = recaptured[row] < ENOUGH_RECAPTURES, seasons[position].conditions
            if others.any() and (few or has_conditions.any()):
                slopes = _usual_slopes(values[others, 1:], variances[others, 1:])
                found[position] = StreamHistory(slopes=slopes)
            if others.any() and few:
                level, variance = _next_level(values[others, 0], variances[others, 0])
                conflict = ((values[row, 0] - level) / CONFLICT) ** 2 - variances[row, 0]
                found[position] = StreamHistory(level, max(variance, conflict), slopes)
    return found


def _level_and_slopes(fit: SeasonFit) -> np.ndarray:
    best, part = fit.best, slice(fit.layout.level, fit.layout.size)
    return np.array([best.latent[part], np.diagonal(best.covariance)[part]])


def _next_level(levels: np.ndarray, variances: np.ndarray) -> tuple[float, float]:
    """The mean and variance of another year's level, as in a random-effects meta-analysis."""
    df = len(levels) - 1
    seen = max(((levels - levels.mean()) ** 2).sum() - df * variances.mean(), 0)
    between = (seen + GUESS_YEARS * YEAR_TO_YEAR_SD**2) / (df + GUESS_YEARS)
    weights = 1 / (between + variances)
    return weights @ levels / weights.sum(), between + 1 / weights.sum()


def _usual_slopes(slopes: np.ndarray, variances: np.ndarray) -> tuple[float, ...]:
    """The years' mean slopes, shrunk to zero as far as they are unsure or disagree.

    A fitted slope is already shrunk, and slope ÷ variance is the data's score for it. One step from
    zero on the summed scores gives the common slope, each year's allowing for its own departure.
    """
    between = SDS["slopes"].median ** 2
    information = np.maximum(1 / variances - 1 / (between + slopes**2), 0)
    own_departure = 1 + between * information
    score = (slopes / variances / own_departure).sum(axis=0)
    return tuple(score / ((information / own_departure).sum(axis=0) + 1 / between))
