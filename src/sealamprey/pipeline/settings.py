"""Every setting, with its default, its limits and its documentation."""

import zoneinfo
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

from sealamprey.inputs.options import ReadingOptions

Effort = Literal["quick", "full"]
MAX_REPLICATES = 10_000_000

Count = Annotated[int, Field(strict=True)]
Year = Annotated[int, Field(strict=True, ge=1800, le=2200)]
Proportion = Annotated[float, Field(ge=0, lt=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def by_effort(description: str, *, quick: int, full: int, most: int) -> Any:
    """A number of replicates that follows `effort` unless the user sets it."""
    return Field(
        None,
        ge=2,
        le=most,
        description=description,
        json_schema_extra={"quick": quick, "full": full},
    )


class Bootstrap(Section):
    replicates: Count | None = by_effort(
        "Replicates of each bootstrap", quick=1000, full=2500, most=MAX_REPLICATES
    )
    shards: Count = Field(
        2, ge=1, le=1000, description="Jobs that share each bootstrap or simulation"
    )


class Simulation(Section):
    runs: Count | None = by_effort(
        "Runs of each simulated scenario", quick=500, full=1000, most=100_000
    )


class Larvae(Section):
    sample_area_m2: float = Field(2.44, gt=0, description="River bed that one sample covers")
    age_1_below_mm: float = Field(47, gt=0, description="Shorter larvae are of age 1")
    gear_correction: Literal["st_marys", "bergstedt"] = Field(
        "st_marys", description="Robinson's equation 1.1, or 1.13 from the Carp River"
    )


class River(Section):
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


class Sampling(Section):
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
    survey_areas_ha: list[Annotated[float, Field(gt=0)]] = Field(
        [100, 200], max_length=5, description="Hectares a year of the survey-driven strategies"
    )
    area_one: str = Field(
        "1", coerce_numbers_to_str=True, description="The region that one strategy treats whole"
    )


class Cpe(Section):
    reference_gear: str = Field(
        "portable",
        description="The gear whose catchability is 1. Where a lake lacks it, its most used gear",
    )


class StreamRuns(Section):
    min_recaptures: Count = Field(
        3,
        ge=1,
        description="A season with fewer recaptures gets no estimate from its own marks alone",
    )
    marked_at: Literal["trap", "elsewhere"] = Field(
        "trap",
        description="`trap`: marked fish came from the trap and went back below it. "
        "`elsewhere`: they were marked at another site",
    )
    season_start_month: Count = Field(
        1,
        ge=1,
        le=12,
        description="The month in which a trapping season starts. One that starts after January "
        "is named for the year in which it ends",
    )


class LakeSpawners(Section):
    secondary_discount: float = Field(
        0.12, gt=0, le=1, description="The share of a secondary producer's watershed that counts"
    )


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError("give the first year and then the last")
    return years


Period = Annotated[tuple[Year, Year], AfterValidator(_in_order)]


class IndexLake(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    streams: list[str] | None = Field(None, min_length=1, max_length=1000)
    target: float | None = Field(None, gt=0)
    target_years: Period | None = None
    target_factor: float | None = Field(None, gt=0)
    petersen_factor: float | None = Field(None, gt=0)
    schaefer_factor: float | None = Field(None, gt=0)


class AdultIndex(Section):
    estimator: Literal["petersen", "schaefer"] = Field(
        "petersen",
        description="The stream estimate that the Commission's method takes from weekly records, "
        "and whose lake-wide factor is used",
    )
    lakes: dict[str, IndexLake] = Field(
        {},
        description="By lake, what differs from the Commission's choices: `streams`, `target`, "
        "`target_years` (first and last), `target_factor`, `petersen_factor`, `schaefer_factor`",
    )


class Allocation(Section):
    tags_a_trap: float = Field(75, gt=0, description="The tags that cost as much as one trap")
    fewest_traps: Count = Field(6, ge=4, le=100, description="The fewest traps to try")
    most_traps: Count = Field(22, ge=4, le=100, description="The most traps to try")
    fixed_streams: Count = Field(
        3, ge=0, le=50, description="The streams with the largest catches, which are always trapped"
    )


class Bayesian(Section):
    process_variance: float = Field(
        0.04,
        ge=1e-4,
        le=10,
        description="The published model's variance of the log of each source about abundance",
    )


class Decline(Section):
    before: Period | None = Field(
        None, description="The first and last year of the earlier period. Default: five years"
    )
    after: Period | None = Field(
        None, description="Those of the later period. Default: the latest five years with traps"
    )

    @model_validator(mode="after")
    def _apart(self) -> "Decline":
        if self.before and self.after and self.before[1] >= self.after[0]:
            raise ValueError("`before` must end before `after` starts")
        return self


class SurveyDesign(Section):
    trials: Count | None = by_effort(
        "Trials of ten years for each design", quick=50, full=100, most=10_000
    )
    budget_tags: float = Field(1830, gt=0, description="The whole budget, in transformer tags")
    tags_a_trap: float = Field(90, gt=0, description="The tags that cost as much as one trap")
    fewest_traps: Count = Field(6, ge=4, le=100, description="The fewest traps to try")
    most_traps: Count = Field(19, ge=4, le=100, description="The most traps to try")
    decline: float = Field(0.1, gt=0, lt=1, description="The decline that a design should detect")


class TrapAdvice(Section):
    tag_cv: float = Field(
        0.2, ge=0.01, le=1, description="The CV at which transformer tags are enough"
    )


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


class Treatment(Section):
    budget_usd: float = Field(500_000, ge=0, description="Next year's budget for lampricide")
    cost_per_ha_usd: float = Field(4395.5, gt=0, description="The cost of treating a hectare")
    mortality: float = Field(
        0.51, gt=0, lt=1, description="What a treatment kills, in forecasts, plans and budgets"
    )


class Compensation(Section):
    highest_stock: float = Field(
        10, gt=0, description="The second test leaves out stocks from here up"
    )
    cut_mm: float = Field(8, gt=0, le=50, description="How far the yearlings' length cut is moved")
    pairs_are_yearlings: bool = Field(
        False,
        description="`stock_recruit` has females and yearlings on 100 m², so control is simulated",
    )


class Control(Section):
    treatments: float = Field(1, gt=0, le=10, description="The budget, in average streams a year")
    cut: float = Field(0.7, gt=0, lt=1, description="The share by which reproduction is cut")
    inequality: float = Field(0.7, gt=0, le=3, description="The SD of unequal streams' log habitat")
    survey_error: float = Field(1, gt=0, le=5, description="The SD of the log of a poor survey")


class Wounds(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    sums: dict[str, Annotated[list[str], Field(min_length=1)]] = Field(
        {}, description="New groups that add up stages on the same fish, as `{A1-A3: [A1, A2, A3]}`"
    )
    attack_survival: float = Field(
        0.5, ge=0.01, le=0.99, description="The chance of surviving one attack"
    )


class WoundingIndex(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    group: str | None = Field(
        None, description="The group of `wounds` that is the Bayesian model's fourth index"
    )
    lake: str | None = Field(None, description="Its lake, where `streams` has several")
    years_to_spawning: Count = Field(
        0, ge=0, le=1, description="0 for spring surveys of trout, and 1 for autumn ones"
    )


class SampleSize(Section):
    rates: list[Annotated[float, Field(ge=0.001, le=10)]] = Field(
        [0.03, 0.15, 0.4], min_length=1, max_length=6, description="Wounds a fish before the change"
    )
    alpha: float = Field(
        0.05, ge=0.001, lt=0.5, description="The two-sided chance of a false alarm"
    )
    power: float = Field(0.95, ge=0.5, le=0.999, description="The chance of detecting the change")


class LakeTrout(Section):
    fishing_efforts: list[Annotated[float, Field(ge=0, le=5)]] = Field(
        [0.3, 0.5, 0.7], min_length=1, max_length=6, description="Fishing mortality a year"
    )
    stocked: list[Annotated[float, Field(ge=1, le=1e9)]] = Field(
        [1e6, 2e6], min_length=1, max_length=4, description="Yearling trout stocked each year"
    )


class Detections(Section):
    max_lag_s: float = Field(1800, gt=0, le=1e9, description="The limit for false detections")
    time_zone: str = Field(
        "UTC", description="The zone of times that give no offset, such as `America/Toronto`"
    )

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name != "UTC" and name not in zoneinfo.available_timezones() - {"localtime", "Factory"}:
            raise ValueError(f"{name!r} is not a time zone; try America/Toronto or Etc/GMT+5")
        return name


class Routes(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    least_travel_s: float = Field(
        900, ge=0, description="A quicker move between sites without coordinates is impossible"
    )
    fastest_m_s: float = Field(3, gt=0, description="So is a faster one, where they have them")
    most_missed: Count = Field(1, ge=0, le=3, description="Receivers in a row that may be imputed")


class Seasonal(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    branches: list[str] | None = Field(
        None, max_length=50, description="Sites whose choice gets a curve. Default: the best three"
    )
    stops: list[str] | None = Field(
        None, max_length=50, description="Sites whose stopping gets one. Default: the best two"
    )


class TrapPerformance(Section):
    tag_effect_base: Literal["released", "detected"] = Field(
        "released",
        description="The acoustic fish whose recovery is set against that of coded wire tags",
    )


class Passage(Section):
    unmarked_catch: Count | None = Field(None, ge=0, description="Untagged fish that the trap took")


class Settings(Section):
    """The settings of one study."""

    reading: ReadingOptions = ReadingOptions()
    bootstrap: Bootstrap = Bootstrap()
    simulation: Simulation = Simulation()
    larvae: Larvae = Larvae()
    river: River = River()
    transformers: Transformers = Transformers()
    larval_model: LarvalModel = LarvalModel()
    sampling: Sampling = Sampling()
    strategies: Strategies = Strategies()
    cpe: Cpe = Cpe()
    stream_runs: StreamRuns = StreamRuns()
    lake_spawners: LakeSpawners = LakeSpawners()
    adult_index: AdultIndex = AdultIndex()
    allocation: Allocation = Allocation()
    bayesian: Bayesian = Bayesian()
    decline: Decline = Decline()
    survey_design: SurveyDesign = SurveyDesign()
    trap_advice: TrapAdvice = TrapAdvice()
    ricker: Ricker = Ricker()
    harvest: Harvest = Harvest()
    objective: Objective = Objective()
    treatment: Treatment = Treatment()
    compensation: Compensation = Compensation()
    control: Control = Control()
    wounds: Wounds = Wounds()
    wounding_index: WoundingIndex = WoundingIndex()
    sample_size: SampleSize = SampleSize()
    lake_trout: LakeTrout = LakeTrout()
    detections: Detections = Detections()
    routes: Routes = Routes()
    seasonal: Seasonal = Seasonal()
    passage: Passage = Passage()
    trap_performance: TrapPerformance = TrapPerformance()

    def overridden_by(self, other: "Settings") -> "Settings":
        """These settings, except for those that `other` names."""
        return Settings.model_validate(
            _merged(self.model_dump(exclude_unset=True), other.model_dump(exclude_unset=True))
        )

    def flat(self, effort: Effort) -> dict[str, Any]:
        """Every value by its dotted name, with the counts that `effort` decides filled in."""
        values = {}
        for section_name, section in self:
            for name, value in section.model_dump(mode="json").items():
                counts = type(section).model_fields[name].json_schema_extra
                values[f"{section_name}.{name}"] = (
                    counts[effort] if value is None and counts else value
                )
        return values


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for name, value in changes.items():
        nested = isinstance(value, dict) and isinstance(base.get(name), dict)
        merged[name] = _merged(base[name], value) if nested else value
    return merged
