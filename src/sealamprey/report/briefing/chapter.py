"""One study's part of the briefing, which is made again only when that study changes."""

from dataclasses import dataclass

from sealamprey.report import stored_blocks
from sealamprey.report.blocks import Block
from sealamprey.report.briefing.barrier import barrier
from sealamprey.report.briefing.data_notes import data_notes
from sealamprey.report.briefing.lakes import lakes
from sealamprey.report.briefing.part import Part, Results
from sealamprey.report.briefing.river import larvae, plots_to_treat
from sealamprey.report.briefing.spawners import smaller_stock, spawners
from sealamprey.report.content import Study

DECISIONS = (lakes, spawners, larvae, plots_to_treat, barrier, smaller_stock)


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
    def of(cls, study: Study) -> "Chapter":
        results, corrections = Results(study), [entry for entry, _ in study.corrections]
        return cls(
            study.title + " (simulated)" * study.simulated,
            study.simulated,
            study.notes,
            [part for decide in DECISIONS if (part := decide(results))],
            data_notes(results) if corrections or not study.simulated else [],
            len(corrections),
            sum(not correction.reviewed for correction in corrections),
        )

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
