"""A document for Word. Its styles, margins and page numbers are those of templates/report.docx."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from importlib import resources
from typing import Any
from urllib.parse import quote

import docx
from docx.shared import Inches
from PIL import Image

from sealamprey.report import word_parts
from sealamprey.report.blocks import Block, Document, Heading, Paragraph, Picture, Table

#: In inches: the text of a page, the tallest picture, a cell's margins, and one character in it.
_WIDTH, _TALLEST, _MARGINS, _CHARACTER = 7.0, 7.0, 0.14, 0.072
#: In characters. A longer word may break, and a longer text wraps.
_LONGEST_WORD, _LONGEST_LINE = 24, 60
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


def as_word(document: Document) -> bytes:
    return _WordFile(document).saved()


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


class _WordFile:
    def __init__(self, document: Document) -> None:
        template = resources.files("sealamprey.report") / "templates" / "report.docx"
        self._file: Any = docx.Document(io.BytesIO(template.read_bytes()))
        self._styles = {style.name: style for style in self._file.styles}
        self._numbers: Counter[str] = Counter()
        self._file.core_properties.title = _clean(document.title)[:255]
        self._file.sections[0].footer.paragraphs[0].runs[0].text = _clean(document.title)
        self._text(document.title, "Title")
        self._text(document.subtitle, "Subtitle")
        if contents := document.contents:
            self._text("Contents", "TOC Heading")
            entries = {n: self._text(h.text, f"toc {h.level}") for n, h in contents.items()}
            word_parts.make_contents(entries)
        for place, block in enumerate(document.blocks):
            match block:
                case Heading():
                    heading = self._text(block.text, f"Heading {block.level}")
                    heading.paragraph_format.page_break_before = block.new_page or None
                    word_parts.add_bookmark(heading, place)
                case Paragraph():
                    self._paragraph(block, held=_leads_to_a_figure(document.blocks, place))
                case Picture():
                    self._picture(block)
                case Table():
                    self._table(block)

    def _text(self, text: str, style: str = "Normal") -> Any:
        return self._file.add_paragraph(_clean(text), self._styles[style])

    def _paragraph(self, block: Paragraph, *, held: bool) -> None:
        paragraph = self._text("", _STYLES[block.style])
        paragraph.paragraph_format.keep_with_next = held or None
        for run in block.runs:
            added = paragraph.add_run(_clean(run.text))
            added.bold, added.italic = run.bold or None, run.italic or None
            if run.link:
                added.style = self._styles["Hyperlink"]
                word_parts.make_link(added, quote(run.link))

    def _caption(self, kind: str, text: str) -> None:
        """Numbered by a field, which Word keeps in order. A table's stands above it."""
        self._numbers[kind] += 1
        caption = self._text(f"{kind} ", "Caption")
        word_parts.add_field(caption, f"SEQ {kind} \\* ARABIC", str(self._numbers[kind]))
        caption.add_run(f". {_clean(text)}".rstrip())
        caption.paragraph_format.keep_with_next = kind == "Table"

    def _picture(self, block: Picture) -> None:
        width, height = Image.open(io.BytesIO(block.png)).size
        holder = self._text("")
        holder.paragraph_format.keep_with_next, holder.paragraph_format.space_after = True, 0
        across = Inches(min(_WIDTH, _TALLEST * width / height))
        picture = holder.add_run().add_picture(io.BytesIO(block.png), across)
        word_parts.describe(picture, _clean(block.description))
        self._caption("Figure", block.caption)

    def _table(self, block: Table) -> None:
        """No header stands alone, and a short table stays on one page."""
        if block.caption:
            self._caption("Table", block.caption)
        table = self._file.add_table(0, len(block.columns), self._styles["Assessment Table"])
        table.autofit = False
        for column, width in zip(table.columns, _widths(block), strict=True):
            column.width = Inches(width)
        styles = [self._styles["Table Text" + " Right" * right] for right in block.numeric]
        held = len(block.rows) if len(block.rows) <= _SHORT_TABLE else 1
        for number, texts in enumerate([block.columns, *block.rows]):
            word_parts.keep_whole(row := table.add_row(), is_header=not number)
            for cell, text, style in zip(row.cells, texts, styles, strict=True):
                (paragraph := cell.paragraphs[0]).style = style
                paragraph.paragraph_format.keep_with_next = number < held or None
                paragraph.add_run(_clean(text))
        self._text("", "Small")

    def saved(self) -> bytes:
        """Zipped again without the clock's time, so that the same results give the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self._file.save(dated)
        with zipfile.ZipFile(dated) as old, zipfile.ZipFile(undated, "w") as new:
            for name in old.namelist():
                how = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                new.writestr(zipfile.ZipInfo(name), old.read(name), how)
        return undated.getvalue()


def _leads_to_a_figure(blocks: Sequence[Block], place: int) -> bool:
    """The few paragraphs between a heading and its figure stay on the figure's page."""
    before, after = blocks[max(place - _MOST_HELD, 0) : place], blocks[place:][: _MOST_HELD + 1]
    ends = [
        next((block for block in side if not isinstance(block, Paragraph)), None)
        for side in (reversed(before), after)
    ]
    return isinstance(ends[0], Heading) and isinstance(ends[1], Picture)


def _widths(table: Table) -> list[float]:
    """Each column holds its longest word, and the rest of the page goes to those with most text."""
    least, wanted = [], []
    for header, *cells in zip(table.columns, *table.rows, strict=True):
        bold = 1.15 * max(map(len, header.split(" ")))
        word = min(max(bold, *map(_breadth, " ".join(cells).split(" "))), _LONGEST_WORD)
        line = min(max(len(header) / 2, *map(len, cells), word), _LONGEST_LINE)
        least.append(_MARGINS + _CHARACTER * word)
        wanted.append(_MARGINS + _CHARACTER * line)
    lacking = sum(wanted) - sum(least)
    share = min(max(_WIDTH - sum(least), 0) / lacking, 1) if lacking else 0
    widths = [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
    return [width * _WIDTH / sum(widths) for width in widths]


def _breadth(word: str) -> float:
    """In characters, of which a few are wide."""
    return len(word) + 0.6 * len(re.findall("[mwMW%]", word))
