"""One model of the runs and catches of all of a lake's streams and years.

log run = a level + slope · log area + a secondary producer's effect
          + the year's effects + the stream's own effects
log catch = log run + log efficiency, which has a gear effect, a year effect and the stream's own

A log estimate is observed with the variance that its CV gives, and a log catch with Poisson's.

So a gap draws on that year's catch, on the stream's trap efficiency and runs in the years nearby,
and on the other streams in that year, each as far as it has proved to tell.

A trap that fails also recaptures too few fish for an estimate, so the measured years never show
such failures. A low catch without an estimate is therefore discounted, by adding to its variance

    P(too few recaptures, had the trap failed) · (shortfall² − allowance for chance)

where the shortfall is how far its log lies below what all the other records predict. The fills
take the reading least ready to see a failure: the whole catch was marked, and chance may explain
three SDs. The upper limits take a wary one: a usual share was marked, and chance explains nothing.
Where the two are far apart, the fill lies between them.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import log_sd
from sealamprey.stats.mixed_model import Effect, MixedModel

#: An effect's correlation from one year to the next. The drift's is a judgement: it halves in
#: about four years, which is the usual time between a stream's treatments.
LASTING, DRIFTING, YEARLY = 1.0, 0.85, 0.0
#: Each SD is fitted. These medians of their priors are judgements, which matter only where a lake
#: has few years. `make bench ONLY=held_out` tests the whole model on real runs that it did not see.
EFFECTS = (
    Effect("run", LASTING, typical_sd=0.6),
    Effect("run", DRIFTING, typical_sd=0.25),
    Effect("run", YEARLY, typical_sd=0.3),
    Effect("run", DRIFTING, typical_sd=0.3, shared=True),
    Effect("run", YEARLY, typical_sd=0.25, shared=True),
    Effect("trap", LASTING, typical_sd=0.4),
    Effect("trap", DRIFTING, typical_sd=0.2),
    Effect("trap", YEARLY, typical_sd=0.25),
    Effect("trap", YEARLY, typical_sd=0.1, shared=True),
)
#: The middle of the slopes that Young (2005, chapter 3) found, 0.6 to 1.1.
TYPICAL_SLOPE = 0.85
#: A judgement, which the prior of the `trap` coefficient lets any lake's data overrule.
TYPICAL_EFFICIENCY = 1 / 3
#: The prior SD of each fixed coefficient about those values. The slope's spans Young's range. The
#: others are judgements: any level of run, and a factor of 3 to 7 either way at two SDs.
FIXED_SDS = {"run": 10.0, "log_area": 0.25, "secondary": 0.5, "trap": 1.0}
GEAR_SD = 0.7
#: The share of its catch that the wary reading takes any crew to have marked. A judgement.
TYPICAL_MARKED_SHARE = 0.3
#: A catch so many SDs short of its prediction is a clear failure: chance gives one in 740.
FAILED_TRAP_SDS = 3
#: Taken as too few for an estimate, whoever made it: one below our own default minimum. Where the
#: records show that more were refused, because `min_recaptures` is higher, those count as too few.
TOO_FEW_RECAPTURES = 2
#: Added to a catch, so that a zero has a logarithm.
HALF_A_FISH = 0.5
#: Added to the variance of a log run, so that a census does not make the model singular.
LEAST_VARIANCE = 1e-4


@dataclass(frozen=True)
class RunModels:
    """The same model, under two readings of the low catches that have no estimate."""

    #: Discounts clear failures of traps. It gives the fills.
    best: MixedModel
    #: Discounts every catch that a failure could explain. It can raise the upper limits.
    wary: MixedModel


def fit_run_models(
    records: pd.DataFrame, streams: pd.DataFrame | None, years: list[int]
) -> RunModels:
    """`records` is one lake's `season_records`, and `years` are all that will be asked for."""
    trapped = records.dropna(subset="catch")
    gears = pd.get_dummies(trapped["gear"], prefix="gear", dtype=float)
    observed = pd.concat(
        [
            _log_runs(records.dropna(subset="estimate"), streams),
            _log_catches(trapped, streams).join(gears),
        ],
        ignore_index=True,
    ).fillna(0.0)
    observed["value"] -= observed["offset"]
    fixed = FIXED_SDS | dict.fromkeys(gears, GEAR_SD)
    model_of = partial(MixedModel, effects=EFFECTS, fixed=fixed, years=years)

    # A catch is discounted by adding to its variance, as far as a failure would have gone unseen.
    best_noise, wary_noise = observed["noise"].copy(), observed["noise"].copy()
    suspect = observed["lacks_estimate"] == 1
    if suspect.any():
        too_few = np.fmax(TOO_FEW_RECAPTURES, records["refused_recaptures"].max())
        low = _shortfalls(model_of(observed[~suspect]), observed[suspect], too_few)
        beyond_chance = np.maximum(low.shortfall**2 - FAILED_TRAP_SDS**2 * low.variance, 0)
        best_noise[suspect] += low.chance_of_no_estimate(marked_share=1) * beyond_chance
        wary_noise[suspect] += low.chance_of_no_estimate(TYPICAL_MARKED_SHARE) * low.shortfall**2
    best = model_of(observed.assign(noise=best_noise))
    if wary_noise.equals(best_noise):
        return RunModels(best, best)
    return RunModels(best, model_of(observed.assign(noise=wary_noise), start=best.log_sds))


