"""The report: a summary of the headlines, each study's section, and any validation."""

from collections.abc import Iterator, Sequence

from sealamprey import __version__
from sealamprey.headlines import answer, words
from sealamprey.headlines.table import latest
from sealamprey.report.blocks import Block, Document, Heading, link, paragraph, table
from sealamprey.report.notes import from_markdown
from sealamprey.report.study import ReportedStudy, SavedResult
from sealamprey.results.headlines import HEADLINES

DEFAULT_TITLE = "Sea lamprey assessment"
MADE_WITH = f"Made with sealamprey {__version__}."


def report(
    studies: Sequence[ReportedStudy],
    sections: Sequence[Block],
    validation: SavedResult | None = None,
    title: str = "",
    notes: str = "",
) -> Document:
    blocks: list[Block] = [Heading("Summary"), *from_markdown(notes, level=3)]
    for study in sorted(studies, key=lambda study: study.simulated):
        blocks += _summary(study)
    blocks.append(
        paragraph(
            MADE_WITH,
            "Intervals are 95%. For decisions, read",
            link("briefing.html", "the briefing."),
        )
    )
    blocks += [*sections, *(_validation(validation) if validation else ())]
    subtitle = "The full report: the briefing's technical appendix"
    return Document(title or DEFAULT_TITLE, subtitle, blocks, has_contents=True)


def _summary(study: ReportedStudy) -> Iterator[Block]:
    headlines = study.tables[HEADLINES.name].frame
    if rows := list(latest(headlines).itertuples()):
        columns = {
            "Headline": [words.capitalized(answer.subject(row)) for row in rows],
            "Best estimate": list(map(answer.value, rows)),
            "Use": [row.use.replace("_", " ") for row in rows],
            "Commission": [words.about(row.record) for row in rows],
            "Verdict and notes": [f"{answer.verdict(row)} {row.note}".strip() for row in rows],
        }
        yield Heading(study.title, 3)
        yield table(columns, "", ["Best estimate", "Commission"])
        yield from (
            paragraph(str(c), lead="To check.", style="bullet") for c in answer.concerns(headlines)
        )


def _validation(validation: SavedResult) -> Iterator[Block]:
    """Tuned values are no check."""
    checked = validation.frame[validation.frame["kind"] != "tuned"].groupby("source")["agrees"]
    counts = {"Values compared": checked.size(), "Values that agree": checked.sum()}
    columns = {name: [f"{n:,.0f}" for n in own] for name, own in counts.items()}
    yield Heading("Validation")
    yield paragraph(validation.about.caption)
    yield table({"Publication": list(checked.groups)} | columns, "", list(columns))
    yield paragraph("Every value, and the reason for each difference:", link(validation.path))
