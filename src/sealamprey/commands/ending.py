"""What a run ends with: the cautions of what it built, the answer, and what to check."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pandas as pd

from sealamprey.commands.screen import counted, say
from sealamprey.doubts.reasons import doubts_of, has, joined, reasons_in
from sealamprey.doubts.statuses.catalog import STATUSES, USE, YES
from sealamprey.headlines import answer, changes
from sealamprey.headlines.table import latest
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Records, read_record

MOST_CONCERNS = 5
_COMPARISONS: dict[str, tuple[str, Callable[[pd.DataFrame], Iterable[str]]]] = {
    "bridge": ("Since the previous archive", changes.why_different),
    "retrospective": ("Retrospective", changes.retrospective_pattern),
    "scenarios": ("What if", lambda t: (f"{title}: {said}" for title, said in changes.what_if(t))),
}


def say_cautions(built: Iterable[Job]) -> None:
    told = (job for job in built if not (job.recipe.simulated or job.shard or job.derivation))
    records = (read_record(job.record) for job in told)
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
    jobs = sorted((job for job in jobs if not job.derivation), key=lambda j: j.recipe.simulated)
    lines, concerns = [], []
    for name, study, table in _tables(jobs, "headlines"):
        lines += [f"{name}: {answer.line(row)}" for row in latest(table).itertuples()]
        if table.empty:
            report = layout.STUDY_REPORT.format(study=study)
            lines.append(f"{name}: These data give no headline. Any results are in {report}.")
        concerns += [f"{name}: {concern}" for concern in answer.concerns(table)]
    if more := concerns[MOST_CONCERNS:]:
        concerns[MOST_CONCERNS:] = [f"The report's summary has {len(more)} more."]
    sections = {"The answer, with 95% intervals": lines}
    for step, (heading, in_words) in _COMPARISONS.items():
        found = _tables(jobs, step)
        sections[heading] = [f"{name}: {text}" for name, _, own in found for text in in_words(own)]
    for heading, said in (sections | {"To check": concerns}).items():
        if said:
            say("\n  ".join([f"\n{heading}:", *(" ".join(text.split()) for text in said)]))
    if lines:
        say()


def _tables(jobs: Iterable[Job], step: str) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Each study's table of a step, after its name for the screen and its own."""
    for job in (job for job in jobs if job.recipe.step == step):
        study = job.recipe.study or ""
        table = Records(Path(layout.RESULTS), study).read(job.outputs[0])
        yield f"{study}{' (simulated)' * job.recipe.simulated}", study, table


def say_doubts(path: str) -> None:
    """Of a table that was asked for by name."""
    if layout.kind_of(path) != "tables":
        return
    table = Records(Path(layout.RESULTS), layout.study_in(path)).read(path)
    doubts = [r for r in reasons_in(joined(doubts_of(table))) if USE[r] != YES]
    for reason in doubts[:MOST_CONCERNS]:
        status, rows = STATUSES[reason], counted(has(table, reason).sum(), "row")
        say(f"  {reason}, in {rows} of {len(table):,}: {status.brief}. {status.advice}.")
