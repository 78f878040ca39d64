"""What steps decide for themselves. When one decides otherwise, that is why its results moved."""

from collections.abc import Iterator
from dataclasses import dataclass

from sealamprey.audit.row_changes import row_changes, shown
from sealamprey.headlines.words import listed
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Records

MOST_NAMED = 3


@dataclass(frozen=True)
class StepChoice:
    #: Where the step reports it.
    table: str
    column: str
    words: str
    #: The tables that follow it in every row. Any other choice is made for a row at a time.
    decides: tuple[str, ...] = ()


_OF_PLAN = ("plan_total", "treatment_plan", "budget_curve")
CHOICES = (
    StepChoice("plan_total", "forecast", "the plan's forecast", _OF_PLAN),
    StepChoice("plan_total", "objective", "the plan's aim", _OF_PLAN),
    StepChoice("plot_fates", "fate", "the fate"),
    StepChoice("stream_runs", "under_way", "whether the season is under way"),
    StepChoice("index_contributions", "measured", "whether the run counts as measured"),
    StepChoice("adult_index", "origin", "the origin of the Commission's figure"),
    StepChoice("river_abundance", "origin", "the origin of the Commission's figure"),
)


def changed_choices(old: Records, new: Records, study: str) -> Iterator[tuple[StepChoice, str]]:
    """Each with what happened, in words."""
    for choice in CHOICES:
        path = layout.table(choice.table).format(study=study)
        about = [r.outputs[path] for side in (old, new) if (r := side.maker(path))]
        if len(about) < 2 or not all(choice.column in own.columns for own in about):
            continue
        before, after = old.read(path), new.read(path)
        # A table of one row is compared whatever its year.
        keys = ["row"] if len(before) == len(after) == 1 else about[1].keys
        tables = (table.assign(row="").filter([*keys, choice.column]) for table in (before, after))
        switches: dict[str, list[str]] = {}
        for change in (c for c in row_changes(next(tables), next(tables), keys) if c.columns):
            was, now = (shown(row[choice.column]) for row in (change.old, change.new))
            if change.old[choice.column] not in ("", None):
                switches.setdefault(f"from {was} to {now}", []).append(change.key)
        for switch, rows in switches.items():
            where = listed((f"[{row}]" for row in rows if row), MOST_NAMED)
            yield choice, f"{choice.words} switched {switch}" + f" in {where}" * bool(where)
