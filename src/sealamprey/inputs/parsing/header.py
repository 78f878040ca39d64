"""Find the header: the sheet or delimiter, the row and the layout that fit a table best."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice, pairwise, takewhile, zip_longest

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Cell, Sheet, Span, Unreadable, past_limit
from sealamprey.inputs.parsing import units
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import Forms, InputColumn, fold_header

#: A cell that is merged over more rows than this is a label beside the table, and not a title.
_MOST_TIERS = 4
_ROWS_SAMPLED = 1500
_NAME_ONE = "Name one in config.yaml, as {path: ..., sheet: ...}, or list several in that way."
_IN_BRACKETS = re.compile(r"[(\[][^()\[\]]{1,20}[)\]]")
#: Under a title, these say nothing that changes its values.
_NO_UNIT = re.compile(r".(n|no\.?|#|%|count|number|fish|name|code|[dmy]+(\W[dmy]+)+|y+).", re.I)


class SeveralFiles(Unreadable):
    def __init__(self, names: list[str]) -> None:
        super().__init__(f"several files in it hold such a table: {', '.join(names)}", _NAME_ONE)
        self.names = names


@dataclass(frozen=True)
class Layout:
    """One way of laying out a table in a file."""

    columns: tuple[InputColumn, ...]
    #: For an agency's layout: its name, and what turns its columns into ours.
    name: str = ""
    convert: Callable[[Rows], None] | None = None
    #: Makes a column of a header that `columns` cannot list, such as Treat_2019.
    extra: Callable[[str], InputColumn | None] | None = None
    needs_extra: bool = False
    #: Gives the titles of a header that needs the row above it, from that row and its own.
    retitle: Callable[[list[Cell], list[Cell]], list[Cell]] | None = None
    #: The folded header that tells one of the Commission's histories from a new year's file.
    history_has: str | None = None
    #: Its times are UTC by definition, whatever zone the study gives to its other files.
    in_utc: bool = False
    #: The program that writes it leaves the empty cells off the end of a row.
    short_rows: bool = False
    #: The name of the sheet that holds the rest of its table.
    goes_on_in: str = ""
    forms: tuple[Forms, ...] = ()
    #: From the file's entry in config.yaml: the header of each column under `columns`, the value of
    #: each under `values`, and the headers under `where`.
    mapped: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, str] = field(default_factory=dict)
    filters: tuple[str, ...] = ()

    def column(self, name: str) -> InputColumn:
        return next(column for column in self.columns if column.name == name)

    def zone(self, of_study: str) -> str:
        """The zone of times that give no offset. A column that the user names is the study's."""
        named = any(c.kind == "time" and c.name in self.mapped for c in self.columns)
        return "UTC" if self.in_utc and not named else of_study


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    layout: Layout
    row: int
    cells: list[str]
    #: The columns that were found, and every position at which each one stands.
    found: list[tuple[InputColumn, list[int]]]
    #: The columns that were found under another common name.
    aliased: frozenset[str]
    #: For each of the layout's forms, the columns that the file has; None if it has no form.
    chosen: tuple[tuple[str, ...] | None, ...]
    #: The merged cells that its titles stand in.
    merged: tuple[Span, ...] = ()

    def body(self) -> Iterator[tuple[int, list[Cell]]]:
        return ((number, cells) for number, cells in self.sheet.rows() if number > self.row)

    @cached_property
    def first_rows(self) -> list[list[Cell]]:
        return [cells for _, cells in islice(self.body(), _ROWS_SAMPLED)]

    @property
    def filters(self) -> list[list[int]]:
        """For each header under `where`, its positions."""
        return [positions_of(text, self.cells) for text in self.layout.filters]

    @property
    def positions(self) -> dict[str, int]:
        """Where each column that was found is read."""
        return {column.name: positions[0] for column, positions in self.found}

    @property
    def last_titled(self) -> int:
        return max(at for at, cell in enumerate(self.cells) if cell)

    @property
    def names(self) -> set[str]:
        """The columns that the file or its `values` supply."""
        return {column.name for column, _ in self.found} | set(self.layout.given)

    @property
    def absent(self) -> list[InputColumn]:
        """The columns that are not supplied, and that nothing could stand in for."""
        in_forms = {name for forms in self.layout.forms for form in forms for name in form}
        return [c for c in self.layout.columns if c.name not in self.names | in_forms]

    @property
    def unmet(self) -> list[Forms]:
        """What the file needs and lacks, each with the forms that would do."""
        single: list[Forms] = [((column.name,),) for column in self.absent if column.required]
        pairs = zip(self.layout.forms, self.chosen, strict=True)
        return single + [forms for forms, chosen in pairs if chosen is None]

    @property
    def unknown_headers(self) -> dict[str, str]:
        """The headers that config.yaml names and the file lacks, each with the key naming it."""
        named = dict.fromkeys(self.layout.mapped.values(), "columns")
        named |= dict.fromkeys(self.layout.filters, "where")
        return {text: key for text, key in named.items() if not positions_of(text, self.cells)}

    @property
    def complete(self) -> bool:
        enough = self._extras if self.layout.needs_extra else self.found
        return bool(enough) and not self.unmet and not self.unknown_headers

    @property
    def plain(self) -> bool:
        """Whether it is complete under our own names, and in the first of each of its forms."""
        aliased = any(column.required and column.name in self.aliased for column, _ in self.found)
        first = tuple(forms[0] for forms in self.layout.forms)
        usual = self.chosen == first and not self.layout.needs_extra
        return self.complete and usual and not aliased

    @property
    def fit(self) -> tuple[bool, bool, bool, int, int]:
        """A layout that has found titles above its header has seen more than the others."""
        retitled = self.complete and self.layout.retitle is not None
        return self.complete, retitled, self.plain, len(self.found) - self._extras, self._extras

    @property
    def spare(self) -> list[int]:
        """The positions of the headers that no column has taken."""
        taken = {position for _, positions in self.found for position in positions}
        return [i for i, cell in enumerate(self.cells) if cell and i not in taken]

    @property
    def _extras(self) -> int:
        listed = {column.name for column in self.layout.columns}
        return sum(column.name not in listed for column, _ in self.found)


