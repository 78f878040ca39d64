"""Which of a file's unread headers could be a column that it lacks. The contents must agree."""

import difflib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from sealamprey.inputs.files.sheet import Cell
from sealamprey.inputs.parsing import units
from sealamprey.inputs.parsing.cells import is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.values import is_readable
from sealamprey.inputs.rows import shown
from sealamprey.inputs.schema import InputColumn, fold_header

#: A few faulty cells do not make a column another kind of column.
_SHARE_THAT_FITS = 0.9
_UNITS = re.compile(r"_(km2|m2|m3s|ha|mm|m|c|g|percent)$")
_ID_WORDS = {"id", "code", "key", "batch"}


@dataclass(frozen=True)
class Proposal:
    header: str
    #: The header is our name misspelled, not another name for the same thing.
    misspelled: bool = False


@dataclass(frozen=True)
class Spare:
    """The headers that no column has taken, and the first of their cells."""

    header: Header

    @cached_property
    def cells(self) -> dict[str, list[Cell]]:
        header = self.header
        return {
            header.cells[at]: [row[at] for row in header.first_rows if at < len(row)]
            for at in header.spare
        }

    def propose(self, column: InputColumn, cutoff: float, taken: set[str]) -> Proposal | None:
        """A header that is named like the column, and holds what the column holds."""
        spare = {fold_header(self.header.cells[i]): self.header.cells[i] for i in self.header.spare}
        known = [fold_header(name) for name in (*column.aliases, *column.hints)]
        wanted = fold_header(column.spellings[0])
        # `watershed` for `watershed_km2`: the unit is what is most often left off.
        stem = fold_header(_UNITS.sub("", column.name))
        alike = [*difflib.get_close_matches(wanted, spare, n=5, cutoff=cutoff), stem]
        for folded in (folded for folded in (*known, *alike) if folded in spare):
            text = spare[folded]
            if text in taken or not self.fits(text, column):
                continue
            if folded in known or not _means_otherwise(text, column):
                return Proposal(text, misspelled=folded not in known)
        return None

    def only_date(self, column: InputColumn, taken: set[str]) -> Proposal | None:
        """Whatever its name, the file's one column of written dates."""
        if column.kind not in ("date", "time"):
            return None
        dated = [
            text
            for text, cells in self.cells.items()
            if text not in taken
            and any(re.search(r"\d[-/ ]\w+[-/ ]\d|\d\.\d+\.\d", str(cell)) for cell in cells[:20])
            and self.fits(text, column)
            and not _means_otherwise(text, column)
        ]
        return Proposal(dated[0]) if len(dated) == 1 else None

    def fits(self, text: str, column: InputColumn) -> bool:
        if any(fold_header(text) == fold_header(own.name) for own in self.header.layout.columns):
            return False
        filled = [cell for cell in self.cells[text] if not is_missing(cell)]
        if not filled:
            return not self.cells[text]
        readable = {cell: is_readable(cell, column) for cell in set(filled)}
        return sum(readable[cell] for cell in filled) >= _SHARE_THAT_FITS * len(filled)

    def holds_only(self, text: str, value: str) -> bool:
        return all(shown(cell) == value for cell in self.cells[text])


def _means_otherwise(text: str, column: InputColumn) -> bool:
    """Whether a header that looks like the column's is an id, another unit or the opposite."""
    folded, own = fold_header(text), fold_header(column.name)
    if not column.is_text and _ID_WORDS & {word.casefold() for word in units.WORDS.findall(text)}:
        return True
    stem = fold_header(_UNITS.sub("", column.name))
    if stem != own and folded.startswith(stem) and not own.startswith(folded):
        return True
    for one, other in (("release", "rec"), ("rec", "release"), ("unmarked", "marked")):
        if own.startswith(one) and folded.startswith(other):
            return True
    return folded in (f"un{own}", f"re{own}", f"not{own}") or (
        own == "caught" and folded.startswith("recap")
    )


def yaml_line(key: str, entries: Mapping[str, str]) -> str:
    """A line for config.yaml."""

    def quoted(text: str) -> str:
        bare = re.fullmatch(r"\w([\w .-]*\w)?", text) and text.casefold() != "null"
        return text if bare else json.dumps(text, ensure_ascii=False)

    return f"{key}: {{{', '.join(f'{name}: {quoted(text)}' for name, text in entries.items())}}}"
