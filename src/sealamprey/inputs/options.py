"""What a user can say about how to read a file."""

import datetime
import difflib
from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from sealamprey.inputs.schema import InputTable


class ReadingOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    date_order: Literal["auto", "day_first", "month_first", "year_first"] = Field(
        "auto", description="How to read a date such as 06/07/2011 or 26-05-04"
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


def _as_typed(value: Any) -> Any:
    """A value as a cell would hold it."""
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    return str(value).strip() if isinstance(value, str | Real | datetime.date) else value


def _as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


_Text = Annotated[str, Field(max_length=1000, pattern=r"^[^\x00]*$"), BeforeValidator(_as_typed)]
_Header = Annotated[str, Field(min_length=1, max_length=1000), BeforeValidator(_as_typed)]
_Wanted = Annotated[list[_Text], Field(min_length=1), BeforeValidator(_as_list)]


class InputFile(ReadingOptions):
    """One file of a table."""

    path: str = Field(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]+$")
    sheet: str | None = None
    #: From our column to the file's header.
    columns: dict[str, _Header] = Field(default={})
    #: From our column to its value on every row.
    values: dict[str, _Text] = Field(default={})
    #: From the file's header to the values of the rows to keep.
    where: dict[_Header, _Wanted] = Field(default={})

    @model_validator(mode="after")
    def _one_source_for_a_column(self) -> "InputFile":
        if both := sorted(set(self.columns) & set(self.values)):
            raise ValueError(f"{both[0]} is under both columns and values; keep one")
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, entry: Any) -> Any:
        return {"path": entry} if isinstance(entry, str) else entry


class Correction(BaseModel):
    """What a user has decided about some rows. `where` and `set` use our own columns' names."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    table: str
    where: dict[str, _Wanted] = Field(default={})
    exclude: bool = False
    set: dict[str, _Text] = Field(default={})
    reviewed: bool = False
    reason: Annotated[str, Field(max_length=1000), BeforeValidator(_as_typed)]

    @model_validator(mode="after")
    def _one_action_with_a_reason(self) -> "Correction":
        if self.exclude + bool(self.set) + self.reviewed != 1:
            raise ValueError("give one of `exclude: true`, `set` and `reviewed: true`")
        if not self.where and not self.reviewed:
            raise ValueError("say under `where` which rows are meant")
        if not self.reason:
            raise ValueError("give the reason, which the reports will show")
        return self

    @property
    def in_words(self) -> str:
        wanted = {name: [v or "empty" for v in values] for name, values in self.where.items()}
        rows = ", ".join(f"{name} {' or '.join(values)}" for name, values in wanted.items())
        values = ", ".join(f"{name} to {value or 'nothing'}" for name, value in self.set.items())
        action = "exclude" if self.exclude else "review" if self.reviewed else f"set {values} in"
        return f"{action} {self.table}{f' where {rows}' * bool(rows)}"


def unknown_column(table: InputTable, file: InputFile) -> tuple[str, str] | None:
    """The cause and remedy, if `columns` or `values` names a column that the table lacks."""
    known = [column.name for column in table.columns]
    for key, names in (("columns", file.columns), ("values", file.values)):
        for name in (name for name in names if name not in known):
            near = difflib.get_close_matches(name.casefold(), known, n=1, cutoff=0.7)
            remedy = f"Did you mean {near[0]}?" if near else f"It has {', '.join(known)}."
            if key == "columns" and file.columns[name] in known:
                remedy = f"Our column comes first, as in {{{file.columns[name]}: {name[:80]}}}."
            return f"`{key}` names {name[:80]!r}, which is no column of {table.name}", remedy
    return None
