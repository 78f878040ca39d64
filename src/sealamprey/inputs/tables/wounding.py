"""The input tables of wounding."""

from sealamprey.inputs.schema import Column, Table
from sealamprey.inputs.tables.common import COUNT_HEADERS, YEAR, optional

TABLES = (
    Table(
        "wounds",
        "Sea lamprey wounds on fish",
        (
            Column("group", "code", "The species or sample", aliases=("species",)),
            optional(YEAR),
            Column("wounds", "count", "Wounds on one fish", most=200),
            Column(
                "fish",
                "count",
                "Fish with that many. Without it, one row a fish",
                False,
                hints=COUNT_HEADERS,
            ),
        ),
        key=("group", "year", "wounds"),
        keyed_by="fish",
        adds=("fish",),
    ),
)
