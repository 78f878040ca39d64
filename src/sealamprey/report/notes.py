"""A user's notes, from Markdown."""

from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from sealamprey.report.blocks import Block, Heading, Paragraph, Style, Table, TextRun, paragraph


def from_markdown(text: str, level: int) -> list[Block]:
    """HTML stays text, and nothing is linked or fetched.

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
            yield Table(header, to_the_right, rows)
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
