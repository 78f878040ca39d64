"""The input tables of wounding."""

from dataclasses import replace
from math import nan

from sealamprey.inputs.schema import InputColumn, InputTable
from sealamprey.inputs.tables.common import COUNT_HEADERS, LAKE, YEAR, optional

#: The default of the setting `marking.species`.
LAKE_TROUT = ["Lake Trout", "Lean Lake Trout", "Salvelinus namaycush", "LAT", "LKT"]

_LIFT = InputColumn("lift", "code", "The lift's id, LiftID", headers=("lift", "LiftID"))
_AGENCY = InputColumn(
    "agency", "code", "Tells apart two agencies' lifts with one id", required=False
)
_MONTH = InputColumn(
    "month", "count", "1 to 12", required=False, least=1, most=12, lenient=True, describes=True
)


def _with_limits(name: str, about: str) -> tuple[InputColumn, ...]:
    return (
        InputColumn(name, "number", about, required=False),
        InputColumn(
            f"{name}_lower", "number", "The lower end of its 95% interval", False, least=None
        ),
        InputColumn(f"{name}_upper", "number", "The upper end", required=False),
    )


def _effort(name: str, about: str, header: str) -> InputColumn:
    return InputColumn(name, "number", about, required=False, headers=(name, header))


def _marks(name: str, about: str) -> InputColumn:
    return InputColumn(name, "count", about, required=False, most=200, empty_is_zero=True)


TABLES = (
    InputTable(
        "wounds",
        "Sea lamprey wounds on fish",
        (
            InputColumn("group", "code", "The species or sample", aliases=("species",)),
            optional(YEAR),
            InputColumn("wounds", "count", "Wounds on one fish", most=200),
            InputColumn(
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
    InputTable(
        "trout_lifts",
        "The lifts of the nets that caught lake trout: the Gear sheet of a wound submission",
        (_LIFT, LAKE, YEAR, _AGENCY, _MONTH),
    ),
    InputTable(
        "trout_marks",
        "The marks on each trout: the Biodata sheet of a wound submission",
        (
            _LIFT,
            InputColumn("fish", "code", "The fish's id, FishID", False, headers=("fish", "FishID")),
            InputColumn(
                "species",
                "text",
                "SpeciesName. Only lake trout count",
                required=False,
                headers=("species", "SpeciesName"),
            ),
            InputColumn("length_mm", "number", "Total length", default=nan, aliases=("length",)),
            _marks(
                "a1_a3", "Marks of stages A1 to A3. An empty count is 0, and -9999 is not known"
            ),
            _marks("a1", "Those of stage A1"),
            _marks("a2", "Those of stage A2"),
            _marks("a3", "Those of stage A3"),
            replace(LAKE, about="This and the next three come from the lift, if it has them"),
            optional(YEAR),
            _AGENCY,
            _MONTH,
        ),
    ),
    InputTable(
        "trout_surveys",
        "Each lake's yearly abundance of lake trout and marking rate, as they were published",
        (
            replace(LAKE, about="Without it, one of the five lakes that the file's name holds"),
            replace(YEAR, about="The year of the survey"),
            *_with_limits("cpe", "The abundance of lake trout, in any one unit"),
            *_with_limits("marks", "Marks on 100 trout"),
        ),
        key=("lake", "year"),
    ),
    InputTable(
        "control_effort",
        "What was spent on each lake's treatments",
        (
            LAKE,
            replace(YEAR, about="The year of the treatments"),
            _effort("staff_days", "Days in the field", "Field Days"),
            _effort("tfm_kg", "TFM, as kg of active ingredient", "TFM"),
            _effort("bayer_kg", "Bayluscide, likewise", "Bayer"),
        ),
        key=("lake", "year"),
    ),
)
