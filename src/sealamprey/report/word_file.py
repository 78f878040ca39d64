"""A Word file that is written from the top down, with tables that fit its pages.

Its styles, margins and page numbers are those of templates/report.docx.
"""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import resources
from typing import Any

import docx
from docx.shared import Inches
from PIL import Image

from sealamprey.report.blocks import Block, Heading, Paragraph, Picture, Table
from sealamprey.report.grid import Grid
from sealamprey.report.word_parts import add_number, describe, keep_whole, repeat_row

#: In inches: the text of a page, and the margins of a cell.
_WIDTH, _HEIGHT, _MARGINS = 7.0, 8.0, 0.12
#: In inches, a character of a table in each style.
_CHARACTER = {"Small": 0.058, "Table Text": 0.07}
#: In characters. A longer word may break, and a longer text wraps.
_LONGEST_WORD, _LONGEST_LINE = 40, 60
#: In rows and in paragraphs.
_SHORT_TABLE, _MOST_HELD = 16, 3
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_STYLES = {
    "text": "Normal",
    "bullet": "List Bullet",
    "subbullet": "List Bullet 2",
    "basis": "Basis",
    "notice": "Notice",
    "quote": "Quote",
    "small": "Small",
    "method": "Normal",
}


def _held_to_a_figure(blocks: Sequence[Block]) -> list[bool]:
    """The few paragraphs between a heading and its figure stay on the figure's page."""
    held = [False] * len(blocks)
    for end in (n for n, block in enumerate(blocks) if isinstance(block, Picture)):
        start = end
        while start and isinstance(blocks[start - 1], Paragraph):
            start -= 1
        if start and isinstance(blocks[start - 1], Heading) and end - start <= _MOST_HELD:
            held[start:end] = [True] * (end - start)
    return held


