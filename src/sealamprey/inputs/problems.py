"""The problems found in a study's inputs: the rows of checks.csv."""

from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

Level = Literal["error", "warning", "info"]

_TEXT = ["level", "table", "file", "column", "message", "sheet", "value", "detail", "remedy"]
_COUNTS = ["rows_read", "rows_used", "rows_set_aside"]
#: Of the problem's row: its year, and its stream, plot or fish. Then the reason for which the
#: warning was reviewed, and the number of the correction that the line tells of. Last, how many
#: like problems the line stands for, and if that is many, where they start.
_LATER = ["year", "subject", "reviewed", "correction", "count", "first_rows"]
COLUMNS = [*_TEXT[:3], "row", *_TEXT[3:], *_COUNTS, *_LATER]


class Problems:
    """`message` is the same for all problems of one kind; `detail` holds what differs."""

    def __init__(self) -> None:
        self._found: list[pd.DataFrame] = []

    def add(self, level: Level, table: str, message: str, **fields: Any) -> None:
        """Add one problem, or as many as `row` has entries."""
        rows = fields.pop("row", None)
        found = pd.DataFrame({"row": rows if pd.api.types.is_list_like(rows) else [rows]})
        self._found.append(found.assign(level=level, table=table, message=message, **fields))

    def extend(self, found: pd.DataFrame) -> None:
        self._found += [found] * (not found.empty)

    def __bool__(self) -> bool:
        return bool(self._found)

    def frame(self) -> pd.DataFrame:
        """Errors first, then warnings, each in the order in which they were found."""
        parts = self._found or [pd.DataFrame()]
        frame = pd.concat([part.reindex(columns=COLUMNS).astype(object) for part in parts])
        text = [*_TEXT, "subject", "reviewed", "first_rows"]
        frame[text] = frame[text].fillna("")
        frame = frame.astype(
            dict.fromkeys(["row", *_COUNTS, "year", "correction", "count"], "Int64")
        )
        return by_level(frame.fillna({"count": 1}))


def by_level(checks: pd.DataFrame) -> pd.DataFrame:
    order = {"error": 0, "warning": 1, "info": 2}
    return checks.sort_values("level", key=lambda s: s.map(order), kind="stable", ignore_index=True)


@dataclass(frozen=True)
class Group:
    """Problems of one kind in one column of one file."""

    level: str
    table: str
    place: str
    cause: str
    remedy: str
    problems: pd.DataFrame

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. {self.remedy}".strip()


def grouped(checks: pd.DataFrame) -> list[Group]:
    """The problems of checks.csv, without its row counts, so that 800 alike take one line."""
    problems = checks[checks["rows_read"].isna()]
    alike = problems.groupby(["level", "table", "file", "sheet", "column", "message"], sort=False)
    return [_group(rows) for _, rows in alike]


def _group(problems: pd.DataFrame) -> Group:
    first = problems.iloc[0]
    rows = [str(int(row)) for row in problems["row"].dropna().head(3)]
    rows = first["first_rows"].split(", ")[:3] if first["first_rows"] else rows
    count = problems["count"].sum()
    more = f" and {count - len(rows):,} more" if 0 < len(rows) < count else ""
    place = [
        first["file"] or first["table"],
        first["sheet"] and f"sheet {first['sheet']}",
        rows and f"row{'s' * (len(rows) > 1)} {', '.join(rows)}{more}",
        first["column"] and f"column {first['column']}",
    ]
    values = [repr(value) for value in problems["value"].unique()[:3] if value]
    detail = first["detail"] and ("the first: " if count > 1 else "") + first["detail"]
    examples = "; ".join(filter(None, [", ".join(values), detail]))
    cause = first["message"] + (f" ({examples})" if examples else "")
    where = ", ".join(str(part) for part in place if part)
    return Group(first["level"], first["table"], where, cause, first["remedy"], problems)
