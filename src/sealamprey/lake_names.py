"""The five Great Lakes, by the names, numbers and codes that the agencies give them."""

from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

#: In the order of the Commission's numbers, which start at 1.
NAMES = ("Superior", "Michigan", "Huron", "Erie", "Ontario")
#: As the agencies' wound submissions abbreviate them.
_CODES = dict(zip(("su", "mi", "hu", "er", "on"), NAMES, strict=True))


def plain(name: str) -> str:
    """A lake's or a stream's name without its case and spacing, and a code without end zeros."""
    folded = "".join(name.casefold().split()).removeprefix("lake")
    return folded.rstrip("0") if folded.replace(".", "", 1).isdigit() and "." in folded else folded


def usual_name(name: str) -> str:
    """Huron for Lake Huron or HU. Any other lake keeps its name."""
    folded = plain(name).rstrip(".")
    return (_CODES | {plain(lake): lake for lake in NAMES}).get(folded, name)


def names_lake(key: str, lake: str) -> bool:
    """Whether a key of a setting is this lake's name, or the Commission's number for it."""
    numbered = {str(number): name for number, name in enumerate(NAMES, start=1)}
    return plain(lake) in (plain(key), plain(numbered.get(key, key)))


@cache
def lake_number(name: str) -> int | None:
    """The Commission's number, if this is one of the five."""
    return next((n for n in range(1, len(NAMES) + 1) if names_lake(str(n), name)), None)


def west_to_east(name: str) -> tuple[int, str]:
    """A key for sorting: the Commission's order, and then any other lakes."""
    return lake_number(name) or len(NAMES) + 1, name


def lake_groups(table: "pd.DataFrame", *keys: str) -> list[tuple[Any, "pd.DataFrame"]]:
    """The groups of a table's lakes and any further keys, with the lakes from west to east."""
    return sorted(table.groupby(["lake", *keys]), key=lambda group: west_to_east(group[0][0]))
