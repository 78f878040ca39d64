"""The whole run of a season that was fished in part, from the timing of other seasons.

This year's run has the shape of one of those, moved and stretched by as much as they differ. Each
such timing says what share passed in the weeks that were fished, and so gives a whole run. It is
weighed by how like the stream's other runs that would be, and by how well it matches the pace at
which fish were coming when the records stop.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from sealamprey.adults.traps.season.course import RunCourse
from sealamprey.adults.traps.season.totals import Interval
from sealamprey.stats.normal_points import normal_points

#: What is assumed of the differences between years, until the stream's own outweigh it: the SD of
#: the middle of the run, as a share of its spread, and the SDs of the logs of its spread, its size
#: and its pace. They are judgements, each worth so many years. `make bench` tests them.
MIDDLE_SD, SPREAD_SD, SIZE_SD, PACE_SD, GUESS_YEARS = 0.4, 0.15, 0.5, 0.4, 3
#: Streams differ in size far more than a stream's years do.
STREAM_SIZE_SD = 1.5
#: The most degrees of freedom of a year's timing and size. However steady a stream has been, it
#: may have a freak spring, and its run may collapse.
TIMING_DF, SIZE_DF = 5, 2
#: The SD of the logit of a share about its model's curve, for the surges that no other year shows.
SURGE_SD = 0.1
#: No timing leaves a smaller share to the weeks that were fished.
LEAST_SHARE = 0.002
FEWEST_FOR_TEMPERATURE = 5
#: The log weights of a pace that is two and a half SDs out, and of a size that is about seven.
WORST_FITS = (-2.35, -5.0)


@dataclass(frozen=True)
class RunProjection:
    #: `start`, `end` or both: where fish are added.
    ends: tuple[str, ...]
    #: The whole season's run, which is NaN without marks, and its unmarked catch.
    run: Interval
    catch: Interval
    #: The share of the run in the weeks that were fished.
    share: float
    #: Whether the timing is that of other streams, and whether temperature moved it.
    borrowed: bool
    by_temperature: bool
    models: Sequence[RunCourse]
    #: False where no likely timing explains the fish that were seen.
    is_plausible: bool


@dataclass(frozen=True)
class _Another:
    """What one more year's value may be: Student's t."""

    centre: float
    scale: float
    df: float

    @classmethod
    def like(cls, values: np.ndarray, guessed_sd: float, most_df: int = TIMING_DF) -> "_Another":
        df = len(values) - 1 + GUESS_YEARS
        variance = (len(values) * values.var() + GUESS_YEARS * guessed_sd**2) / df
        return cls(values.mean(), np.sqrt(variance * (1 + 1 / len(values))), min(df, most_df))

    def at(self, normal: np.ndarray) -> np.ndarray:
        return self.centre + self.scale * special.stdtrit(self.df, special.ndtr(normal))

    def log_density(self, values: np.ndarray) -> np.ndarray:
        return -(self.df + 1) / 2 * np.log1p(((values - self.centre) / self.scale) ** 2 / self.df)


def usual_share(course: RunCourse, models: Sequence[RunCourse], ends: Sequence[str]) -> float:
    """The share of a usual run that passes while this season was fished."""
    first, last = _window(course, ends)
    return float(np.median([model.share_by(last) - model.share_by(first) for model in models]))


def project(course: RunCourse, models: Sequence[RunCourse], ends: tuple[str, ...]) -> RunProjection:
    borrowed = models[0].stream != course.stream
    timing = _Timing.of(course, models, borrowed=borrowed)
    surge, error = np.tile(normal_points(4)[:, 2:], (len(models), 1)).T
    first, last = _window(course, ends)
    share = (timing.share_by(last) - timing.share_by(first)).clip(LEAST_SHARE, 1 - 1e-6)
    share = special.expit(special.logit(share) + SURGE_SD * surge)

    fish = course.catch + 0.5
    catch = course.catch + fish * np.exp(error / np.sqrt(fish)) * (1 / share - 1)
    run = course.run * np.exp(course.log_sd * error) / share
    of_pace = np.sum([_log_weight_of_pace(course, models, timing, end) for end in ends], axis=0)
    of_size = _log_weight_of_size(models, run, catch, STREAM_SIZE_SD if borrowed else SIZE_SD)
    weights = np.exp(of_pace + of_size - np.max(of_pace + of_size))
    fits = (_interval(log_weight, weights).estimate for log_weight in (of_pace, of_size))
    return RunProjection(
        ends,
        _interval(run, weights),
        _interval(catch, weights),
        float(_interval(share, weights).estimate),
        borrowed,
        timing.by_temperature,
        models,
        is_plausible=all(np.greater(list(fits), WORST_FITS)),
    )


def _window(course: RunCourse, ends: Sequence[str]) -> tuple[float, float]:
    return (
        course.edges[0] if "start" in ends else -np.inf,
        course.edges[-1] if "end" in ends else np.inf,
    )


@dataclass(frozen=True)
class _Timing:
    """The timings that this year may have: each model's shape, at each middle and spread."""

    models: Sequence[RunCourse]
    middles: np.ndarray
    spreads: np.ndarray
    by_temperature: bool

    @classmethod
    def of(cls, course: RunCourse, models: Sequence[RunCourse], *, borrowed: bool) -> "_Timing":
        middles = np.array([model.middle for model in models])
        spread = _Another.like(np.log([model.spread for model in models]), SPREAD_SD)
        warmed = None if borrowed else _at_this_warmth(course, models, middles)
        # Another stream's timing is off by its stream as well as by its year.
        guessed_sd = MIDDLE_SD * np.exp(spread.centre) * np.sqrt(1 + borrowed)
        middle = _Another.like(middles if warmed is None else warmed, guessed_sd)
        moved, stretched = normal_points(4)[:, :2].T
        return cls(models, middle.at(moved), np.exp(spread.at(stretched)), warmed is not None)

    def share_by(self, week: float) -> np.ndarray:
        ahead = (week - self.middles) / self.spreads
        return np.concatenate([m.share_by(m.middle + m.spread * ahead) for m in self.models])


