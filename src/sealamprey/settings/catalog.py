"""All settings, gathered from the modules that declare them."""

from typing import Any

from pydantic.fields import FieldInfo

from sealamprey.settings import (
    adults,
    common,
    larvae,
    recruitment,
    telemetry,
    tributaries,
    wounding,
)
from sealamprey.settings.common import Effort


# Pydantic lists the fields of the last base first, so the reference page reads this list upwards.
class Settings(
    wounding.WoundingSections,
    telemetry.TelemetrySections,
    tributaries.TributarySections,
    recruitment.RecruitmentSections,
    larvae.LarvalSections,
    adults.AdultSections,
    common.CommonSections,
):
    """The settings of one study."""

    @classmethod
    def sections(cls) -> dict[str, dict[str, FieldInfo]]:
        """The fields of each section, by its name."""
        return {name: type(section).model_fields for name, section in cls()}

    def overridden_by(self, other: "Settings") -> "Settings":
        """These settings, except for those that `other` names."""
        return Settings.model_validate(
            merged(self.model_dump(exclude_unset=True), other.model_dump(exclude_unset=True))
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


def family_of(setting: str) -> str:
    """The family of input tables that a dotted name is about."""
    own = {
        "larvae": larvae.LarvalSections.model_fields,
        "telemetry": telemetry.TelemetrySections.model_fields,
    }
    section = setting.partition(".")[0]
    return next((name for name, sections in own.items() if section in sections), "lakes")


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    both = dict(base)
    for name, value in changes.items():
        nested = isinstance(value, dict) and isinstance(base.get(name), dict)
        both[name] = merged(base[name], value) if nested else value
    return both
