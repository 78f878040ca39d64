"""The input table of tributaries: the units that can be treated."""

from sealamprey.inputs.schema import InputColumn, InputTable
from sealamprey.inputs.tables.common import LAKE, LATITUDE, LONGITUDE, NAME, REACH, STREAM

TABLES = (
    InputTable(
        "treatment_units",
        "The streams, reaches and lentic areas that can be treated, each as a whole",
        (
            LAKE,
            STREAM,
            REACH,
            NAME,
            InputColumn(
                "habitat_ha",
                "number",
                "Hectares of type 1 habitat, plus those of type 2 times its relative density",
                positive=True,
                most=100_000,
            ),
            InputColumn(
                "cost_usd", "number", "The cost of one treatment", positive=True, hints=("cost",)
            ),
            InputColumn("crew_days", "number", "The work of one treatment", required=False),
            InputColumn(
                "kill",
                "number",
                "The share of larvae that it kills. Default: 0.925, or 0.75 if lentic",
                required=False,
                most=1,
                percent=0.01,
                describes=True,
                advice="Write a share, such as 0.95, or 95%.",
            ),
            InputColumn("lentic", "boolean", "It lies in the lake, off a river's mouth", False),
            InputColumn(
                "length_m", "number", "Its length, for `habitat_transects`", False, positive=True
            ),
            LATITUDE,
            LONGITUDE,
        ),
        key=("lake", "stream", "reach"),
    ),
)
