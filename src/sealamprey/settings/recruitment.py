"""The settings of the stock-recruitment models and their simulations."""

from typing import Annotated

from pydantic import Field

from sealamprey.settings.common import Count, Proportion, Section


class Ricker(Section):
    recruitment_lag: Count = Field(
        6, ge=1, le=20, description="Years from spawning to the spawning of the recruits"
    )
    treatment_years: Count = Field(
        4, ge=1, le=20, description="Years before transformation in which treatments hit a cohort"
    )
    observation_errors: list[Annotated[float, Field(ge=0, le=2)]] = Field(
        [0, 0.1, 0.2, 0.3],
        min_length=1,
        max_length=10,
        description="SDs of the log of a count, for the bias study",
    )
    reductions: list[Annotated[float, Field(gt=0, lt=1)]] = Field(
        [0.25, 0.5, 0.625, 0.75, 0.9],
        min_length=1,
        max_length=20,
        description="Cuts in the stock, as shares, for the compensation ratio",
    )


class Harvest(Section):
    rates: list[Proportion] = Field(
        [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
        min_length=1,
        max_length=20,
        description="Shares of the spawners that are removed before they spawn",
    )
    years: Count = Field(30, ge=1, le=100, description="Years to project")
    lampricide_efforts: list[Annotated[float, Field(ge=0, le=10)]] = Field(
        [1, 0.5], min_length=1, max_length=5, description="Multiples of the recent area treated"
    )
    weight_trends_g: list[Annotated[float, Field(ge=-20, le=20)]] = Field(
        [-1, 0, 1], min_length=1, max_length=5, description="Yearly changes in spawner weight"
    )


class Objective(Section):
    target: float = Field(100_000, gt=0, description="Fewer spawners than this meet the target")
    approaching: float = Field(200_000, gt=0, description="Up to this many approach it")


class Compensation(Section):
    highest_stock: float = Field(
        10, gt=0, description="The second test leaves out stocks from here up"
    )
    cut_mm: float = Field(8, gt=0, le=50, description="How far the yearlings' length cut is moved")
    pairs_are_yearlings: bool = Field(
        False,
        description="`stock_recruit` has females and yearlings on 100 m², so control is simulated",
    )


class ControlSettings(Section):
    treatments: float = Field(1, gt=0, le=10, description="The budget, in average streams a year")
    cut: float = Field(0.7, gt=0, lt=1, description="The share by which reproduction is cut")
    inequality: float = Field(0.7, gt=0, le=3, description="The SD of unequal streams' log habitat")
    survey_error: float = Field(1, gt=0, le=5, description="The SD of the log of a poor survey")


class RecruitmentSections(Section):
    """Each section, under its name in `config.yaml`."""

    ricker: Ricker = Ricker()
    harvest: Harvest = Harvest()
    objective: Objective = Objective()
    compensation: Compensation = Compensation()
    control: ControlSettings = ControlSettings()
