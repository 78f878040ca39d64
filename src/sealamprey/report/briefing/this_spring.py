"""How is this year's run going?"""

from collections.abc import Iterator

import pandas as pd

from sealamprey.adults.traps.runs import stream_names
from sealamprey.doubts.reasons import gravest
from sealamprey.figures.adults.progress import against_the_usual
from sealamprey.headlines import words
from sealamprey.lake_names import lake_groups
from sealamprey.pipeline import layout
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing.part import Part, basis, headlines_of, picture
from sealamprey.report.study import ReportedStudy

STREAMS_SHOWN = 6


def this_spring(study: ReportedStudy) -> Part | None:
    if (rows := headlines_of(study, "season_under_way")).empty:
        return None
    year = int(rows["year"].max())
    lakes = words.listed(words.lake_name(lake) for lake in rows["lake"] if lake)
    said = [
        f"The season of {year} is under way{f' in {lakes}' * bool(lakes)}, and is not yet judged."
    ]
    for (lake,), own in lake_groups(rows):
        row, where = own.iloc[0], f" for {words.lake_name(lake)}" * bool(lake)
        if row.estimate >= 0:
            basis_of = "The catches so far and the streams' usual runs"
            said += [f"{basis_of} point to {words.amount(row)} adults{where}.", row.note]
        else:
            said += [f"There is no projection{where} yet.", words.doubts(gravest(row.reasons))]
    answer = paragraph(*said, lead=f"How is {year} going?")
    details: list[Block] = [Heading(f"The season of {year} so far", 2)]
    details += [paragraph(*said[1:]), *_progress(study)]
    details += basis(*(words.doubts(r, told=["under_way"]) for r in rows["reasons"]))
    return Part([answer], None, details)


def _progress(study: ReportedStudy) -> Iterator[Block]:
    progress = study["run_progress"] if "run_progress" in study.tables else pd.DataFrame()
    if len(progress) and progress["run_so_far"].notna().any():
        curves = study.records.read(layout.fitted("season_curves").format(study=study.name))
        names = stream_names(*map(study.given, ("stream_estimates", "streams")))
        yield picture(study, against_the_usual(progress, curves, names, STREAMS_SHOWN, height=1.2))
