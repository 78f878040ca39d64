"""A lake of ten streams under control: Jones and others (2003), equations 8 to 11 and Table 1.

Arrays end in (streams, runs), and those of larvae start with their age, from 1 to 6.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sealamprey.recruitment.compensation.yearlings import UNIT_M2

# The paper's design: control begins in the fourth of 50 years, and years 35 to 50 are scored.
STREAMS = 10
YEARS = 50
FIRST_CONTROL = 4
FIRST_SCORED = 35
#: Table 1: the share of the larvae that metamorphose at ages 1 to 6.
METAMORPHOSIS = np.array([0, 0, 0.2, 0.4, 0.7, 1])
#: Added to each stream's larvae, so that spawners still divide among streams that have none.
_TRACE = 1e-100


@dataclass(frozen=True)
class Dynamics:
    """The defaults are Table 1's, and the text's for treatment and attraction."""

    #: Of yearlings a female. β is for females on 100 m².
    log_alpha: float = 4.53
    beta: float = 0.129
    #: Of the log of a stream's recruitment in a year.
    variance: float = 3.03
    #: Of an average stream.
    habitat_m2: float = 30_000
    first_parasites: float = 25_000
    parasitic_survival: float = 0.75
    proportion_female: float = 0.5
    #: For a year.
    larval_survival: float = 0.3
    metamorphic_survival: float = 0.75
    treatment_mortality: float = 0.9
    #: The age from which larvae draw spawners to their stream.
    attracting_age: int = 1

    def yearlings_a_female(self, stock: Any, log_error: Any) -> Any:
        """Equation 9, for a stock of females on 100 m²."""
        return np.exp(self.log_alpha - self.beta * stock + log_error)

    def mean_yearlings_a_female(self, stock: Any) -> Any:
        """The mean of a lognormal lies above its median."""
        return self.yearlings_a_female(stock, self.variance / 2)

    @property
    def _staying(self) -> np.ndarray:
        """Equation 10, less the larvae that left at the earlier age. The print has the later."""
        return self.larval_survival * (1 - METAMORPHOSIS[:-1])

    @property
    def reaching_each_age(self) -> np.ndarray:
        """Of a yearling that meets no treatment."""
        return np.cumprod([1, *self._staying])

    def a_year_on(self, larvae: np.ndarray, yearlings: np.ndarray) -> np.ndarray:
        """The larvae start with their age, and have two more axes."""
        return np.concatenate([yearlings[None], larvae[:-1] * self._staying[:, None, None]])

    @property
    def replaces_itself(self) -> bool:
        """Whether a female leaves, on average, more than one female where she has no rivals."""
        transformers = METAMORPHOSIS @ self.reaching_each_age
        females = self.metamorphic_survival * self.parasitic_survival * self.proportion_female
        return bool(self.mean_yearlings_a_female(0) * transformers * females > 1)


@dataclass(frozen=True)
class Control:
    #: The budget for lampricide, in average streams a year. What is not spent is carried over.
    treatments: float = 0.0
    #: The share by which reproduction is cut in every stream.
    cut: float = 0.0
    #: The SDs of the logs of the streams' habitats and costs, and of the surveys that rank them.
    inequality: float = 0.0
    survey_error: float = 0.0


@dataclass(frozen=True)
class Chance:
    """Standard normal draws, which scenarios share so that chance favours none."""

    #: By year, stream and run.
    recruitment: np.ndarray
    surveys: np.ndarray
    #: For habitat and for cost, by stream and run.
    streams: np.ndarray

    @classmethod
    def drawn(cls, runs: int, rng: np.random.Generator) -> "Chance":
        return cls(
            recruitment=rng.normal(size=(YEARS, STREAMS, runs)),
            surveys=rng.normal(size=(YEARS, STREAMS, runs)),
            streams=rng.normal(size=(2, STREAMS, runs)),
        )

    @classmethod
    def none(cls) -> "Chance":
        """One run without chance."""
        by_year = np.zeros((YEARS, STREAMS, 1))
        return cls(recruitment=by_year, surveys=by_year, streams=np.zeros((2, STREAMS, 1)))


@dataclass(frozen=True)
class _Streams:
    """Each stream's habitat and its cost of treatment, as multiples of the lake's average."""

    size: np.ndarray
    cost: np.ndarray

    @classmethod
    def of(cls, inequality: float, chance: Chance) -> "_Streams":
        """Unequal streams are beyond the paper.

        A judgement: cost goes with the square root of the habitat, with half of its scatter.
        """
        size_noise, cost_noise = chance.streams
        size = np.exp(inequality * size_noise)
        cost = np.sqrt(size) * np.exp(inequality / 2 * cost_noise)
        return cls(size / size.mean(axis=0), cost / cost.mean(axis=0))


def parasites(
    lake: Dynamics, control: Control, chance: Chance, correction: float = 0
) -> np.ndarray:
    """Each run's mean number of parasites in years 35 to 50. `correction` is added to log α.

    The larvae start at the mean recruitment of the first parasites. Parasites spawn in the year
    after they feed. Their young suffer a treatment of that year, and are yearlings in the next.
    """
    streams = _Streams.of(control.inequality, chance)
    runs = streams.size.shape[1]
    females_a_parasite = lake.parasitic_survival * lake.proportion_female

    def stock(females: np.ndarray) -> np.ndarray:
        return UNIT_M2 * females / (lake.habitat_m2 * streams.size)

    lake = replace(lake, log_alpha=lake.log_alpha + correction)
    first_females = lake.first_parasites * females_a_parasite * streams.size / STREAMS
    mean_yearlings = first_females * lake.mean_yearlings_a_female(stock(first_females))
    larvae = mean_yearlings * lake.reaching_each_age[:, None, None]
    feeding = fed_last_year = np.full(runs, float(lake.first_parasites))
    purse, scored = np.zeros(runs), np.zeros(runs)

    for year in range(1, YEARS + 1):
        if year >= FIRST_SCORED:
            scored += feeding
        controlled = year >= FIRST_CONTROL

        # Equation 8: spawners divide among the streams as the larvae do.
        attracting = larvae[lake.attracting_age - 1 :].sum(axis=0) + _TRACE
        females = fed_last_year * females_a_parasite * attracting / attracting.sum(axis=0)
        if controlled:
            females = females * (1 - control.cut)

        spared = np.ones_like(streams.size)
        if controlled and control.treatments:
            survey_error = np.exp(control.survey_error * chance.surveys[year - 1])
            surveyed = metamorphosing(larvae) * survey_error
            purse = purse + control.treatments
            treated = _affordable(surveyed, streams.cost, purse)
            purse = purse - (streams.cost * treated).sum(axis=0)
            spared = 1 - lake.treatment_mortality * treated
            larvae = larvae * spared

        # On to next year, by equations 11, 9 and 10.
        fed_last_year = feeding
        feeding = lake.metamorphic_survival * metamorphosing(larvae).sum(axis=0)
        process_error = np.sqrt(lake.variance) * chance.recruitment[year - 1]
        recruits = spared * females * lake.yearlings_a_female(stock(females), process_error)
        larvae = lake.a_year_on(larvae, recruits)
    return scored / (YEARS - FIRST_SCORED + 1)


def metamorphosing(larvae: np.ndarray) -> np.ndarray:
    """Summed over the ages."""
    return np.tensordot(METAMORPHOSIS, larvae, 1)


def _affordable(transformers: np.ndarray, cost: np.ndarray, purse: np.ndarray) -> np.ndarray:
    """Which streams the purse buys, in order of transformers killed for the dollar."""
    best_first = np.argsort(-(transformers / cost), axis=0, kind="stable")
    running_cost = np.take_along_axis(cost, best_first, 0).cumsum(axis=0)
    treated = np.empty(cost.shape, bool)
    # The allowance keeps rounding from denying a stream that the purse just covers.
    np.put_along_axis(treated, best_first, running_cost <= purse + 1e-9, 0)
    return treated
