"""What a manager reads first: sentences computed from a study's results, and what bears on them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from sealamprey.audit.lineage import checked_inputs, lineage
from sealamprey.inputs.attention import count_of_the_rest, pressing
from sealamprey.inputs.problems import Group, grouped
from sealamprey.lake_names import lake_groups
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.records import Records
from sealamprey.report.grid import Grid, grid

#: Methods this far apart get a sentence on why.
DIFFERENT = 0.05
MOST_NAMED, MOST_WARNINGS, MOST_STREAMS = 40, 8, 12
_WHY = {
    "adult_status": "The Commission's method fills a gap without the trap's catch, and counts a "
    "marked fish again when it is recaptured. Each method has its own target, and the "
    "Commission's gives the verdict.",
    "lake_spawners": "The published method extrapolates each year's regression, which favours "
    "streams with large runs. The recommended one keeps the measured runs, uses all years, and "
    "allows for traps on the best runs.",
    "river_abundance": "The Commission scales an upper-river survey by a fixed factor. The "
    "recommended method adds the strata that were left out, from the years that covered them.",
    "larval_abundance": "The published likelihood gives small catches the most weight. The "
    "recommended one fits the raw counts.",
}


@dataclass(frozen=True)
class Headline:
    topic: str
    #: The step whose part of the report tells more.
    step: str
    sentences: list[str]
    table: Grid | None


@dataclass(frozen=True)
class Headlines:
    study: str
    title: str
    simulated: bool
    lines: list[Headline]
    warnings: list[str]


def headlines(study: str, title: str, paths: list[str], records: Records) -> Headlines:
    tables = {PurePosixPath(path).stem: path for path in paths if layout.kind_of(path) == "tables"}
    lines, behind = [], set()
    for name, (topic, write) in _TOPICS.items():
        if name in tables and (parts := list(write(name, lambda n: records.read(tables[n])))):
            sentences = [part for part in parts if isinstance(part, str)]
            table = next((part for part in parts if isinstance(part, Grid)), None)
            lines.append(Headline(topic, records.record_of(tables[name]).step, sentences, table))
            behind |= set(checked_inputs(lineage(tables[name], records)))
    checks = layout.CHECKS.format(study=study)
    found = records.read(checks)
    shown = pressing(found)
    problems = [g for g in grouped(found[shown]) if g.level == "warning" and g.table in behind]
    warnings = [_warning(group) for group in problems[:MOST_WARNINGS]]
    if more := problems[MOST_WARNINGS:]:
        warnings.append(f"The checks of the inputs list {len(more)} more.")
    if rest := count_of_the_rest(found, shown):
        warnings.append(f"{rest}.")
    cautions = (c for p in tables.values() for c in records.record_of(p).outputs[p].cautions)
    warnings[:0] = dict.fromkeys(cautions)
    if "treatments_used" in tables and (note := caveat(records.read(tables["treatments_used"]))):
        warnings.insert(0, note)
    if failed := [
        n for n, path in tables.items() if b",not_converged" in records.locate(path).read_bytes()
    ]:
        warnings.insert(0, f"A fit did not converge, so do not rely on {', '.join(failed)}.")
    return Headlines(study, title, records.record_of(checks).simulated, lines, warnings)


def _warning(group: Group) -> str:
    first, rows = group.problems.iloc[0], group.problems.dropna(subset="row")["count"].sum()
    column = f", column {first['column']}" if first["column"] else ""
    where = f"{rows:,} rows of {first['file']}{column}" if rows > 1 else group.place
    return f"{where}: {first['message']}."


Read = Callable[[str], pd.DataFrame]


def _amount(row: Any, form: str = ",.0f") -> str:
    interval = "" if pd.isna(row.lower) else f" ({row.lower:{form}} to {row.upper:{form}})"
    status = "" if row.status == "ok" else f" [{row.status.replace('_', ' ')}]"
    return f"{row.estimate:{form}}{interval}{status}"


def _latest(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each lake's name as a sentence starts with it, and the rows of its latest estimates."""
    known = table.dropna(subset="estimate")
    for (lake,), rows in lake_groups(known.assign(lake=known.get("lake", ""))):
        rows = rows[rows["year"] == rows["year"].max()]
        rows = rows[rows["period"] == rows["period"].min()] if "period" in rows else rows
        yield f"{lake}, " if lake else "", rows.sort_values("method", ascending=False)


def _why(name: str, rows: pd.DataFrame) -> Iterator[str]:
    if rows["estimate"].max() > (1 + DIFFERENT) * rows["estimate"].min():
        yield _WHY[name]


def _index(row: Any) -> str:
    return "" if pd.isna(row.estimate) else f"{row.estimate:,.0f}"


def _share(change: float) -> str:
    return "" if pd.isna(change) else f"{change:+.0%}"