def run_predictors(seasons: pd.DataFrame, streams: pd.DataFrame | None) -> pd.DataFrame:
    """The model's columns for these stream-years' runs. It predicts log run less `offset`."""
    points = seasons[["stream", "year"]].assign(run=1.0, trap=0.0, log_area=0.0, secondary=0.0)
    if streams is not None:
        about = streams.set_index("stream").loc[seasons["stream"]]
        points["log_area"] = about["log_area"].to_numpy() - streams["log_area"].mean()
        points["secondary"] = about["secondary"].to_numpy(float)
    return points.assign(group=points["stream"], offset=TYPICAL_SLOPE * points["log_area"])


def _log_runs(measured: pd.DataFrame, streams: pd.DataFrame | None) -> pd.DataFrame:
    variance = log_sd(measured["se"] / measured["estimate"]) ** 2 + LEAST_VARIANCE
    # An unbiased estimate has a log that runs low by half its variance.
    log_run = np.log(measured["estimate"]) + variance / 2
    return run_predictors(measured, streams).assign(value=log_run, noise=variance)


def _log_catches(trapped: pd.DataFrame, streams: pd.DataFrame | None) -> pd.DataFrame:
    catch = trapped["catch"] + HALF_A_FISH
    from_counting = 1 / catch
    from_filled_weeks = log_sd(trapped["catch_se"] / catch) ** 2
    return run_predictors(trapped, streams).assign(
        trap=1.0,
        catch=trapped["catch"],
        value=np.log(catch / TYPICAL_EFFICIENCY),
        noise=from_counting + from_filled_weeks,
        # Where nothing was marked, a missing estimate says nothing about the trap.
        lacks_estimate=1.0 * (trapped["estimate"].isna() & ~trapped["unmarked"]),
    )


@dataclass(frozen=True)
class _Shortfalls:
    """Catches without an estimate, against what the rest of the records predict."""

    #: How far each log catch lies below its prediction, or 0; and that prediction's variance.
    shortfall: np.ndarray
    variance: np.ndarray
    #: Those to expect from the predicted run, had the whole catch been marked.
    recaptures: np.ndarray
    #: The most recaptures that give no estimate.
    too_few: float

    def chance_of_no_estimate(self, marked_share: float) -> np.ndarray:
        """The Poisson chance of too few recaptures, if the trap failed and the run did not."""
        return special.pdtr(self.too_few, marked_share * self.recaptures)


def _shortfalls(without_them: MixedModel, catches: pd.DataFrame, too_few: float) -> _Shortfalls:
    log_catch = without_them.predict_at_mode(catches)
    log_run = without_them.predict_at_mode(
        catches[["group", "year", "run", "log_area", "secondary"]]
    )
    implied_efficiency = catches["catch"] / np.exp(log_run.mean + catches["offset"])
    return _Shortfalls(
        shortfall=np.maximum(log_catch.mean - catches["value"], 0),
        variance=log_catch.variance,
        recaptures=catches["catch"] * implied_efficiency,
        too_few=too_few,
    )