def positions_of(wanted: str, cells: Sequence[str]) -> list[int]:
    """Where a header stands: as it was typed, or else in any case and punctuation."""
    exact = [i for i, cell in enumerate(cells) if cell == wanted]
    folded = fold_header(wanted)
    return exact or [i for i, cell in enumerate(cells) if folded and _folded(cell) == folded]


def find_header(sheets: Sequence[Sheet], layouts: Sequence[Layout]) -> Header:
    """The best header. It may lack columns; its reader reports those."""
    best, faults = [], []
    for sheet in sheets:
        candidates: list[Header] = []
        above: list[Cell] = []
        try:
            for number, cells in islice(_with_units(sheet), limits.ROWS_TO_HEADER):
                candidates += _headers_from(sheet, layouts, number, cells, above)
                above = cells
                if any(header.complete for header in candidates[-len(layouts) :]):
                    break
        except Unreadable as fault:  # Perhaps only because this is the wrong delimiter.
            faults.append(fault)
        if candidates:
            best.append(max(candidates, key=lambda header: header.fit))
    if faults and not any(header.found for header in best):
        raise max(faults, key=lambda fault: fault.row or 0)  # A wrong one fails sooner.
    if not best:
        raise Unreadable("the file is empty", "Fill it in, or take it out of config.yaml.")
    fitting = [h for h in best if h.plain] or [h for h in best if h.complete]
    sequels = {fold_header(h.layout.goes_on_in) for h in fitting} - {""}
    best = [header for header in best if fold_header(header.sheet.name) not in sequels]
    names = (header.sheet.name for header in fitting if header.sheet.name)
    complete = [name for name in dict.fromkeys(names) if fold_header(name) not in sequels]
    if len(complete) > 1:
        if fitting[0].sheet.delimiter:
            raise SeveralFiles(complete)
        raise Unreadable(f"several sheets hold such a table: {', '.join(complete)}", _NAME_ONE)
    header = max(best, key=lambda h: (h.fit, h.sheet.delimiter != " " and len(h.cells)))
    if len(header.cells) > limits.COLUMNS:
        raise past_limit("the table is", limits.COLUMNS, "columns")
    return _beside_row_names(header)


