"""What a document is made of, whether it goes to HTML or to Word."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, TypeAdapter

Style = Literal["text", "bullet", "subbullet", "basis", "notice", "quote", "small", "method"]
#: How blocks are kept as JSON, so that a document need not make an unchanged study's again.
STORED = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")
SIMULATED = "This comes from simulated data. It describes no real lake or river."


@dataclass(frozen=True)
class TextRun:
    text: str
    bold: bool = False
    italic: bool = False
    #: A file, from the folder results/.
    link: str = ""


@dataclass(frozen=True)
class Paragraph:
    runs: Sequence[TextRun]
    style: Style = "text"
    #: Lines that a page can unfold. Word leaves them out.
    folded: str = ""
    kind: Literal["paragraph"] = "paragraph"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    new_page: bool = False
    kind: Literal["heading"] = "heading"


@dataclass(frozen=True)
class Table:
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    #: One without a caption has no number.
    caption: str = ""
    kind: Literal["table"] = "table"


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str
    #: What it shows, for a reader who cannot see it.
    description: str
    kind: Literal["picture"] = "picture"


Block = Annotated[Paragraph | Heading | Table | Picture, Field(discriminator="kind")]
BLOCKS = TypeAdapter(list[Block], config=STORED)


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    blocks: list[Block]
    has_contents: bool = False

    @property
    def contents(self) -> dict[int, Heading]:
        """The headings for a table of contents, by their place among the blocks."""
        placed = enumerate(self.blocks if self.has_contents else ())
        return {n: block for n, block in placed if isinstance(block, Heading) and block.level <= 2}


def paragraph(*parts: str | TextRun, lead: str = "", style: Style = "text") -> Paragraph:
    """Sentences or links, with spaces between. `lead` stands first, in bold."""
    runs = [TextRun(lead, bold=True), *(TextRun(p) if isinstance(p, str) else p for p in parts)]
    spaced = [each for run in runs if run.text for each in (TextRun(" "), run)]
    return Paragraph(spaced[1:], style)


def link(path: str, text: str = "") -> TextRun:
    return TextRun(text or path, link=path.removeprefix("results/"))


def table(columns: dict[str, list[str]], caption: str, numeric: Sequence[str] = ()) -> Table:
    """An empty column is left out."""
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    rows = [list(row) for row in zip(*filled.values(), strict=True)]
    return Table(list(filled), [name in numeric for name in filled], rows, caption)
