"""The columns that the tables of several subjects share."""

from dataclasses import replace

from sealamprey.inputs.schema import InputColumn


def optional(column: InputColumn) -> InputColumn:
    """The column where a file need not have it. Its aliases are then only proposed."""
    return replace(column, required=False, aliases=(), hints=(*column.aliases, *column.hints))


LAKE = InputColumn("lake", "code", "Needed only where a study has several lakes", required=False)
STREAM = InputColumn(
    "stream",
    "code",
    "The stream's name or code",
    aliases=("river", "stream_name", "river_name", "tributary"),
    hints=("creek",),
)
NAME = InputColumn("name", "text", "The name to show, where `stream` is a code", required=False)
REACH = InputColumn("reach", "code", "Its part of the stream, as in `treatment_units`", False)
YEAR = InputColumn("year", "year", "Calendar year", aliases=("yr",))
REGION = InputColumn("region", "code", "Region", required=False)
AREA_TREATED = InputColumn("area_ha", "number", "Hectares treated", aliases=("hectares",))
LATITUDE = InputColumn(
    "latitude", "number", "Decimal degrees", False, least=-90, most=90, describes=True
)
LONGITUDE = InputColumn(
    "longitude", "number", "Decimal degrees", False, least=-180, most=180, describes=True
)

COUNT_HEADERS = ("n", "count", "counts", "number", "num", "total", "quantity", "qty", "freq",
                 "frequency", "n_fish", "fish_count", "number_of_fish", "no_of_fish")  # fmt: skip