def _status(name: str, read: Read) -> Iterator[str | Grid]:
    table = read(name).sort_values(["lake", "method"], ascending=[True, False])
    if table.empty:
        return
    shown = {
        "lake": table["lake"],
        "year": table["year"],
        "method": table["method"],
        "index": [_index(row) for row in table.itertuples()],
        "interval": [
            "" if pd.isna(row.lower) else f"{row.lower:,.0f}\u00a0to\u00a0{row.upper:,.0f}"
            for row in table.itertuples()
        ],
        "change": list(map(_share, table["change"])),
        "measured": [
            "" if pd.isna(r.streams) else f"{r.measured:.0f} of {r.streams:.0f}"
            for r in table.itertuples()
        ],
        "three-year mean": table["three_year_mean"].round(),
        "target": table["target"].round(),
        "against target": table["against_target"],
        "trend": table["direction"],
    }
    yield grid(pd.DataFrame(shown), len(table))
    yield from (f"{r.sentence} Method: {r.method}." for r in table.itertuples() if r.status != "ok")
    yield from dict.fromkeys(why for _, rows in table.groupby("lake") for why in _why(name, rows))


def _report_card(name: str, read: Read) -> Iterator[str | Grid]:
    """The adults have their own headline."""
    rows = read(name).query("metric != 'adults'")
    if len(rows):
        shown = rows[["lake", "metric", "year"]].assign(
            **{
                "best estimate": rows["recommended"].fillna(rows["estimate"]).round(2),
                "commission": rows["estimate"].round(2),
                "three-year mean": rows["three_year_mean"].round(2),
                "target": rows["target"],
                "against target": rows["against_target"],
                "trend": rows["direction"],
            }
        )
        yield grid(shown, len(shown))
        yield from rows.loc[rows["status"] != "ok", "sentence"]


def _totals(name: str, read: Read) -> Iterator[str]:
    latest = list(_latest(read(name).query("method != 'surveyed'")))
    for lake, rows in latest:
        both = "; ".join(f"{row.method} {_amount(row)}" for row in rows.itertuples())
        yield f"{lake}{rows['year'].iloc[0]:.0f}: {both}."
    yield from dict.fromkeys(why for _, rows in latest for why in _why(name, rows))


def _stream_runs(name: str, read: Read) -> Iterator[str | Grid]:
    """Each stream's run in the latest year that has one."""
    runs = read(name).query("method == 'recommended'").dropna(subset="estimate")
    latest = runs[runs["year"] == runs["year"].max()]
    for row in latest.head(MOST_STREAMS).itertuples():
        lake = f"{row.lake}, " if latest["lake"].nunique() > 1 else ""
        yield f"{lake}{row.stream}, {row.year}: {_amount(row)}."
    if len(latest) > MOST_STREAMS:
        yield f"The table has {len(latest) - MOST_STREAMS} more streams."


def _decline(name: str, read: Read) -> Iterator[str]:
    rows = read(name).query("method == 'recommended' and source == 'integrated'")
    for row in rows.dropna(subset="estimate").itertuples():
        yield (
            f"{row.lake + ': s' if row.lake else 'S'}pawners in {row.after} differ from those in "
            f"{row.before} by {_amount(row, '+.1%')}."
        )


def _plan(name: str, read: Read) -> Iterator[str]:
    for total in read("plan_total").dropna(subset="estimate").itertuples():
        plots = read(name).query("treat")["plot"].tolist()
        more = f" and {len(plots) - MOST_NAMED} more" if len(plots) > MOST_NAMED else ""
        yield (
            f"In {total.year:.0f}, treating {total.area_ha:,.0f} ha for ${total.cost_usd:,.0f} of "
            f"a budget of ${total.budget_usd:,.0f} should kill {_amount(total)} larvae."
        )
        yield f"The plots, densest first: {', '.join(plots[:MOST_NAMED]) or 'none'}{more}."


def _passage(name: str, read: Read) -> Iterator[str]:
    words = {
        "exploitation": ("The trap took {} of the run.", ".0%"),
        "escapement_rate": ("The share that passed the dam was {}.", ".1%"),
        "abundance": ("The run was {} fish.", ",.0f"),
    }
    for row in read(name).dropna(subset="estimate").itertuples():
        if row.parameter in words:
            yield words[row.parameter][0].format(_amount(row, words[row.parameter][1]))


_TOPICS: dict[str, tuple[str, Callable[[str, Read], Iterator[str | Grid]]]] = {
    "adult_status": ("Against the target", _status),
    "lake_status": ("Marks and lake trout", _report_card),
    "lake_spawners": ("Spawners in the lake", _totals),
    "stream_runs": ("Runs in the trapped streams", _stream_runs),
    "abundance_decline": ("The trend from all sources", _decline),
    "river_abundance": ("Larvae in the river, by the latest survey", _totals),
    "larval_abundance": ("Larvae in the river, by the population model", _totals),
    "treatment_plan": ("Plots to treat", _plan),
    "passage_parameters": ("Dam and trap", _passage),
}
