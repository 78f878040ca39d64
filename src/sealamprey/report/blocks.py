"""What a document is made of, whether it goes to HTML or to Word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from sealamprey.report.grid import Grid

Style = Literal["text", "bullet", "subbullet", "basis", "notice", "quote", "small", "method"]


@dataclass(frozen=True)
class TextRun:
    text: str
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar = "paragraph"
    runs: Sequence[TextRun]
    style: Style = "text"


@dataclass(frozen=True)
class Heading:
    kind: ClassVar = "heading"
    text: str
    level: int = 1
    new_page: bool = False


@dataclass(frozen=True)
class Table:
    kind: ClassVar = "table"
    grid: Grid
    #: One without a caption has no number.
    caption: str = ""
    #: A small table takes only the width that it needs, and its `keys` lead each part of it.
    small: bool = False
    keys: Sequence[str] = ()


@dataclass(frozen=True)
class Picture:
    kind: ClassVar = "picture"
    png: bytes
    caption: str


Block = Paragraph | Heading | Table | Picture


@dataclass(frozen=True)
class Briefing:
    title: str
    #: How far the data reach. A briefing has no other date.
    dated: str
    blocks: list[Block]


def paragraph(*sentences: str, lead: str = "", style: Style = "text") -> Paragraph:
    """`lead` stands first, in bold."""
    runs = [TextRun(f"{lead} ", bold=True)] * bool(lead) + [
        TextRun(" ".join(filter(None, sentences)))
    ]
    return Paragraph(runs, style)


def from_markdown(text: str, level: int) -> list[Block]:
    """A user's notes. HTML stays text, and nothing is linked or fetched.

    Their headings all take this `level`, so that they stay inside their part of the document.
    """
    tree = SyntaxTreeNode(MarkdownIt("commonmark", {"html": False}).enable("table").parse(text))
    return list(_blocks(tree, level, "text"))


def _blocks(node: SyntaxTreeNode, level: int, style: Style) -> Iterator[Block]:
    for child in node.children:
        if child.type == "heading":
            yield Heading(_text(child), level)
        elif child.type == "paragraph":
            yield Paragraph(list(_runs(child)), style)
        elif child.type in ("fence", "code_block"):
            yield from (paragraph(line, style="quote") for line in child.content.splitlines())
        elif child.type == "table":
            header, *rows = (
                list(map(_text, row.children)) for part in child.children for row in part.children
            )
            heads = child.children[0].children[0].children
            to_the_right = [head.attrs.get("style") == "text-align:right" for head in heads]
            yield Table(Grid(header, to_the_right, rows, len(rows)))
        elif child.type == "ordered_list":
            yield from _numbered(child, level)
        elif child.type == "bullet_list":
            yield from _blocks(child, level, "subbullet" if style.endswith("bullet") else "bullet")
        else:
            yield from _blocks(child, level, "quote" if child.type == "blockquote" else style)


def _numbered(items: SyntaxTreeNode, level: int) -> Iterator[Block]:
    for number, item in enumerate(items.children, start=int(items.attrs.get("start", 1))):
        for position, block in enumerate(_blocks(item, level, "text")):
            if isinstance(block, Paragraph) and not position:
                block = Paragraph([TextRun(f"{number}. "), *block.runs], block.style)
            yield block


def _runs(node: SyntaxTreeNode, bold: bool = False, italic: bool = False) -> Iterator[TextRun]:
    for child in node.children:
        if child.type in ("text", "code_inline"):
            yield TextRun(child.content, bold, italic)
        elif child.type in ("softbreak", "hardbreak"):
            yield TextRun(" ")
        else:
            yield from _runs(child, bold or child.type == "strong", italic or child.type == "em")
            address = str(child.attrs.get("href", ""))
            if address and address != _text(child):
                yield TextRun(f" ({address})")


def _text(node: SyntaxTreeNode) -> str:
    return "".join(run.text for run in _runs(node))
