"""The Commission's files of lake trout and of control effort."""

import re

import pandas as pd

from sealamprey.inputs.files.sheet import Cell
from sealamprey.inputs.parsing.header import Layout
from sealamprey.inputs.rows import Rows
from sealamprey.inputs.schema import InputColumn, fold_header
from sealamprey.inputs.tables.catalog import headed
from sealamprey.inputs.tables.common import LAKE, YEAR
from sealamprey.lake_names import NAMES

#: From how a header starts, folded, to our column.
_EFFORT = {
    "fielddays": "staff_days",
    "staffdays": "staff_days",
    "tfm": "tfm_kg",
    "bayer": "bayer_kg",
    "bayluscide": "bayer_kg",
}
_JOINT = " | "
_TOTAL = re.compile(r".*(total|all ?lakes|great ?lakes|basin).*", re.IGNORECASE)
#: A total may differ from the sum of five rounded parts by this much, or by a hundredth.
_ROUNDING = 3


def _effort_in(header: str) -> str | None:
    folded = fold_header(header[:200])
    return next((name for start, name in _EFFORT.items() if folded.startswith(start)), None)


def _under_lakes(above: list[Cell], cells: list[Cell]) -> list[Cell]:
    """Each header of effort, with its lake's name before it.

    A lake's columns end where a header comes again. Its name may stand over any of them.
    """
    if "lake" in (fold_header(str(cell)[:200]) for cell in cells):
        return cells
    blocks: list[dict[str, int]] = []
    for at, cell in enumerate(cells):
        if name := _effort_in(str(cell)):
            if not blocks or name in blocks[-1]:
                blocks.append({})
            blocks[-1][name] = at
    titled = list(cells)
    for block in blocks:
        names = {str(above[at]) for at in block.values() if at < len(above) and above[at] != ""}
        if len(names) != 1:
            return cells
        for at in block.values():
            titled[at] = f"{min(names)}{_JOINT}{cells[at]}"
    return titled


def _effort_column(header: str) -> InputColumn | None:
    lake, joint, own = header.rpartition(_JOINT)
    name = _effort_in(own) if joint else None
    return InputColumn(f"{name}{_JOINT}{lake}", "number", required=False) if name else None


def _effort_by_lake(rows: Rows) -> None:
    """A row for each lake and year. The total is only checked."""
    frame = rows.frame
    own = [name for name in frame if _JOINT in name]
    of_lake: dict[str, dict[str, pd.Series]] = {}
    for column in own:
        name, lake = column.split(_JOINT, 1)
        of_lake.setdefault(lake, {})[name] = frame[column]
    totals = {lake: of_lake.pop(lake) for lake in list(of_lake) if _TOTAL.fullmatch(lake)}
    for lake, columns in totals.items():
        for name, total in columns.items():
            parts = sum(values[name].fillna(0) for values in of_lake.values() if name in values)
            differs = (total - parts).abs() > (total / 100).clip(lower=_ROUNDING)
            message = "the total is not the sum of the lakes, and only the lakes' figures are used"
            rows.warn(differs, f"{name}{_JOINT}{lake}", message, "Check the row.")
    shared = frame.drop(columns=own)
    by_lake = [shared.assign(lake=lake, **columns) for lake, columns in of_lake.items()]
    rows.frame = pd.concat(by_lake or [shared.head(0)], ignore_index=True)


def lake_from_file_name(rows: Rows) -> None:
    """For rows without a lake, as in TroutSuperior.csv. A sheet's name goes before its file's."""

    def named(texts: list[str]) -> str:
        found = ([lake for lake in NAMES if lake.lower() in text.lower()] for text in texts)
        return next((lakes[0] for lakes in found if len(lakes) == 1), "")

    lakes = rows.of_source(
        lambda source: named([source.sheet, re.split(r"[/\\]", source.file)[-1]])
    )
    rows.frame["lake"] = rows["lake"].where(rows["lake"] != "", lakes).astype(str)


LAYOUTS = {
    "trout_surveys": (
        Layout(
            (
                LAKE,
                YEAR,
                headed("trout_surveys", "cpe", "cpe"),
                headed("trout_surveys", "cpe_lower", "lo"),
                headed("trout_surveys", "cpe_upper", "hi"),
                headed("trout_surveys", "marks", "wound", required=True, default=float("nan")),
                headed("trout_surveys", "marks_lower", "wlo", "wound.lower"),
                headed("trout_surveys", "marks_upper", "whi", "wound.upper"),
            ),
            "Lake trout of one lake",
        ),
    ),
    "control_effort": (
        Layout(
            (YEAR,),
            "ControlTable, with a row of lakes above its header",
            _effort_by_lake,
            _effort_column,
            needs_extra=True,
            retitle=_under_lakes,
        ),
    ),
}
