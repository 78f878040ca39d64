"""All input tables, gathered from the modules that declare them."""

from dataclasses import replace
from typing import Any

from sealamprey.inputs.schema import InputColumn
from sealamprey.inputs.tables import adults, larvae, recruitment, telemetry, tributaries, wounding

_SUBJECTS = (adults, recruitment, tributaries, larvae, telemetry, wounding)
#: A study's tables are read and reported in this order.
TABLES = {table.name: table for subject in _SUBJECTS for table in subject.TABLES}
SUBJECT = {table.name: own.__name__.rpartition(".")[2] for own in _SUBJECTS for table in own.TABLES}
#: Tables of one family are checked against each other, and never against those of another.
FAMILY = {name: own if own in ("larvae", "telemetry") else "lakes" for name, own in SUBJECT.items()}
#: The tables whose years are those of their subject's headlines.
SURVEYS = (
    *("trap_catches", "stream_estimates", "index_history"),
    *("larval_samples", "trout_marks", "trout_surveys"),
)
#: The tables that are written out again in the Commission's layouts, with every cell as it came.
KEPT_AS_WRITTEN = (
    *("stream_estimates", "index_history"),
    *("larval_samples", "larval_lengths", "plots", "river_history"),
)


def headed(table: str, name: str, *headers: str, **changes: Any) -> InputColumn:
    """One of our columns under another program's headers."""
    return replace(TABLES[table].column(name), headers=headers, aliases=(), **changes)
