"""A Word file that is written from the top down, with tables that fit its pages."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt
from PIL import Image

from sealamprey.report.grid import Grid

#: In inches: the text of a page, a character of a table, and the margins of a cell.
_WIDTH, _HEIGHT, _CHARACTER, _MARGINS = 7.0, 8.3, 0.062, 0.12
#: In characters. A longer word may break, and a longer text wraps.
_LONGEST_WORD, _LONGEST_LINE = 24, 60
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_UNDATED = datetime.datetime(2000, 1, 1)
_W = nsdecls("w")


class WordFile:
    def __init__(self, title: str) -> None:
        self._document: Any = docx.Document()
        page, about = self._document.sections[0], self._document.core_properties
        page.left_margin = page.right_margin = Inches(0.75)
        page.footer.paragraphs[0]._p.append(
            parse_xml(f'<w:fldSimple {_W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
        )
        about.title, about.author, about.comments = title, "sealamprey", ""
        about.created = about.modified = _UNDATED
        small = self._document.styles.add_style("Small", 1)
        small.font.size, small.paragraph_format.space_after = Pt(7.5), Pt(1)
        self._document.styles["Caption"].paragraph_format.keep_with_next = True
        self._document.styles["Caption"].paragraph_format.space_before = Pt(6)
        self._styles = {style.name: style.style_id for style in self._document.styles}
        self.text(title, "Title")

    def text(self, text: str, style: str = "Normal") -> None:
        # By id, since python-docx searches all the styles for each name.
        self._document.add_paragraph(_NOT_XML.sub(" ", text))._p.style = self._styles[style]

    def picture(self, png: bytes, words: str) -> None:
        width, height = Image.open(io.BytesIO(png)).size
        shape = self._document.add_picture(
            io.BytesIO(png), Inches(min(_WIDTH, _HEIGHT * width / height))
        )
        shape._inline.docPr.set("descr", _NOT_XML.sub(" ", words))

    def table(self, grid: Grid, most: int | None = None, keys: Sequence[str] = ()) -> None:
        """A table too wide for the page goes on below itself, after its keys."""
        if not grid.rows or not grid.columns:
            return
        rows = [[name.replace("_", " ") for name in grid.columns], *grid.rows[:most]]
        repeated = [n for n, name in enumerate(grid.columns) if name in keys] or [0]
        for number, widths in enumerate(_parts(rows, repeated)):
            if number:
                self.text("The same rows, continued:", "Small")
            self._part(rows, widths, grid.numeric)
        shown = len(rows) - 1
        self.text(f"The first {shown} of {grid.length:,} rows." * (grid.length > shown), "Small")

    def _part(self, rows: list[list[str]], widths: dict[int, float], numeric: list[bool]) -> None:
        """Its rows are written as XML, since python-docx takes a millisecond a cell."""
        table = self._document.add_table(0, len(widths))
        table._tbl.tblStyle_val, table.autofit = self._styles["Light List Accent 1"], False
        margin = f'w:w="{Inches(_MARGINS / 2).twips}" w:type="dxa"'
        table._tbl.tblPr.insert_element_before(
            parse_xml(f"<w:tblCellMar {_W}><w:left {margin}/><w:right {margin}/></w:tblCellMar>"),
            "w:tblLook",
        )
        for column, width in zip(table.columns, widths.values(), strict=True):
            column.width = Inches(width)
        for number, row in enumerate(rows):
            cells = "".join(
                f'<w:tc><w:tcPr><w:tcW w:w="{Inches(width).twips}" w:type="dxa"/></w:tcPr>'
                f'<w:p><w:pPr><w:pStyle w:val="Small"/>{"" if number else "<w:keepNext/>"}'
                f'<w:jc w:val="{"right" if numeric[n] else "left"}"/></w:pPr>'
                f"<w:r><w:t>{escape(_NOT_XML.sub(' ', row[n]))}</w:t></w:r></w:p></w:tc>"
                for n, width in widths.items()
            )
            repeated = "" if number else "<w:trPr><w:tblHeader/></w:trPr>"
            table._tbl.append(parse_xml(f"<w:tr {_W}>{repeated}{cells}</w:tr>"))

    def saved(self) -> bytes:
        """Zipped again without the clock's time, so that the same results give the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self._document.save(dated)
        with zipfile.ZipFile(dated) as old, zipfile.ZipFile(undated, "w") as new:
            for name in old.namelist():
                new.writestr(zipfile.ZipInfo(name), old.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()


def _parts(rows: list[list[str]], repeated: list[int]) -> Iterator[dict[int, float]]:
    """The width of each column by its position, for each part that fits across a page."""
    least, wanted = [], []
    for header, *cells in zip(*rows, strict=True):
        bold = max(map(len, header.split(" "))) + 1
        word = max(bold, *map(len, " ".join(cells).split(" ")))
        line = max(word, *map(len, cells))
        # A text of many words must not stand one to a line.
        least.append(_MARGINS + _CHARACTER * min(max(word + 1, line // 4), _LONGEST_WORD))
        wanted.append(max(least[-1], _MARGINS + _CHARACTER * min(line, _LONGEST_LINE)))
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
