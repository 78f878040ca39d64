"""What a run says of the results that it built: their cautions, and each status but `ok`."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.provenance.records import Output, read_record
from sealamprey.results.catalog import STATUSES

MOST_TABLES_NAMED = 3


def say_cautions(built: Iterable[Job]) -> None:
    outputs: dict[str | None, dict[str, Output]] = defaultdict(dict)
    for job in built:
        if not job.recipe.simulated and not job.shard and (record := read_record(job.record)):
            outputs[job.recipe.study] |= record.outputs
    for study, own in outputs.items():
        for caution in dict.fromkeys(c for output in own.values() for c in output.cautions):
            say(f"{study}: caution: {caution}")
        for line in _statuses(own):
            say(f"{study}: {line}")


def _statuses(outputs: dict[str, Output]) -> Iterator[str]:
    """A line for each status of the latest year, with its meaning, and one line for the rest."""
    tables_with: dict[str, Counter[str]] = defaultdict(Counter)
    earlier: Counter[str] = Counter()
    for path, output in outputs.items():
        if layout.kind_of(path) == "tables" and "status" in output.columns:
            with Path(path).open(encoding="utf-8-sig", newline="") as file:
                rows = [(row.get("year", ""), row["status"]) for row in csv.DictReader(file)]
            latest = max((year for year, _ in rows), default="")
            for year, name in rows:
                if year in (latest, ""):
                    tables_with[name][Path(path).stem] += 1
                elif name != "ok":
                    earlier[name] += 1
    for name, status in STATUSES.items():
        if name != "ok" and (tables := tables_with.get(name)):
            named, more = list(tables)[:MOST_TABLES_NAMED], len(tables) - MOST_TABLES_NAMED
            where = ", ".join(named) + (f" and {counted(more, 'more table')}" if more > 0 else "")
            yield f"{name} in {counted(tables.total(), 'row')} of {where}: {status.meaning}."
    if earlier:
        listed = ", ".join(f"{rows:,} {name}" for name, rows in earlier.most_common())
        yield f"Rows of earlier years, by status: {listed}. The report explains each."
