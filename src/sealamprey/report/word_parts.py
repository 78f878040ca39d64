"""The few parts of a Word file for which python-docx has no call."""

from collections.abc import Mapping
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _wrap(run: Any, element: Any) -> None:
    run.element.addprevious(element)
    element.append(run.element)


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Text that Word computes, such as a figure's number."""
    _wrap(paragraph.add_run(shown), _element("fldSimple", instr=f" {instruction} "))


def make_link(run: Any, address: str) -> None:
    relation = run.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
    _wrap(run, OxmlElement("w:hyperlink", {qn("r:id"): relation}))


def add_bookmark(heading: Any, place: int) -> None:
    heading._p.insert(1, _element("bookmarkStart", id=str(place), name=f"_Toc{place}"))
    heading._p.append(_element("bookmarkEnd", id=str(place)))


def make_contents(entries: Mapping[int, Any]) -> None:
    """Turn paragraphs, by their headings' places, into a table of contents.

    Only Word knows where its pages end, so the field asks it to fill in their numbers.
    """
    for place, entry in entries.items():
        _wrap(entry.runs[0], _element("hyperlink", anchor=f"_Toc{place}"))
    first, last = entries[min(entries)], entries[max(entries)]
    instruction = _element("instrText")
    instruction.text = 'TOC \\o "1-2" \\h \\z'
    begin = _element("fldChar", fldCharType="begin", dirty="true")
    for part in (_element("fldChar", fldCharType="separate"), instruction, begin):
        (run := first.add_run().element).append(part)
        first._p.insert(1, run)
    last.add_run().element.append(_element("fldChar", fldCharType="end"))


def keep_whole(row: Any, *, is_header: bool) -> None:
    """No page ends inside the row, and a header is repeated on each page."""
    for name in ("cantSplit", "tblHeader")[: 1 + is_header]:
        row._tr.get_or_add_trPr().append(_element(name))


def describe(picture: Any, text: str) -> None:
    """Its text for screen readers. Without a stated margin, LibreOffice would shift it."""
    picture._inline.docPr.set("descr", text)
    picture._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
