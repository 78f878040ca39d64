"""Why are last year's figures different now, and what if things were otherwise?"""

from sealamprey.figures import what_if as figures
from sealamprey.headlines import changes
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing.part import Part, basis, picture
from sealamprey.report.study import ReportedStudy

#: The first page has room for so many sentences. The rest follow in the study's part.
MOST_FIRST = 3
_NO_PROOF = "A figure that rests on its own year alone cannot move, however far off it is."


def since_last_time(study: ReportedStudy) -> Part | None:
    answers: list[Block] = []
    details: list[Block] = []
    if "bridge" in study.tables and len(study["bridge"]):
        said = changes.why_different(study["bridge"])
        more = [f"{len(said) - MOST_FIRST} more are listed below."] * (len(said) > MOST_FIRST)
        answers.append(paragraph(*said[:MOST_FIRST], *more, lead="Have earlier figures changed?"))
        details += [paragraph(text, style="bullet") for text in said]
    if "retrospective" in study.tables:
        said = changes.retrospective_pattern(study["retrospective"])
        details += [paragraph(text, style="bullet") for text in said]
        details += basis(_NO_PROOF * bool(said))
    heading: list[Block] = [Heading("How earlier figures have held up", 2)]
    return Part(answers, None, heading + details) if details else None


def what_if(study: ReportedStudy) -> Part | None:
    if "scenarios" not in study.tables or (table := study["scenarios"]).empty:
        return None
    details: list[Block] = [Heading("What if", 2)]
    for title, said in changes.what_if(table):
        details.append(paragraph(said, lead=f"{title.rstrip('.')}.", style="bullet"))
    if (table["latest"] & table["differs"]).any():
        details.append(picture(study, figures.scenarios(table)))
    details += basis(
        "Each scenario is the whole study computed again, so a setting holds for past years too.",
        *study.tables["scenarios"].about.cautions,
    )
    return Part([], None, details)
