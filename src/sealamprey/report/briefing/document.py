"""The briefing's order: the answers on the first page, and then a part for each decision."""

from collections import defaultdict

from sealamprey.headlines import words
from sealamprey.report.blocks import (
    SIMULATED,
    Block,
    Document,
    Heading,
    Picture,
    TextRun,
    link,
    paragraph,
)
from sealamprey.report.briefing.chapter import Chapter
from sealamprey.report.full_report import DEFAULT_TITLE, MADE_WITH
from sealamprey.report.notes import from_markdown

MOST_CORRECTIONS = 12


def briefing(of_studies: list[Chapter], title: str = "", notes: str = "") -> Document:
    every = sorted(of_studies, key=lambda chapter: chapter.simulated)
    chapters = [c for c in every if c.parts or c.notes or c.corrections]
    leading = [c for c in chapters if c.parts and not c.simulated] or [
        c for c in chapters if c.parts
    ]
    overview = _overview(leading)
    blocks = _first_page(leading, overview, notes)
    for chapter in chapters:
        blocks.append(Heading(chapter.title, new_page=chapter is chapters[0]))
        blocks += _chapter(chapter, overview, answered=any(chapter is c for c in leading))
    others = [c.title for c in every if not any(c is shown for shown in chapters)]
    also = f"It also has the results of {words.listed(others)}." * bool(others)
    closing: list[str | TextRun] = [
        "Ranges in brackets are 95% intervals.",
        link("report.html", "The full report"),
    ]
    blocks.append(
        paragraph(*closing, "gives the methods and tables.", also, MADE_WITH, style="basis")
    )
    return Document(title or DEFAULT_TITLE, _dated(leading), blocks)


def _overview(leading: list[Chapter]) -> Picture | None:
    """The first page's figure: a part's own overview, or else the first figure of all."""
    parts = [part for chapter in leading for part in chapter.parts]
    first = (block for part in parts for block in part.details if isinstance(block, Picture))
    return next((part.overview for part in parts if part.overview), None) or next(first, None)


def _first_page(leading: list[Chapter], overview: Picture | None, notes: str) -> list[Block]:
    blocks: list[Block] = [Heading("At a glance")]
    if any(chapter.simulated for chapter in leading):
        blocks.append(paragraph(SIMULATED, style="notice"))
    for chapter in leading:
        blocks += [Heading(chapter.title, 2)] * (len(leading) > 1) + chapter.answers
        own = (block for part in chapter.parts for block in (part.overview, *part.details))
        blocks += [overview] if overview and any(block is overview for block in own) else []
    changed = sum(len(chapter.corrections) for chapter in leading)
    if changed:
        said = f"The figures include {changed} correction{'s' * (changed > 1)} to the data"
        blocks.append(paragraph(f"{said}, listed at the end of each part.", style="basis"))
    if not leading:
        blocks.append(paragraph("These data give no status, abundance or plan to report here."))
    return blocks + from_markdown(notes, level=2)


def _chapter(chapter: Chapter, overview: Picture | None, *, answered: bool) -> list[Block]:
    blocks: list[Block] = []
    if chapter.simulated:
        blocks.append(paragraph(SIMULATED, style="notice"))
    blocks += from_markdown(chapter.notes, level=2)
    for part in chapter.parts:
        # Of a study that is not on the first page, the details say the rest.
        blocks += [] if answered or part.details else part.answers
        own = [*part.details, *([part.overview] if part.overview and answered else [])]
        blocks += [block for block in own if block is not overview]
    said = chapter.corrections[:MOST_CORRECTIONS]
    if more := chapter.corrections[MOST_CORRECTIONS:]:
        said.append(f"The full report lists the other corrections: {len(more)}.")
    blocks += [Heading("Corrections to the data", 2)] * bool(said)
    return blocks + [paragraph(text, style="bullet") for text in said]


def _dated(leading: list[Chapter]) -> str:
    years: dict[str, set[str]] = defaultdict(set)
    for part in (part for chapter in leading for part in chapter.parts):
        for kind, year in part.years.items():
            years[kind].add(str(year))
    ends = {kind: " or ".join(sorted(own)) for kind, own in years.items()}
    if len(set(ends.values())) == 1:
        return f"Briefing on the data to {max(ends.values())}"
    reach = words.listed(f"{kind} to {year}" for kind, year in ends.items())
    return f"Briefing on {reach}" if reach else "Briefing"