class WordFile:
    def __init__(self, title: str, subtitle: str) -> None:
        template = resources.files("sealamprey.report") / "templates" / "report.docx"
        self._document: Any = docx.Document(io.BytesIO(template.read_bytes()))
        self._styles = {style.name: style for style in self._document.styles}
        self._numbers: Counter[str] = Counter()
        title = _NOT_XML.sub(" ", title)
        self._document.core_properties.title = title[:255]
        self._document.sections[0].footer.paragraphs[0].runs[0].text = title
        self.text(title, "Title")
        self.text(subtitle, "Subtitle")

    def text(self, text: str, style: str = "Normal") -> Any:
        return self._document.add_paragraph(_NOT_XML.sub(" ", text), self._styles[style])

    def blocks(self, blocks: Sequence[Block]) -> None:
        for block, held in zip(blocks, _held_to_a_figure(blocks), strict=True):
            match block:
                case Heading():
                    heading = self.text(block.text, f"Heading {block.level}")
                    heading.paragraph_format.page_break_before = block.new_page or None
                case Paragraph():
                    paragraph = self.text("", _STYLES[block.style])
                    paragraph.paragraph_format.keep_with_next = (
                        held or block.style == "method" or None
                    )
                    for run in block.runs:
                        added = paragraph.add_run(_NOT_XML.sub(" ", run.text))
                        added.bold, added.italic = run.bold or None, run.italic or None
                case Picture():
                    self.picture(block.png, block.caption)
                case Table():
                    if block.caption:
                        self.caption("Table", block.caption)
                    self.table(block.grid, block.keys, "Small" if block.small else "Table Text")

    def caption(self, kind: str, text: str) -> None:
        """Numbered by a field, which Word keeps in order. A table's stands above it."""
        self._numbers[kind] += 1
        caption = self.text(f"{kind} ", "Caption")
        add_number(caption, kind, self._numbers[kind])
        caption.add_run(f". {_NOT_XML.sub(' ', text)}".rstrip())
        caption.paragraph_format.keep_with_next = kind == "Table"

    def picture(self, png: bytes, caption: str) -> None:
        width, height = Image.open(io.BytesIO(png)).size
        holder = self.text("")
        holder.paragraph_format.keep_with_next, holder.paragraph_format.space_after = True, 0
        across = Inches(min(_WIDTH, _HEIGHT * width / height))
        picture = holder.add_run().add_picture(io.BytesIO(png), across)
        describe(picture, _NOT_XML.sub(" ", caption))
        self.caption("Figure", caption)

    def table(self, grid: Grid, keys: Sequence[str] = (), style: str = "Small") -> None:
        """A table too wide for the page goes on below itself, after its keys."""
        if not grid.rows or not grid.columns:
            self.text("The table has no rows.", "Small")
            return
        rows = [grid.columns, *grid.rows]
        repeated = [n for n, name in enumerate(grid.names) if name in keys] or [0]
        for number, widths in enumerate(_parts(rows, repeated, _CHARACTER[style])):
            if number:
                self.text(
                    "The same rows, continued:", "Small"
                ).paragraph_format.keep_with_next = True
            if style != "Small":  # It spans the page.
                widths = {n: width * _WIDTH / sum(widths.values()) for n, width in widths.items()}
            self._part(rows, widths, grid.numeric, style)
        self.text(grid.left_out(), "Small")

    def _part(
        self, rows: list[list[str]], widths: dict[int, float], numeric: list[bool], style: str
    ) -> None:
        table = self._document.add_table(0, len(widths), self._styles["Assessment Table"])
        table.autofit = False
        for column, width in zip(table.columns, widths.values(), strict=True):
            column.width = Inches(width)
        styles = [self._styles[f"{style} Right" if numeric[n] else style] for n in widths]
        cells = [[_NOT_XML.sub(" ", texts[position]) for position in widths] for texts in rows]

        def add_row(*, is_header: bool, with_next: bool) -> Any:
            keep_whole(row := table.add_row(), is_header=is_header)
            for cell, own_style in zip(row.cells, styles, strict=True):
                (paragraph := cell.paragraphs[0]).style = own_style
                paragraph.paragraph_format.keep_with_next = with_next or None
                paragraph.add_run(" ")
            return row

        # No header stands alone, and a short table stays on one page.
        repeat_row(add_row(is_header=True, with_next=True), cells[:1])
        held = len(rows) - 2 if len(rows) <= _SHORT_TABLE else 0
        if held:
            repeat_row(add_row(is_header=False, with_next=True), cells[1 : 1 + held])
        repeat_row(add_row(is_header=False, with_next=False), cells[1 + held :])

    def saved(self) -> bytes:
        """Zipped again without the clock's time, so that the same results give the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self._document.save(dated)
        with zipfile.ZipFile(dated) as old, zipfile.ZipFile(undated, "w") as new:
            for name in old.namelist():
                how = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                new.writestr(zipfile.ZipInfo(name), old.read(name), how)
        return undated.getvalue()


def _parts(
    rows: list[list[str]], repeated: list[int], character: float
) -> Iterator[dict[int, float]]:
    """The width of each column by its position, for each part that fits across a page."""
    least, wanted = [], []
    for header, *cells in zip(*rows, strict=True):
        bold = max(map(len, header.split(" "))) + 1
        word = max(bold, *map(len, " ".join(cells).split(" ")))
        line = max(word, *map(len, cells))
        # A text of many words must not stand one to a line.
        least.append(
            _MARGINS + character * min(max(word + 1, line // 4, len(header) // 4), _LONGEST_WORD)
        )
        wanted.append(max(least[-1], _MARGINS + character * min(line, _LONGEST_LINE)))
    while sum(least[n] for n in repeated) > _WIDTH / 2:
        repeated = repeated[:-1]
    parts: list[list[int]] = [[]]
    for position, width in enumerate(least):
        if sum(least[n] for n in parts[-1]) + width > _WIDTH:
            parts.append([n for n in repeated if n < position])
        parts[-1].append(position)
    for part in parts:
        spare, lacking = (
            _WIDTH - sum(least[n] for n in part),
            sum(wanted[n] - least[n] for n in part),
        )
        share = min(spare / lacking, 1) if lacking else 0
        yield {n: least[n] + share * (wanted[n] - least[n]) for n in part}
