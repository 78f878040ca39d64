"""The settings of detections, passage, routes and trap performance."""

import zoneinfo
from typing import Literal

from pydantic import ConfigDict, Field, field_validator

from sealamprey.settings.common import Count, Section


class DetectionSettings(Section):
    max_lag_s: float = Field(1800, gt=0, le=1e9, description="The limit for false detections")
    false_filter: bool = Field(True, description="False keeps lone detections")
    tag_life_days: float | None = Field(
        None, gt=0, le=1e5, description="For the fish whose tag's life `tagged_fish` does not give"
    )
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
        0,
        ge=0,
        le=1e9,
        description="A quicker move is impossible, unless `sites` has coordinates for both ends. "
        "Holbrook used 900, for sites kilometres apart",
    )
    fastest_m_s: float = Field(3, gt=0, description="A faster move is impossible")
    range_m: float = Field(1000, ge=0, description="The farthest that a receiver hears a tag")
    same_ping_s: float = Field(
        10,
        ge=0,
        le=600,
        description="Detections this close together, at two sites, are one ping. With 0, none is",
    )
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
    unmarked_catch: Count | None = Field(
        None, ge=0, description="Untagged fish that the traps took together"
    )


class TelemetrySections(Section):
    """Each section, under its name in `config.yaml`."""

    detections: DetectionSettings = DetectionSettings()
    routes: Routes = Routes()
    seasonal: Seasonal = Seasonal()
    passage: Passage = Passage()
    trap_performance: TrapPerformance = TrapPerformance()
