"""What is wrong with a header, and the line of config.yaml that would put it right."""

import difflib
import re
from dataclasses import dataclass, field, replace
from itertools import product

from sealamprey.inputs.parsing import units
from sealamprey.inputs.parsing.header import Header, positions_of
from sealamprey.inputs.parsing.proposals import Proposal, Spare, yaml_line
from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import Forms, InputColumn, fold_header

#: How alike a header must be, from 0 to 1, to be proposed for a needed and an optional column.
_ALIKE_IF_NEEDED, _ALIKE_IF_OPTIONAL = 0.6, 0.8
_BESIDE_A_MATRIX = re.compile(r"total|sum|mark|release|tag|not |never|batch|year", re.I)
#: Whole numbers that describe one fish, by their folded headers.
_OF_ONE_FISH = re.compile(
    r".*(length|weight|mass|age|id|no|num|number|code|mm|cm)|tag|pit|fl|tl|trap"
)
#: Fewer rows of fish than this can all differ by chance.
_FEWEST_TOTALS = 3
#: What pandas, R and Excel add to a header that comes again.
_COPY, _OF_A_COUNT = r"(\.+\d+| ?\(\d+\))", r"(\.+\d+| ?\(\d+\)|[_ ]?\d)"
_ONE_OF_TWO = (
    "Give each its own name. If they are parts of one amount, put their sum in one column."
)
_OUR_UNIT = "Name a unit such as (°F), (cfs), (acres), (lb) or (thousands), or convert the values."
_IN_ENTRY = "to this file's entry in config.yaml, beside `path`"


def check_header(rows: Rows, header: Header, source: Source) -> bool:
    """Report what is wrong with the header, and return whether the rows can be used."""
    check = _Check(rows, header, source, Spare(header))
    check.unknown_headers()
    check.propose_count()
    check.missing_columns()
    counted = check.unread_count()
    check.unread_columns()
    check.unread_weeks()
    check.assumptions()
    distinct = check.repeated_headers()
    return check.units() and header.complete and counted and distinct


