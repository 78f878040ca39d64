"""A lake of ten streams under control: Jones and others (2003), equations 8 to 11 and Table 1."""

from dataclasses import dataclass

import numpy as np

STREAMS, YEARS, FIRST_CONTROL, FIRST_SCORED = 10, 50, 4, 35
#: At ages 1 to 6.
METAMORPHOSIS = np.array([0, 0, 0.2, 0.4, 0.7, 1])


@dataclass(frozen=True)
class Dynamics:
    #: Of yearlings a female. β is for females on 100 m².
    log_alpha: float = 4.53
    beta: float = 0.129
    variance: float = 3.03
    habitat_m2: float = 30_000
    first_parasites: float = 25_000
    parasitic_survival: float = 0.75
    proportion_female: float = 0.5
    larval_survival: float = 0.3
    metamorphic_survival: float = 0.75
    treatment_mortality: float = 0.9
    #: The age from which larvae draw spawners to their stream.
    attracting_age: int = 1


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
        return cls(*(rng.normal(size=(n, STREAMS, runs)) for n in (YEARS, YEARS, 2)))

    @classmethod
    def none(cls) -> "Chance":
        return cls(*(np.zeros((n, STREAMS, 1)) for n in (YEARS, YEARS, 2)))


def parasites(
    lake: Dynamics, control: Control, chance: Chance, correction: float = 0
) -> np.ndarray:
    """Each run's mean number of parasites in years 35 to 50.

    The larvae start at the mean recruitment of the first parasites.
    `correction` is added to log α. Parasites spawn in the year after they feed. Their young suffer
    a treatment of that year, and enter as yearlings in the next.
    """
    size = np.exp(control.inequality * chance.streams[0])
    cost = np.sqrt(size) * np.exp(control.inequality / 2 * chance.streams[1])
    size, cost = size / size.mean(axis=0), cost / cost.mean(axis=0)
    females_a_parasite = lake.parasitic_survival * lake.proportion_female

    def yearlings(females: np.ndarray, noise: np.ndarray | float) -> np.ndarray:
        crowding = lake.beta * 100 * females / (lake.habitat_m2 * size)
        return females * np.exp(lake.log_alpha + correction - crowding + noise)

    # Equation 10, less the larvae that left at the earlier age; the print has the later one's.
    staying = lake.larval_survival * (1 - METAMORPHOSIS[:-1, None, None])
    usual = yearlings(lake.first_parasites * females_a_parasite * size / STREAMS, lake.variance / 2)
    larvae = usual * np.cumprod(np.insert(staying, 0, 1, axis=0), axis=0)
    alive = np.full(size.shape[1], float(lake.first_parasites))
    fed, purse, total = alive, np.zeros_like(alive), np.zeros_like(alive)
    for year in range(1, YEARS + 1):
        total += alive * (year >= FIRST_SCORED)
        controlled, spared = year >= FIRST_CONTROL, np.ones_like(size)
        present = larvae[lake.attracting_age - 1 :].sum(axis=0) + 1e-100
        females = fed * females_a_parasite * present / present.sum(axis=0)
        if controlled and control.treatments:
            seen = np.tensordot(METAMORPHOSIS, larvae, 1)
            seen *= np.exp(control.survey_error * chance.surveys[year - 1])
            treated, purse = _affordable(seen / cost, cost, purse + control.treatments)
            spared = 1 - lake.treatment_mortality * treated
            larvae = larvae * spared
        fed = alive
        alive = lake.metamorphic_survival * np.tensordot(METAMORPHOSIS, larvae, 1).sum(axis=0)
        noise = np.sqrt(lake.variance) * chance.recruitment[year - 1]
        recruits = spared * yearlings(females * (1 - control.cut * controlled), noise)
        larvae = np.concatenate([recruits[None], larvae[:-1] * staying])
    return total / (YEARS - FIRST_SCORED + 1)


def _affordable(
    worth: np.ndarray, cost: np.ndarray, purse: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The streams that the purse buys in order of kill for the dollar, and what is left."""
    order, treated = np.argsort(-worth, axis=0, kind="stable"), np.empty(cost.shape, bool)
    within = np.take_along_axis(cost, order, 0).cumsum(axis=0) <= purse + 1e-9
    np.put_along_axis(treated, order, within, 0)
    return treated, purse - (cost * treated).sum(axis=0)
