"""What sections of settings are made of, and the sections that all subjects share."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from sealamprey.inputs.options import ReadingOptions

Effort = Literal["quick", "full"]
MAX_REPLICATES = 10_000_000

Count = Annotated[int, Field(strict=True)]
Year = Annotated[int, Field(strict=True, ge=1800, le=2200)]
Proportion = Annotated[float, Field(ge=0, lt=1)]


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError("give the first year and then the last")
    return years


Period = Annotated[tuple[Year, Year], AfterValidator(_in_order)]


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


class SimulationSettings(Section):
    runs: Count | None = by_effort(
        "Runs of each simulated scenario", quick=500, full=1000, most=100_000
    )


class Retrospective(Section):
    years: Count = Field(
        0, ge=0, le=20, description="How many of the last years to drop, one more at a time"
    )


class CommonSections(Section):
    """Each section, under its name in `config.yaml`."""

    reading: ReadingOptions = ReadingOptions()
    bootstrap: Bootstrap = Bootstrap()
    simulation: SimulationSettings = SimulationSettings()
    retrospective: Retrospective = Retrospective()