@dataclass(frozen=True)
class _Check:
    rows: Rows
    header: Header
    source: Source
    spare: Spare
    #: The headers that are proposed so far. Every line to paste holds them all.
    proposed: dict[str, Proposal] = field(default_factory=dict)

    def report(self, level: Level, column: str, message: str, remedy: str) -> None:
        about = {"row": self.header.row, "column": column, "remedy": remedy}
        self.rows.report_file(level, self.source, message, **about)

    @property
    def listing(self) -> str:
        return f"The header has: {', '.join(shown(c) for c in self.header.cells[:30] if c)}."

    def line(self, **more: str) -> str:
        proposed = {name: proposal.header for name, proposal in self.proposed.items()}
        return yaml_line("columns", {**self.header.layout.mapped, **proposed, **more})

    def propose_count(self) -> None:
        for name in self._one_fish_a_row:
            proposal = self.spare.propose(
                self.header.layout.column(name), _ALIKE_IF_OPTIONAL, set()
            )
            if proposal and not self.spare.holds_only(proposal.header, "1"):
                self.proposed[name] = proposal

    @property
    def _one_fish_a_row(self) -> list[str]:
        """The count that the file lacks, if its rows would then be one fish each."""
        layout = self.header.layout
        pairs = zip(layout.forms, self.header.chosen, strict=True)
        counts = [forms[0][0] for forms, chosen in pairs if chosen == ()]
        return [name for name in counts if name not in layout.mapped]

    def unknown_headers(self) -> None:
        for text, key in self.header.unknown_headers.items():
            near = difflib.get_close_matches(text, self.header.cells, n=1)
            remedy = f"Did you mean {shown(near[0])!r}? {self.listing}" if near else self.listing
            message = f"`{key}` names this header, but the file does not have it"
            self.report("error", shown(text), message, remedy)

    def missing_columns(self) -> None:
        header, layout, proposed = self.header, self.header.layout, self.proposed
        lacking: dict[str, Forms] = {}
        # A form of one column goes first, since a date that it finds also serves as the year.
        for forms in sorted(header.unmet, key=lambda forms: forms[0] == ("year",)):
            supplied = header.names | set(layout.mapped) | set(proposed)
            if not any(supplied.issuperset(form) for form in forms):
                missing, proposals = self._best_form(forms, supplied, proposed)
                proposed |= proposals
                lacking |= dict.fromkeys(missing, forms)
        for name, forms in lacking.items():
            others = [" and ".join(form) for form in forms if name not in form]
            remedy = self._how_to_supply(name)
            if others and name != "caught":
                remedy = f"In its place, the file can have {' or '.join(others)}. {remedy}"
            if name == "caught" or "caught" in proposed:
                remedy = f"For a count without recaptures, write unmarked for caught. {remedy}"
            message = "this column is needed, but is not there"
            self.report("error", layout.column(name).spellings[0], message, remedy)
        if not (header.complete or header.unmet or header.unknown_headers):
            message = "no column of the file is read"
            self.report("error", "", message, f"Name one under `columns`. {self.listing}")

    def _best_form(
        self, forms: Forms, supplied: set[str], earlier: dict[str, Proposal]
    ) -> tuple[list[str], dict[str, Proposal]]:
        """The columns missing from the form that comes nearest, and headers for them."""
        options = []
        for form in forms:
            missing = [name for name in form if name not in supplied]
            proposals: dict[str, Proposal] = {}
            for name in missing:
                column = self.header.layout.column(name)
                taken = {proposal.header for proposal in (earlier | proposals).values()}
                proposal = self.spare.propose(column, _ALIKE_IF_NEEDED, taken)
                if proposal := proposal or self.spare.only_date(column, taken):
                    proposals[name] = proposal
            options.append((missing, proposals))
        return next((o for o in options if len(o[0]) == len(o[1])), options[0])

    def _how_to_supply(self, name: str) -> str:
        column = self.header.layout.column(name)
        if proposal := self.proposed.get(name):
            question = f"Did you mean {shown(proposal.header)!r}?"
            rename = f"Rename it to {column.spellings[0]}, or add"
            action = rename if proposal.misspelled else "If so, add"
            return f"{question} {action} this line {_IN_ENTRY}: {self.line()}"
        advice = [self.listing]
        if name == "caught":
            advice.append("If each row is one fish, add `values: {caught: 1}`.")
        elif column.kind not in ("count", "number"):
            advice.append(f"If it is the same on every row, add `values: {{{name}: VALUE}}`.")
        line = self.line(**{name: "HEADER"})
        return f"{' '.join(advice)} If it has another header, add this line {_IN_ENTRY}: {line}"

    def unread_count(self) -> bool:
        """Where a row would count as one fish, report any count. Returns whether to go on."""
        for name in self._one_fish_a_row:
            column, one_each = self.header.layout.column(name), f"`values: {{{name}: 1}}`"
            if proposal := self.proposed.get(name):
                self.report(
                    "error",
                    shown(proposal.header),
                    "this looks like a count of fish, but is not read",
                    f"If each row is one fish, add {one_each} {_IN_ENTRY}. If this is the count, "
                    f"add this line: {self.line()}",
                )
                return False
            numbers = [
                shown(text)
                for text, cells in self.spare.cells.items()
                if cells and self.spare.fits(text, column) and not self.spare.holds_only(text, "1")
            ]
            if numbers and self.header.complete:
                counts = [text for text in numbers if not _OF_ONE_FISH.fullmatch(fold_header(text))]
                totals = bool(counts) and self._no_two_rows_alike
                self.report(
                    "error" if totals else "warning",
                    ", ".join((counts if totals else numbers)[:10]),
                    f"the file has no column {name}, and one row for each time, as totals have"
                    if totals
                    else f"the file has no column {name}, so each row counts as one fish",
                    f"If each row is one fish, add {one_each} {_IN_ENTRY}. If a column holds "
                    f"the count, add `{self.line(**{name: 'HEADER'})}`",
                )
                if totals:
                    return False
        return True

    @property
    def _no_two_rows_alike(self) -> bool:
        at = [positions[0] for _, positions in self.header.found]
        read = [tuple(row[i] for i in at) for _, row in self.header.body() if len(row) > max(at)]
        return len(set(read)) == len(read) >= _FEWEST_TOTALS

    def units(self) -> bool:
        """A unit is converted or refused. Returns whether to go on."""
        header, sound = self.header, True
        measured = [c for c in header.absent if c.is_number and c.name not in header.layout.mapped]
        for column, text in product(measured, self.spare.cells):
            if units.heading(text).bracket and units.is_named_by(column, text):
                message = f"the brackets hold no unit of {column.name}, so the column is not read"
                self.report("warning", shown(text), message, _OUR_UNIT)
        for column, (at, *_) in header.found:
            text, name = header.cells[at], column.name.partition(" ")[0]
            if (column.scale, column.zero) != (1, 0):
                self.report("info", text, f"converted to {name}", "")
            elif said := units.in_doubt(column, text):
                # The user has named this header, and its brackets may hold any remark.
                remark = column.name in header.layout.mapped and column.kind != "time"
                remark &= not units.heading(text).unit
                outcome = ", so it is read as it is" * remark
                message = f"{shown(said)!r} is no unit that converts to {name}{outcome}"
                remedy = "Write the zone as (UTC-05:00)." if column.kind == "time" else _OUR_UNIT
                self.report("warning" if remark else "error", text, message, remedy)
                sound &= remark
        return sound

    def unread_columns(self) -> None:
        layout = self.header.layout
        optional = [c for c in self.header.absent if not c.required and c.name not in layout.mapped]
        counts = [layout.column(name) for name in sorted(layout.given)]
        for column in (*optional, *(c for c in counts if c.kind == "count" and c.hints)):
            # Without its unit, a measurement is not known to be ours.
            proposal = self.spare.propose(replace(column, aliases=()), _ALIKE_IF_OPTIONAL, set())
            if proposal and not (
                column.name in layout.given and self.spare.holds_only(proposal.header, "1")
            ):
                message = f"the column is ignored, though it looks like {column.spellings[0]}"
                line = self.line(**{column.name: proposal.header})
                instead = f", and take {column.name} out of `values`" * (
                    column.name in layout.given
                )
                remedy = f"If it is, add this line {_IN_ENTRY}{instead}: {line}"
                self.report("warning", shown(proposal.header), message, remedy)

    def unread_weeks(self) -> None:
        """In a matrix, a column of counts whose header is no week would lose its recaptures."""
        header = self.header
        if not (header.layout.needs_extra and header.complete):
            return
        for text, cells in self.spare.cells.items():
            of_release = _BESIDE_A_MATRIX.search(text) or text in header.layout.filters
            if cells and not of_release and self.spare.fits(text, InputColumn(text, "count")):
                message = "the column holds counts, but its header is no week, so it is not read"
                remedy = "If it is a week of recovery, write its number as the header."
                self.report("warning", shown(text), message, remedy)

    def assumptions(self) -> None:
        header = self.header
        for column, positions in header.found:
            if column.name in header.aliased and not column.quiet:
                self.report("info", header.cells[positions[0]], f"read as {column.name}", "")
        for name, value in header.layout.given.items():
            own = [header.cells[i] for i in positions_of(name, header.cells) if i in header.spare]
            filtered = any(positions_of(text, own) for text in header.layout.filters)
            if own and not filtered and not self.spare.holds_only(own[0], value):
                message = "`values` gives this column, so the file's own is not read"
                self.report("warning", name, message, "To read it, take it out of `values`.")

    def repeated_headers(self) -> bool:
        header = self.header
        repeated = [p for p in (*(p for _, p in header.found), *header.filters) if len(p) > 1]
        for column, (at, *_) in header.found:
            copy = re.escape(header.cells[at]) + (_OF_A_COUNT if column.kind == "count" else _COPY)
            copies = [i for i in header.spare if re.fullmatch(copy, header.cells[i], re.I)]
            if copies and not column.quiet and column.name not in header.layout.mapped:
                repeated.append([at, *copies])
        for name in {name for forms in header.unmet for form in forms for name in form}:
            # readr numbers the first of them too.
            copy = re.escape(name) + _COPY
            copies = [i for i in header.spare if re.fullmatch(copy, header.cells[i], re.I)]
            repeated += [copies] * (len(copies) > 1)
        for positions in repeated:
            numbers = " and ".join(str(position + 1) for position in positions)
            message = f"columns {numbers} have the same name"
            self.report("error", header.cells[positions[0]], message, _ONE_OF_TWO)
        return not repeated
