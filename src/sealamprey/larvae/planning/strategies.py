"""The treatment strategies of Robinson (2013), chapter 4, and the scenarios that test them."""

from collections.abc import Sequence
from dataclasses import dataclass

from sealamprey.larvae.planning.strategy_river import Normal


@dataclass(frozen=True)
class Strategy:
    """At most one of `every`, `area_one` and `survey_ha` is set."""

    name: str
    #: Treat all plots every so many years.
    every: int = 0
    #: Treat all of area one every year, in and outside its plots.
    area_one: bool = False
    #: Treat the densest plots of each year's survey, up to this area.
    survey_ha: float = 0
    #: Within that area, a plot may be treated twice.
    double: bool = False


@dataclass(frozen=True)
class Scenario:
    name: str = "base"
    #: In place of the river's own.
    treatment_mortality: Normal | None = None
    #: The objects of the multinomial draw of each year's shares. Fewer make them vary more.
    objects: int = 1000
    #: Samples a hectare in the plots.
    intensity: float = 0.66


#: The base simulation and the sensitivity analysis of chapter 4, with its values.
SCENARIOS = (
    Scenario(),
    Scenario("high_mortality", treatment_mortality=Normal(0.88, 0.05)),
    Scenario("more_variable_shares", objects=500),
    Scenario("less_variable_shares", objects=1500),
    Scenario("more_samples", intensity=0.99),
    Scenario("fewer_samples", intensity=0.33),
)
AREA_ONE = "area one"
FIXED = (
    Strategy("none"),
    Strategy("every year", every=1),
    *(Strategy(f"every {years} years", every=years) for years in (2, 3, 4)),
    Strategy(AREA_ONE, area_one=True),
)


def strategies_of(scenario: Scenario, survey_areas_ha: Sequence[float]) -> list[Strategy]:
    """A change in sampling matters only to the strategies that follow the survey."""
    surveyed = [
        Strategy(f"survey {area:g} ha{' double' * double}", survey_ha=area, double=double)
        for double in (False, True)
        for area in dict.fromkeys(survey_areas_ha)
    ]
    return [*FIXED, *surveyed] if scenario.intensity == Scenario.intensity else surveyed