def _with_units(sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
    """Its rows. One with nothing but units in brackets is joined to the titles above it."""
    for (number, titles), (below, cells) in pairwise(chain(sheet.rows(), [(0, [])])):
        pairs = list(zip_longest(titles, cells, fillvalue=""))
        own = [str(cell) for title, cell in pairs if cell not in ("", title)]
        if own and all(map(_IN_BRACKETS.fullmatch, own)):
            plain = ((t, c in ("", t) or _NO_UNIT.fullmatch(str(c)), c) for t, c in pairs)
            yield below, [title if alone else f"{title} {unit}" for title, alone, unit in plain]
        else:
            yield number, titles


def _beside_row_names(header: Header) -> Header:
    """R's write.table gives the row names no header, so every row is one cell longer."""
    if header.sheet.delimiter is None:
        return header
    rows = header.first_rows
    names = [cells[0] for cells in rows]
    counted = names == [str(n) for n in range(1, len(names) + 1)]
    if (
        all(len(cells) == len(header.cells) + 1 for cells in rows)
        and any(cells[-1] != "" for cells in rows)
        and (counted or (header.sheet.quoted and len(set(names)) == len(names)))
    ):
        found = [(column, [at + 1 for at in positions]) for column, positions in header.found]
        return replace(header, cells=["", *header.cells], found=found)
    return header


def _headers_from(
    sheet: Sheet, layouts: Sequence[Layout], number: int, cells: list[Cell], above: list[Cell]
) -> list[Header]:
    """The header that starts in a row, as each layout reads it.

    Where a known title is merged downward, the header has several tiers. A column's title is then
    its lowest known one: `marked` under `Fish`, but `caught` above `(n)`.
    """
    spans = {span.left: span for span in sheet.merged if span.top <= number <= span.bottom}
    known = _known(sheet, layouts, cells) if spans else set()
    last = max((spans[at].bottom for at in known if at in spans), default=number)
    if last - number >= _MOST_TIERS:
        last = number
    titles = list(cells)
    tiers = takewhile(lambda row: row[0] <= last, sheet.rows()) if last > number else iter(())
    for tier, lower in (row for row in tiers if row[0] > number):
        known, known_below = _known(sheet, layouts, titles), _known(sheet, layouts, lower)
        below = {span.left: span for span in sheet.merged if span.top <= tier <= span.bottom}
        for at, title in enumerate(lower):
            under = range(at, spans[at].right + 1 if at in spans else at + 1)
            if not known_below.isdisjoint(under) or (title != "" and at not in known):
                titles[at] = title
                spans.pop(at, None)
                spans |= {at: below[at]} if at in below else {}
    merged = tuple(spans.values())
    over = cells if last > number else above
    own = [layout.retitle(over, titles) if layout.retitle else titles for layout in layouts]
    return [
        replace(_match(sheet, layout, last, its_titles), merged=merged)
        for layout, its_titles in zip(layouts, own, strict=True)
    ]


def _known(sheet: Sheet, layouts: Sequence[Layout], cells: list[Cell]) -> set[int]:
    """The positions of the titles that mean something in any layout."""
    headers = [_match(sheet, layout, 0, cells) for layout in layouts]
    found = [positions for header in headers for _, positions in header.found]
    found += [positions for header in headers for positions in header.filters]
    return {at for positions in found for at in positions}


def _folded(text: str) -> str:
    return fold_header(text) if len(text) <= limits.CODE_CHARACTERS else ""


def _match(sheet: Sheet, layout: Layout, number: int, cells: list[Cell]) -> Header:
    texts = [cell if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
    heads = texts[: limits.COLUMNS + 1]
    found = _by_name(layout, heads)
    aliased = _by_alias(layout, heads, found)
    aliased |= _by_unit(layout, heads, found | aliased)
    found = {n: (units.as_headed(c, heads[at[0]]), at) for n, (c, at) in (found | aliased).items()}
    supplied = {*found, *layout.given}
    chosen = tuple(_choose(forms, layout, supplied, set(aliased)) for forms in layout.forms)
    columns = _as_chosen(layout, chosen, sorted(found.values(), key=lambda pair: pair[1]))
    if layout.extra and layout.needs_extra and not any(c.required for c, _ in columns):
        columns = []  # A row of numbers is no header.
    return Header(sheet, layout, number, texts, columns, frozenset(aliased), chosen)


_Found = dict[str, tuple[InputColumn, list[int]]]


def _by_name(layout: Layout, texts: list[str]) -> _Found:
    """The columns under the header that the user names, and then under their own."""
    found: _Found = {}
    for name, wanted in layout.mapped.items():
        if positions := positions_of(wanted, texts):
            found[name] = replace(layout.column(name), lenient=False), positions
    taken = {position for _, positions in found.values() for position in positions}
    stated = {*layout.mapped, *layout.given}
    known = {fold_header(s): c for c in layout.columns for s in c.spellings if c.name not in stated}
    for position, text in enumerate(texts):
        column = known.get(_folded(text)) or (layout.extra and layout.extra(text))
        if column and position not in taken:
            found.setdefault(column.name, (column, []))[1].append(position)
    return found


def _by_alias(layout: Layout, texts: list[str], found: _Found) -> _Found:
    """The columns that are still absent, under another common name."""
    settled = {*found, *layout.mapped, *layout.given}
    absent = [c for c in layout.columns if c.aliases and c.name not in settled]
    taken = {position for _, positions in found.values() for position in positions}
    spare = [(_folded(text), i) for i, text in enumerate(texts) if absent and i not in taken]
    aliased: _Found = {}
    for column in absent:
        aliases = [fold_header(alias) for alias in column.aliases]
        positions = [i for alias in aliases for folded, i in spare if folded == alias]
        # Between two headers for a column that is needed, the user must choose.
        if len(positions) == 1 or (positions and not column.required):
            aliased[column.name] = replace(column, lenient=not column.required), positions[:1]
    return aliased


def _by_unit(layout: Layout, texts: list[str], found: _Found) -> _Found:
    """The measurements that are still absent, under their name with another unit."""
    settled = {*found, *layout.mapped, *layout.given}
    taken = {position for _, positions in found.values() for position in positions}
    return {
        column.name: (replace(column, lenient=not column.required), [at])
        for column in layout.columns
        if (column.is_number or column.kind == "time") and column.name not in settled
        for at, text in reversed(list(enumerate(texts)))
        if at not in taken and units.is_named_by(column, text) and units.converts(column, text)
    }


def _choose(
    forms: Forms, layout: Layout, supplied: set[str], aliased: set[str]
) -> tuple[str, ...] | None:
    """The form that the user maps, else one under our own names, else the first."""

    def merit(form: tuple[str, ...]) -> tuple[bool, bool, bool]:
        stated = [name in layout.mapped or name in layout.given for name in form]
        return bool(form), bool(stated and stated[-1]), aliased.isdisjoint(form)

    return max((form for form in forms if supplied.issuperset(form)), key=merit, default=None)


def _as_chosen(
    layout: Layout,
    chosen: Sequence[tuple[str, ...] | None],
    found: list[tuple[InputColumn, list[int]]],
) -> list[tuple[InputColumn, list[int]]]:
    """The chosen forms' columns are needed. Of the others, dates and years only assist."""
    needed: set[str] = set()
    optional: set[str] = set()
    for forms, form in zip(layout.forms, chosen, strict=True):
        names = {name for each in forms for name in each}
        optional |= names
        needed |= names if form is None else set(form)
    columns = []
    for column, positions in found:
        if column.name in needed:
            columns.append((replace(column, required=True, lenient=False), positions))
        elif column.name not in optional:
            columns.append((column, positions[:1] if column.lenient else positions))
        elif column.kind in ("date", "year"):
            assisting = replace(column, required=False, lenient=True, quiet=True)
            columns.append((assisting, positions[:1]))
    return columns