def _at_this_warmth(
    course: RunCourse, models: Sequence[RunCourse], middles: np.ndarray
) -> np.ndarray | None:
    """The other years' middles, had their water been as warm as this year's in the same weeks.

    None, unless temperature predicts each of them from the rest better than their mean does.
    """
    if len(models) < FEWEST_FOR_TEMPERATURE or not all(c.warmth.any() for c in (course, *models)):
        return None
    warmth = np.array([np.interp(course.edges[:-1], m.edges[:-1], m.warmth).mean() for m in models])
    now, warmth = course.warmth.mean() - warmth.mean(), warmth - warmth.mean()
    squares, late = warmth @ warmth + 1e-9, middles - middles.mean()
    slope, leverage = warmth @ late / squares, 1 / len(models) + warmth**2 / squares
    left_out = (late - slope * warmth) / (1 - leverage).clip(1e-9)
    if left_out.var() >= (late / (1 - 1 / len(models))).var():
        return None
    return middles.mean() + slope * now + left_out


def _log_weight_of_size(
    models: Sequence[RunCourse], run: np.ndarray, catch: np.ndarray, guessed_sd: float
) -> np.ndarray:
    """By the run where this season and others have one, and otherwise by the catch."""
    runs = np.log([model.run for model in models if model.run > 0])
    if len(runs) and not np.isnan(run).any():
        return _Another.like(runs, guessed_sd, SIZE_DF).log_density(np.log(run))
    catches = np.log([model.catch for model in models])
    return _Another.like(catches, guessed_sd, SIZE_DF).log_density(np.log(catch + 0.5))


def _log_weight_of_pace(
    course: RunCourse, models: Sequence[RunCourse], timing: _Timing, end: str
) -> np.ndarray:
    """The pace is the log of the share of the fish seen that came in the week or so at this end.
    It counts for as much as the other years agree on it, at the same points of their runs.
    """
    first, last = course.edges[[0, -1]]
    width = max(np.median([model.spread for model in models]) / 2, 1)
    if last - first <= width:
        return np.zeros(len(models) * len(timing.middles))
    floor = 1 / (course.catch + 2)

    def pace(run: RunCourse | _Timing, first: float, last: float) -> np.ndarray:
        low, high = (last - width, last) if end == "end" else (first, first + width)
        seen = (run.share_by(last) - run.share_by(first)).clip(1e-12)
        near = (run.share_by(high) - run.share_by(low)) / seen
        return np.log((near + 0.02 + floor) / (1.02 - near + floor))

    def at_share(model: RunCourse, share: float) -> np.ndarray:
        if end == "end":
            return pace(model, -np.inf, float(model.week_of(share)))
        return pace(model, float(model.week_of(1 - share)), np.inf)

    among_years = np.array([[at_share(m, share) for m in models] for share in (0.25, 0.5, 0.75)])
    scatter = np.mean([_Another.like(paces, PACE_SD).scale for paces in among_years])
    counting = 1 / np.sqrt(course.catch / 4 + 0.1)
    seen = _Another(float(pace(course, first, last)), np.hypot(1.4 * scatter, counting), 4)
    return seen.log_density(pace(timing, first, last))


def _interval(values: np.ndarray, weights: np.ndarray) -> Interval:
    shares = (0.5, 0.025, 0.975)
    return Interval(*np.quantile(values, shares, weights=weights, method="inverted_cdf"))
