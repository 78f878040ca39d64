from sealamprey.pipeline.steps.step import Step
from sealamprey.report.briefing.barrier import barrier
from sealamprey.report.briefing.chapter import CHAPTER, Chapter
from sealamprey.report.briefing.corrections import corrections
from sealamprey.report.briefing.lakes import lakes
from sealamprey.report.briefing.plan import plots_to_treat
from sealamprey.report.briefing.river import larvae
from sealamprey.report.briefing.spawners import smaller_stock, spawners
from sealamprey.report.briefing.this_spring import this_spring
from sealamprey.report.briefing.tributaries import tributaries
from sealamprey.report.briefing.what_if import since_last_time, what_if
from sealamprey.report.study import ReportedStudy

DECISIONS = (
    lakes,
    spawners,
    this_spring,
    larvae,
    plots_to_treat,
    tributaries,
    barrier,
    smaller_stock,
)
COMPARISONS = (since_last_time, what_if)


def main(step: Step) -> None:
    study = ReportedStudy(step.study, step.settings, list(step.files), step.records)
    parts = [part for decide in (*DECISIONS, *COMPARISONS) if (part := decide(study))]
    chapter = Chapter(
        study.title, study.simulated, step.settings["notes"], parts, corrections(study)
    )
    step.save_file("chapter.json", CHAPTER.dump_json(chapter), title="Its part of the briefing")
