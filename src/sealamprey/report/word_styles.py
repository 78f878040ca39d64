"""The styles of the Word files. An agency can restyle a whole document by changing these."""

from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt, RGBColor

W = nsdecls("w")
FONT, NAVY, GREY, RULE = "Calibri", "17405C", "555555", "D5DBE0"
TABLE = "Assessment Table"
#: By style: its size in points, its colour, whether it is bold, and the points before and after.
_TEXT = {
    "Normal": (10.5, "222222", False, 0, 5),
    "Title": (24, NAVY, True, 0, 2),
    "Subtitle": (12, GREY, False, 0, 4),
    "Heading 1": (16, NAVY, True, 12, 4),
    "Heading 2": (12.5, NAVY, True, 10, 3),
    "Heading 3": (11, NAVY, True, 8, 2),
    "Caption": (9, GREY, False, 4, 6),
    "List Bullet": (10.5, "222222", False, 0, 2),
    "List Bullet 2": (10.5, "222222", False, 0, 2),
    "Quote": (10.5, GREY, False, 0, 5),
    "Footer": (9, GREY, False, 0, 0),
    "Basis": (9.5, "222222", False, 4, 6),
    "Notice": (10, "222222", True, 4, 6),
    "Table Text": (9.5, None, None, 1.5, 1.5),
    "Small": (7.5, None, None, 0, 1),
}
_SHADES = {"Basis": "F1F4F7", "Notice": "FFF3DF"}


def restyle(styles: Any) -> None:
    for name, (size, colour, bold, before, after) in _TEXT.items():
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            old.getparent().remove(old)
        if name in _SHADES:
            shade = f'<w:shd {W} w:val="clear" w:color="auto" w:fill="{_SHADES[name]}"/>'
            style.element.get_or_add_pPr().append(parse_xml(shade))
            style.paragraph_format.keep_together = True
        style.font.name, style.font.size, style.font.bold = FONT, Pt(size), bold
        if colour:
            style.font.color.rgb = RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    rule = f'<w:pBdr {W}><w:bottom w:val="single" w:sz="18" w:space="4" w:color="{NAVY}"/></w:pBdr>'
    styles["Subtitle"].element.pPr.insert_element_before(parse_xml(rule), "w:spacing")
    styles.element.append(parse_xml(_table_style()))


def _table_style() -> str:
    line = f'w:val="single" w:sz="4" w:space="0" w:color="{RULE}"'
    return (
        f'<w:style {W} w:type="table" w:customStyle="1" w:styleId="{TABLE.replace(" ", "")}">'
        f'<w:name w:val="{TABLE}"/><w:basedOn w:val="TableNormal"/>'
        f"<w:tblPr><w:tblBorders><w:bottom {line}/><w:insideH {line}/></w:tblBorders></w:tblPr>"
        '<w:tblStylePr w:type="firstRow"><w:rPr><w:b/><w:color w:val="FFFFFF"/></w:rPr>'
        f'<w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="{NAVY}"/>'
        '<w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr></w:style>'
    )
