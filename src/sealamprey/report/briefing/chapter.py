"""One study's part of the briefing, which is made again only when that study changes."""

from dataclasses import dataclass

from sealamprey.report import stored_blocks
from sealamprey.report.blocks import Block
from sealamprey.report.briefing.part import Part


@dataclass(frozen=True)
class Chapter:
    title: str
    simulated: bool
    #: The user's, in Markdown.
    notes: str
    parts: list[Part]
    data_notes: list[Block]
    #: The corrections, and those of them that change the data rather than review a warning.
    corrections: int
    changes: int

    @classmethod
    def from_json(cls, content: bytes) -> "Chapter":
        (chapter,) = stored_blocks.from_json(content, cls, Part)
        assert isinstance(chapter, cls)
        return chapter

    def to_json(self) -> bytes:
        return stored_blocks.to_json([self])

    @property
    def answers(self) -> list[Block]:
        return [block for part in self.parts for block in part.answers]
