"""One study's part of the briefing, which is made again only when that study changes."""

from dataclasses import dataclass

from pydantic import TypeAdapter, with_config

from sealamprey.report.blocks import STORED, Block
from sealamprey.report.briefing.part import Part


@with_config(STORED)
@dataclass(frozen=True)
class Chapter:
    title: str
    simulated: bool
    #: The user's, in Markdown.
    notes: str
    parts: list[Part]
    #: A sentence for each that changes the data.
    corrections: list[str]

    @property
    def answers(self) -> list[Block]:
        return [block for part in self.parts for block in part.answers]


CHAPTER = TypeAdapter(Chapter)
