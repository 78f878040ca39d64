"""The few parts of a Word file for which python-docx has no call."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn


def add_number(paragraph: Any, series: str, shown: int) -> None:
    """A field that Word keeps in order, such as a figure's number."""
    field = OxmlElement("w:fldSimple", {qn("w:instr"): f" SEQ {series} \\* ARABIC "})
    field.append(paragraph.add_run(str(shown)).element)
    paragraph._p.append(field)


def keep_whole(row: Any, *, is_header: bool) -> None:
    """No page ends inside the row, and a header is repeated on each page."""
    for name in ("w:cantSplit", "w:tblHeader")[: 1 + is_header]:
        row._tr.get_or_add_trPr().append(OxmlElement(name))


def describe(picture: Any, text: str) -> None:
    """Its text for screen readers. Without a stated margin, LibreOffice would shift it."""
    picture._inline.docPr.set("descr", text)
    picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))


def repeat_row(row: Any, texts: Sequence[Sequence[str]]) -> None:
    """Put a copy of a row in its place for each list of texts. Each of its cells has one run."""
    for own in texts:
        row._tr.addprevious(copy := deepcopy(row._tr))
        for element, text in zip(copy.iter(qn("w:t")), own, strict=True):
            element.text = text
    row._tr.getparent().remove(row._tr)
