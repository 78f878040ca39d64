"""What a rule's input comes to in one study: its files, or the tables that would allow it."""

from collections.abc import Iterable
from dataclasses import dataclass

Tables = frozenset[str]


@dataclass(frozen=True)
class Found:
    paths: tuple[str, ...] = ()
    #: Empty where nothing is lacking. Otherwise, adding any one of these sets of tables would do.
    needs: tuple[Tables, ...] = ()

    @classmethod
    def lacking(cls, table: str) -> "Found":
        return cls(needs=(frozenset([table]),))

    @classmethod
    def any_of(cls, options: Iterable["Found"]) -> "Found":
        """What is lacking where each of several options lacks something."""
        return cls(needs=_smallest([tables for option in options for tables in option.needs]))

    def __add__(self, other: "Found") -> "Found":
        both = _smallest([mine | theirs for mine in self.needs for theirs in other.needs])
        return Found(self.paths + other.paths, both or self.needs or other.needs)

    @property
    def advice(self) -> str:
        return ", or ".join(" + ".join(sorted(tables)) for tables in self.needs)


def _smallest(sets: list[Tables]) -> tuple[Tables, ...]:
    return tuple(tables for tables in dict.fromkeys(sets) if not any(s < tables for s in sets))
