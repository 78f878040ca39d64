"""What a user can say about how to read a file."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator


class ReadingOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    date_order: Literal["auto", "day_first", "month_first"] = Field(
        "auto", description="How to read a date such as 06/07/2011"
    )
    decimal: Literal["auto", "point", "comma"] = Field(
        "auto", description="The decimal mark, for a number such as 1,234"
    )
    encoding: str = Field(
        "auto",
        description="The encoding of text files, such as `cp1250`. "
        "`auto` tells UTF-8, UTF-16 and Windows-1252 apart",
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        if name != "auto":
            try:
                "text".encode(name)
            except (LookupError, UnicodeError):
                raise ValueError(f"{name!r} is not a text encoding; try cp1250 or utf-8") from None
        return name


class InputFile(ReadingOptions):
    """One file of a table."""

    path: str = Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]+$")
    sheet: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, entry: Any) -> Any:
        return {"path": entry} if isinstance(entry, str) else entry
