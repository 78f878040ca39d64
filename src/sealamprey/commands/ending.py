"""What a run ends with: the cautions of what it built, the answer, and what to check."""

from collections.abc import Iterable
from pathlib import Path

from sealamprey.commands.screen import counted, say
from sealamprey.doubts.reasons import doubts_of, has, joined, reasons_in
from sealamprey.doubts.statuses.catalog import STATUSES, USE, YES
from sealamprey.headlines import answer
from sealamprey.headlines.table import latest
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Records, read_record

MOST_CONCERNS = 5


def say_cautions(built: Iterable[Job]) -> None:
    records = (read_record(j.record) for j in built if not j.recipe.simulated and not j.shard)
    cautions = (
        f"{record.study}: caution: {caution}"
        for record in filter(None, records)
        for output in record.outputs.values()
        for caution in output.cautions
    )
    for caution in dict.fromkeys(cautions):
        say(caution)


def say_answer(jobs: Iterable[Job]) -> None:
    """Of each study whose headlines are among these jobs. Real studies come first."""
    own = sorted(
        (j for j in jobs if j.recipe.step == "headlines"), key=lambda j: j.recipe.simulated
    )
    lines, concerns = [], []
    for job in own:
        study = job.recipe.study
        table = Records(Path(layout.RESULTS), study).read(job.outputs[0])
        name = f"{study}{' (simulated)' * job.recipe.simulated}"
        lines += [f"{name}: {answer.line(row)}" for row in latest(table).itertuples()]
        if table.empty:
            report = layout.STUDY_REPORT.format(study=study)
            lines.append(f"{name}: These data give no headline. Any results are in {report}.")
        concerns += [f"{name}: {concern}" for concern in answer.concerns(table)]
    if more := concerns[MOST_CONCERNS:]:
        concerns[MOST_CONCERNS:] = [f"The report's summary has {len(more)} more."]
    for heading, said in (("The answer, with 95% intervals", lines), ("To check", concerns)):
        if said:
            say("\n  ".join([f"\n{heading}:", *(" ".join(text.split()) for text in said)]))
    if lines:
        say()


def say_doubts(path: str) -> None:
    """Of a table that was asked for by name."""
    if layout.kind_of(path) != "tables":
        return
    table = Records(Path(layout.RESULTS), path.split("/")[1]).read(path)
    doubts = [r for r in reasons_in(joined(doubts_of(table))) if USE[r] != YES]
    for reason in doubts[:MOST_CONCERNS]:
        status, rows = STATUSES[reason], counted(has(table, reason).sum(), "row")
        say(f"  {reason}, in {rows} of {len(table):,}: {status.brief}. {status.advice}.")
