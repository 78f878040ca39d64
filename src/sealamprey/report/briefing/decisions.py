"""The decisions that the briefing informs, and the chapter that they make of one study."""

from sealamprey.report.briefing.barrier import barrier
from sealamprey.report.briefing.chapter import Chapter
from sealamprey.report.briefing.data_notes import data_notes
from sealamprey.report.briefing.lakes import lakes
from sealamprey.report.briefing.part import Results
from sealamprey.report.briefing.river import larvae, plots_to_treat
from sealamprey.report.briefing.spawners import smaller_stock, spawners
from sealamprey.report.content import ReportedStudy

DECISIONS = (lakes, spawners, larvae, plots_to_treat, barrier, smaller_stock)


def chapter_of(study: ReportedStudy) -> Chapter:
    results, corrections = Results(study), [entry for entry, _ in study.corrections]
    return Chapter(
        study.title + " (simulated)" * study.simulated,
        study.simulated,
        study.notes,
        [part for decide in DECISIONS if (part := decide(results))],
        data_notes(results) if corrections or not study.simulated else [],
        len(corrections),
        sum(not correction.reviewed for correction in corrections),
    )
