"""The settings of the wounding rates and the lake trout model."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from sealamprey.inputs.tables.wounding import LAKE_TROUT
from sealamprey.settings.common import Count, Section

MarkingMethod = Literal["commission", "recommended"]


class Wounds(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    sums: dict[str, Annotated[list[str], Field(min_length=1)]] = Field(
        {}, description="New groups that add up stages on the same fish, as `{A1-A3: [A1, A2, A3]}`"
    )
    attack_survival: float = Field(
        0.5, ge=0.01, le=0.99, description="The chance of surviving one attack"
    )


class MarkingLake(Section):
    stages: Literal["A1-A3", "A1"] | None = None
    over_mm: float | None = Field(None, ge=0, le=1400)
    season: Literal["spring", "autumn"] | None = None
    target: float | None = Field(None, gt=0)
    months: list[Annotated[Count, Field(ge=1, le=12)]] | None = Field(None, min_length=1)


class Marking(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    lakes: dict[str, MarkingLake] = Field(
        {},
        description="By lake, what differs from the Commission's rule: `stages` (`A1-A3` or `A1`), "
        "`over_mm`, `season` (`spring` or `autumn`), `target`, and the only `months` to count",
    )
    species: list[str] = Field(
        LAKE_TROUT,
        min_length=1,
        description="The names under which `trout_marks` lists the fish to count",
    )


class LakeStatus(Section):
    marking_method: MarkingMethod = Field(
        "commission", description="The rate of `marking_rates` that is set against the target"
    )


class WoundingIndex(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    group: str | None = Field(
        None, description="The group of `wounds` that is the Bayesian model's fourth index"
    )
    marking_method: MarkingMethod | None = Field(
        None, description="The rate of `marking_rates` that is that index, in the place of a group"
    )
    lake: str | None = Field(None, description="The group's lake, where `streams` has several")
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


class WoundingSections(Section):
    """Each section, under its name in `config.yaml`."""

    wounds: Wounds = Wounds()
    marking: Marking = Marking()
    lake_status: LakeStatus = LakeStatus()
    wounding_index: WoundingIndex = WoundingIndex()
    sample_size: SampleSize = SampleSize()
    lake_trout: LakeTrout = LakeTrout()
