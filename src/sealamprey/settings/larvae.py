"""The settings of the larval survey, the population model and the planning of treatments."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from sealamprey.settings.common import Count, Proportion, Section, Year

#: Millimetres at each of the population model's six ages.
ByAge = Annotated[list[Annotated[float, Field(ge=1, le=300)]], Field(min_length=6, max_length=6)]


class Larvae(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    sample_area_m2: float = Field(2.44, gt=0, description="River bed that one sample covers")
    age_1_below_mm: float = Field(47, gt=0, description="Shorter larvae are of age 1")
    gear_correction: Literal["st_marys", "bergstedt"] = Field(
        "st_marys", description="Robinson's equation 1.1, or 1.13 from the Carp River"
    )
    surveyed_before: dict[Annotated[int, Field(ge=1800, le=2200)], list[str]] = Field(
        {},
        description="By year, the plots that a survey reached before their treatment, "
        "as in `{2026: [18, 39]}`",
    )


class RiverSettings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    upper_regions: list[str] = Field(
        ["1", "2", "5"], max_length=100, description="The regions of an upper-river survey"
    )
    upper_factor: float = Field(
        0.560773, gt=0, description="The Commission's multiplier of an upper-river total"
    )
    upper_se_factor: float = Field(0.492926, gt=0, description="And of its standard error")
    assumed_kill: Proportion = Field(
        0.75, description="What the Commission takes a treatment to kill"
    )


class Transformers(Section):
    growth_mm_a_day: float = Field(0.135, ge=0, le=1, description="Growth until 23 November")
    large_mm: float = Field(
        100, gt=0, description="The Commission ranks plots by larvae above this"
    )


class LarvalModel(Section):
    change_year: Year = Field(1999, description="The year in which the plots' shares may change")
    mean_length_mm: ByAge = Field(
        [43, 66, 105, 123, 139, 140],
        description="Of the larvae caught at ages 1 to 6, where `aged_larvae` does not tell. "
        "The defaults are those of 504 larvae aged in the St. Marys River",
    )
    length_sd_mm: ByAge = Field(
        [15, 17, 23, 22, 21, 17], description="The standard deviations of those lengths"
    )


class SamplingSettings(Section):
    intensities: list[Annotated[float, Field(gt=0, le=50)]] = Field(
        [0.15, 0.33, 0.66, 0.99, 1.32],
        min_length=1,
        max_length=20,
        description="Samples a hectare to compare",
    )
    intensive_per_ha: float = Field(
        2.5, gt=0, description="A plot sampled this densely is taken as known"
    )
    budgets_usd: list[Annotated[float, Field(gt=0)]] = Field(
        [100_000 * n for n in (1, 2, 4, 6, 8, 10, 14, 18, 20)],
        min_length=1,
        max_length=50,
        description="The river's budgets for survey and treatment together",
    )
    cost_per_sample_usd: float = Field(80.11, ge=0, description="The cost of one sample")
    outside_samples: Count = Field(160, ge=0, description="Samples a year outside the plots")
    river_plots_ha: float | None = Field(
        None, gt=0, le=100_000, description="All the river's plots, where `plots` lists only some"
    )


class Strategies(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    survey_areas_ha: list[Annotated[float, Field(gt=0)]] = Field(
        [100, 200], max_length=5, description="Hectares a year of the survey-driven strategies"
    )
    area_one: str = Field("1", description="The region that the strategy `area one` treats whole")
    area_one_plots: list[str] = Field(
        [], max_length=10_000, description="The plots that it treats, in place of that region"
    )


class Treatment(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    objective: Literal["large_larvae", "larvae", "transformers"] = Field(
        "large_larvae", description="What the plan kills most of"
    )
    budget_usd: float = Field(500_000, ge=0, description="Next year's budget for lampricide")
    cost_per_ha_usd: float = Field(4395.5, gt=0, description="The cost of treating a hectare")
    cost_per_plot_usd: float = Field(0, ge=0, description="The cost of a visit to a plot")
    must_treat: list[str] = Field(
        [], max_length=10_000, description="Plots that the plan must have"
    )
    never_treat: list[str] = Field([], max_length=10_000, description="Plots that it must leave")
    past_budget_usd: float | None = Field(
        None,
        ge=0,
        description="What was spent in a year with no record of treatments. Default: enough for "
        "114 hectares, but no more than a quarter of the plots' area",
    )
    mortality: float = Field(
        0.51, gt=0, lt=1, description="What a treatment kills, in forecasts, plans and budgets"
    )


class SurveySites(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    samples: Count | None = Field(
        None,
        ge=1,
        le=20_000,
        description="Next year's samples. Default: as many as the last survey's",
    )
    regions: list[str] | None = Field(
        None, max_length=100, description="The regions to survey. Default: the last survey's"
    )


class LarvalSections(Section):
    """Each section, under its name in `config.yaml`."""

    larvae: Larvae = Larvae()
    river: RiverSettings = RiverSettings()
    transformers: Transformers = Transformers()
    larval_model: LarvalModel = LarvalModel()
    treatment: Treatment = Treatment()
    sampling: SamplingSettings = SamplingSettings()
    strategies: Strategies = Strategies()
    survey_sites: SurveySites = SurveySites()
