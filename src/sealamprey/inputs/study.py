"""Read and check all the tables of a study, in one pass that reports every problem."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from sealamprey.inputs.as_written import as_written, with_excluded_catches
from sealamprey.inputs.attention import condensed
from sealamprey.inputs.checks.adults import check_adults, check_seasons
from sealamprey.inputs.checks.deployments import end_local_days, join_deployments
from sealamprey.inputs.checks.events import check_events
from sealamprey.inputs.checks.larvae import check_larvae
from sealamprey.inputs.checks.names import spelled_as, unify_names
from sealamprey.inputs.checks.positions import check_positions
from sealamprey.inputs.checks.recruitment import check_recruitment
from sealamprey.inputs.checks.repeats import resolve_repeats
from sealamprey.inputs.checks.telemetry import check_telemetry, join_tags
from sealamprey.inputs.checks.tributaries import check_tributaries
from sealamprey.inputs.checks.trout import check_trout, join_lifts
from sealamprey.inputs.checks.wounding import check_wounding
from sealamprey.inputs.checks.years import refuse_mistyped_years, warn_of_two_years
from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.detections.identities import Known
from sealamprey.inputs.detections.reader import Detections, read_detections
from sealamprey.inputs.earlier_years import drop_later_rows
from sealamprey.inputs.files.opening import Files, opened
from sealamprey.inputs.layouts.status import lake_from_file_name
from sealamprey.inputs.options import Correction, InputFile
from sealamprey.inputs.problems import Problems, by_level
from sealamprey.inputs.reader import read_table
from sealamprey.inputs.reviews import Covered, placed, reviewed, with_their_corrections, with_years
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.inputs.tables.catalog import KEPT_AS_WRITTEN, TABLES
from sealamprey.inputs.traps.tables import check_traps
from sealamprey.telemetry.detections.network import Network

_TYPES = {"year": "Int64", "count": "Int64", "boolean": "boolean"}


@dataclass(frozen=True)
class CheckedStudy:
    #: In our own layout and in a fixed order, so that the same values give the same bytes.
    tables: dict[str, pd.DataFrame]
    checks: pd.DataFrame
    #: For the tables that go back out in the Commission's layouts, the cells of such files.
    as_written: dict[str, pd.DataFrame] = field(default_factory=dict)
    reviews: Covered = field(default_factory=dict)

    @property
    def has_errors(self) -> bool:
        return bool((self.checks["level"] == "error").any())


def check_study(
    inputs: Mapping[str, Sequence[Mapping[str, Any]]],
    paths: Mapping[str, str | Path],
    settings: Mapping[str, Any],
    remembered: Covered | None = None,
) -> CheckedStudy:
    """`inputs` lists each table's files, and `paths` gives the file behind each cited name.

    `remembered` is what the study's reviews covered when they were first met.
    """
    with opened(paths) as files:
        return _check_study(inputs, files, settings, remembered or {})


def _check_study(
    inputs: Mapping[str, Sequence[Mapping[str, Any]]],
    files: Files,
    settings: Mapping[str, Any],
    remembered: Covered,
) -> CheckedStudy:
    problems = Problems()
    listed = {name: [InputFile(**file) for file in own] for name, own in inputs.items()}
    zone = settings.get("detections.time_zone", "UTC")
    corrections = Corrections(
        problems, season_start_month=settings.get("stream_runs.season_start_month", 1)
    )
    for number, entry in enumerate(settings.get("corrections", ()), start=1):
        corrections.add(number, Correction(**entry), TABLES[entry["table"]], zone)
    tables = {
        name: read_table(TABLES[name], own, files, problems, zone, corrections)
        for name, own in listed.items()
        if name != "detections" and not TABLES[name].of_shapes
    }
    shapes = _shapes(listed, files, problems)
    if "trout_surveys" in tables:
        lake_from_file_name(tables["trout_surveys"])
    join_lifts(tables, settings)
    unify_names(tables | shapes)
    cells = {name: as_written(tables[name]) for name in KEPT_AS_WRITTEN if name in tables}
    facts = {}
    for name, rows in tables.items():
        as_read = placed(rows, corrections.facts(rows))
        corrections.apply(rows)
        facts[name] = _latest(as_read, placed(rows, corrections.facts(rows)))
    drop_later_rows(tables, settings.get("through", {}), corrections.season_start_month)
    for name, rows in tables.items():
        if name == "tagged_fish":
            join_tags(rows)
        if name == "receivers":
            join_deployments(rows)
            end_local_days(rows, zone)
        refuse_mistyped_years(rows)
        warn_of_two_years(rows, corrections.season_start_month)
        if name not in TRAP_TABLES:
            resolve_repeats(rows)
    if estimates := tables.get("stream_estimates"):
        cells["stream_estimates"] = with_excluded_catches(cells["stream_estimates"], estimates)
    weekly = check_traps(tables, settings)
    for check in (check_adults, check_larvae, check_telemetry, check_recruitment, check_wounding):
        check(tables, settings)
    check_trout(tables, settings)
    check_tributaries(tables)
    check_positions(tables)
    check_seasons(tables, weekly.get("trap_catches"), settings)
    checked = {name: weekly[name] if name in weekly else _tidy(tables[name]) for name in tables}
    if lengths := tables.get("larval_lengths"):  # They have taken their samples' years.
        with_year = placed(lengths, corrections.facts(lengths))
        facts["larval_lengths"] = _latest(facts["larval_lengths"], with_year)
    counts = {name: (rows.read, _used(rows), rows.whole) for name, rows in tables.items()}
    if shapes:
        from sealamprey.inputs.checks.shapes import check_shapes
        from sealamprey.inputs.shapes import vertices

        check_shapes(tables | shapes)
        checked |= {name: vertices(rows) for name, rows in shapes.items()}
        counts |= {name: (rows.read, len(rows.frame), rows.whole) for name, rows in shapes.items()}
    if "detections" in listed:
        found = _detections(listed, files, problems, checked, settings, corrections)
        checked["detections"] = found.events
        counts["detections"] = (found.read, found.used, found.whole)
        if found.receivers is not None:
            checked["receivers"] = found.receivers
        facts["detections"] = found.facts
        check_events(checked, tables, problems)
    for name in inputs:
        _account(problems, name, *counts[name])
    checks, covered = reviewed(problems.frame(), facts, corrections, remembered)
    unmet = corrections.problems = Problems()
    for name in (name for name in facts if counts[name][2]):
        corrections.refuse_unmet(TABLES[name], facts[name])
    if unmet:
        checks = pd.concat([unmet.frame(), checks], ignore_index=True)
    checks = condensed(by_level(with_their_corrections(with_years(checks, facts))))
    return CheckedStudy({name: checked[name] for name in inputs}, checks, cells, covered)


def _shapes(
    listed: Mapping[str, Sequence[InputFile]], files: Files, problems: Problems
) -> dict[str, Rows]:
    if not (names := [name for name in listed if TABLES[name].of_shapes]):
        return {}
    from sealamprey.inputs.shapes import read_shapes  # Only shapes need Shapely.

    return {name: read_shapes(TABLES[name], listed[name], files, problems) for name in names}


def _detections(
    listed: Mapping[str, Sequence[InputFile]],
    files: Files,
    problems: Problems,
    checked: Mapping[str, pd.DataFrame],
    settings: Mapping[str, Any],
    corrections: Corrections,
) -> Detections:
    """They are read last, since the other tables name their fish and their arrays."""
    sites = checked.get("sites")
    respell = partial(spelled_as, [] if sites is None else Network.of(sites).site_of)
    filtered = settings.get("detections.false_filter", True)
    return read_detections(
        listed["detections"],
        files,
        problems,
        respell,
        settings.get("detections.max_lag_s", 1800) if filtered else None,
        settings.get("detections.time_zone", "UTC"),
        corrections,
        Known(
            checked.get("tagged_fish"),
            checked.get("receivers"),
            settings.get("detections.tag_life_days"),
        ),
        settings.get("through", {}).get("detections"),
    )


def _latest(earlier: pd.DataFrame, later: pd.DataFrame) -> pd.DataFrame:
    """The facts of every row, as they last were."""
    return pd.concat([earlier[~earlier.index.isin(later.index)], later])


def _used(rows: Rows) -> int:
    """The files' rows that count. A row of a matrix has become many."""
    if rows.table.name in ("recaptures", "control_effort"):
        return len(rows.frame.drop_duplicates(["_source", "_row"]))
    return len(rows.frame) + rows.merged


def _account(problems: Problems, name: str, read: int, used: int, whole: bool) -> None:
    if whole and not used:
        message = "the table has no rows to use, so the results that need it will be empty"
        if TABLES[name].of_shapes:
            message = "the file has no shape to use, so the maps are drawn without it"
        problems.add("warning", name, message, remedy="Fill it in, or take it out of config.yaml.")
    aside = read - used
    message = f"{read:,} rows read, {used:,} used, {aside:,} set aside"
    problems.add("info", name, message, rows_read=read, rows_used=used, rows_set_aside=aside)


def _tidy(rows: Rows) -> pd.DataFrame:
    table = rows.table
    columns = [column for column in table.columns if column.name not in table.passing]
    frame = rows.frame[[column.name for column in columns]]
    frame = frame.astype({c.name: _TYPES[c.kind] for c in columns if c.kind in _TYPES})
    order = list(dict.fromkeys([*table.key, *frame.columns]))
    return frame.sort_values(order, ignore_index=True)
