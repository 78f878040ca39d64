"""The settings of the estimates of adults, and of the design of their surveys."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, model_validator

from sealamprey.settings.common import Count, Period, Section, by_effort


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
    under_way: bool | None = Field(
        None,
        description="Whether the latest season's trapping is still going on, so that each lake is "
        "judged on the year before. By default the weekly catches decide",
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


class IndexLakeSettings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    streams: list[str] | None = Field(None, min_length=1, max_length=1000)
    target: float | None = Field(None, gt=0)
    target_years: Period | None = None
    target_factor: float | None = Field(None, gt=0)
    petersen_factor: float | None = Field(None, gt=0)
    schaefer_factor: float | None = Field(None, gt=0)


class AdultIndexSettings(Section):
    estimator: Literal["petersen", "schaefer"] = Field(
        "petersen",
        description="The stream estimate that the Commission's method takes from weekly records, "
        "and whose lake-wide factor is used",
    )
    lakes: dict[str, IndexLakeSettings] = Field(
        {},
        description="By lake, what differs from the Commission's choices: `streams`, `target`, "
        "`target_years` (first and last), `target_factor`, `petersen_factor`, `schaefer_factor`",
    )


class AllocationSettings(Section):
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


class YearsToDetect(Section):
    declines: list[Annotated[float, Field(gt=0, lt=1)]] = Field(
        [0.2, 0.3, 0.5, 0.75],
        min_length=1,
        max_length=10,
        description="Lasting falls in abundance, as shares",
    )
    power: float = Field(0.8, ge=0.5, lt=1, description="The chance with which to detect a fall")
    years_before: Count = Field(4, ge=2, le=100, description="Years of data before the fall")


class AdultSections(Section):
    """Each section, under its name in `config.yaml`."""

    cpe: Cpe = Cpe()
    stream_runs: StreamRuns = StreamRuns()
    lake_spawners: LakeSpawners = LakeSpawners()
    adult_index: AdultIndexSettings = AdultIndexSettings()
    allocation: AllocationSettings = AllocationSettings()
    bayesian: Bayesian = Bayesian()
    decline: Decline = Decline()
    survey_design: SurveyDesign = SurveyDesign()
    trap_advice: TrapAdvice = TrapAdvice()
    years_to_detect: YearsToDetect = YearsToDetect()
