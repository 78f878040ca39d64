"""The Word report: the HTML report's content, in headings and tables that agencies can edit."""

import datetime
import io
import re
import zipfile
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt
from PIL import Image

from sealamprey.audit.lineage import lineage, raw_files
from sealamprey.report import content
from sealamprey.report.content import Grid, Result, Study

#: Of each table. The rest stay in its CSV file, as a printed report cannot scroll.
ROWS_SHOWN = 20
_WIDTH, _HEIGHT = 7.0, 8.3
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_UNDATED = datetime.datetime(2000, 1, 1)


def document(studies: list[Study], validation: Result) -> bytes:
    writer = _Writer()
    writer.text("Sea lamprey assessment", "Title")
    writer.text("Summary", "Heading 1")
    for summary in content.real_first(studies):
        writer.text(_marked(summary.study, summary.simulated), "Heading 2")
        for line in summary.lines:
            writer.text(f"{line.topic}. {' '.join(line.sentences)}")
        for warning in summary.warnings:
            writer.text(f"Warning: {warning}", "List Bullet")
    writer.text("Intervals are 95%.")
    for study in studies:
        _study(writer, study)
    writer.text("Validation", "Heading 1")
    writer.text(validation.about.caption)
    for source, agreeing, grid in content.by_author(validation):
        writer.text(f"{source}: {agreeing} of {grid.length} agree", "Heading 2")
        writer.table(grid, grid.length)
    return writer.saved()


def _marked(title: str, simulated: bool) -> str:
    return f"{title} (simulated)" if simulated else title


def _study(writer: "_Writer", study: Study) -> None:
    writer.text(_marked(study.name, study.simulated), "Heading 1")
    if study.simulated:
        writer.text("Everything in this study comes from simulated data.", "Intense Quote")
    if study.source:
        writer.text(f"Data: {study.source}")
    for stage in study.stages:
        writer.text(_marked(stage.title, study.simulated), "Heading 2")
        if not stage.converged:
            writer.text("A fit here did not converge. Do not rely on it.", "Intense Quote")
        for result in stage.results:
            about = result.about
            if result.path.endswith(".png"):
                writer.picture(result.picture, f"{about.title}. {about.caption}")
                writer.text(f"{about.caption} Method: {about.source}.")
            else:
                writer.text(
                    f"Table: {_marked(about.title, study.simulated)}. {about.caption}", "Caption"
                )
                writer.table(result.grid)
        tree = lineage(stage.results[0].path, study.records)
        files = ", ".join(result.path for result in stage.results)
        writer.text(
            f"{files}: made by {tree['script']} from {', '.join(raw_files(tree))}.", "Small"
        )
    writer.text(_marked("Checks of the inputs", study.simulated), "Heading 2")
    writer.table(study.row_counts, study.row_counts.length)
    for group, _ in study.problems:
        writer.text(f"{group.level.capitalize()}: {group}", "List Bullet")


class _Writer:
    def __init__(self) -> None:
        self._document: Any = docx.Document()
        page, about = self._document.sections[0], self._document.core_properties
        page.left_margin = page.right_margin = Inches(0.75)
        about.title, about.author, about.comments = "Sea lamprey assessment", "sealamprey", ""
        about.created = about.modified = _UNDATED
        small = self._document.styles.add_style("Small", 1)
        small.font.size, small.paragraph_format.space_after = Pt(7.5), Pt(1)
        self._styles = {style.name: style.style_id for style in self._document.styles}

    def text(self, text: str, style: str = "Normal") -> None:
        # By id, since python-docx searches all the styles for each name.
        self._document.add_paragraph(_NOT_XML.sub(" ", text))._p.style = self._styles[style]

    def picture(self, png: bytes, words: str) -> None:
        width, height = Image.open(io.BytesIO(png)).size
        shape = self._document.add_picture(
            io.BytesIO(png), Inches(min(_WIDTH, _HEIGHT * width / height))
        )
        shape._inline.docPr.set("descr", _NOT_XML.sub(" ", words))

    def table(self, grid: Grid, most: int = ROWS_SHOWN) -> None:
        """Its rows are written as XML, since python-docx takes a millisecond a cell."""
        if not grid.rows or not grid.columns:
            return
        table = self._document.add_table(0, len(grid.columns), "Light Grid Accent 1")
        header = [name.replace("_", " ") for name in grid.columns]
        for number, row in enumerate([header, *grid.rows[:most]]):
            cells = "".join(
                f'<w:tc><w:p><w:pPr><w:pStyle w:val="Small"/>'
                f'<w:jc w:val="{"right" if numeric else "left"}"/>'
                f"</w:pPr><w:r><w:t>{escape(_NOT_XML.sub(' ', cell))}</w:t></w:r></w:p></w:tc>"
                for cell, numeric in zip(row, grid.numeric, strict=True)
            )
            repeated = "" if number else "<w:trPr><w:tblHeader/></w:trPr>"
            table._tbl.append(parse_xml(f"<w:tr {nsdecls('w')}>{repeated}{cells}</w:tr>"))
        self.text(f"The first {most} of {grid.length:,} rows." * (grid.length > most), "Small")

    def saved(self) -> bytes:
        """Zipped again without the clock's time, so that the same results give the same bytes."""
        dated, undated = io.BytesIO(), io.BytesIO()
        self._document.save(dated)
        with zipfile.ZipFile(dated) as old, zipfile.ZipFile(undated, "w") as new:
            for name in old.namelist():
                new.writestr(zipfile.ZipInfo(name), old.read(name), zipfile.ZIP_DEFLATED)
        return undated.getvalue()
