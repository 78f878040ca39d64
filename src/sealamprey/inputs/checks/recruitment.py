"""Checks of the surveys of yearlings."""

from collections.abc import Mapping
from typing import Any

from sealamprey.inputs.rows import Rows

SURVEY = ["stream", "year"]


def check_recruitment(tables: Mapping[str, Rows], settings: Mapping[str, Any]) -> None:
    if surveys := tables.get("recruitment_surveys"):
        crossed = surveys["yearling_min_mm"] >= surveys["yearling_max_mm"]
        surveys.error(
            crossed, "yearling_max_mm", "not above the minimum", "Correct one of the two."
        )
        barren = (surveys["females"] == 0) | (surveys["fertile_males"] == 0)
        message = "no females or no fertile males, so the test for compensation leaves it out"
        surveys.warn(barren, "females", message, "Correct the count if it is not a true zero.")
    if transects := tables.get("habitat_transects"):
        wider = transects["type_1_m"] + transects["type_2_m"] > 1.001 * transects["width_m"]
        message = "the two habitats are wider than the transect"
        transects.error(wider, "width_m", message, "Give all three in metres, not percent.")
    for name, parent, keys in (
        ("habitat_transects", "recruitment_surveys", SURVEY),
        ("backpack_plots", "recruitment_surveys", SURVEY),
        ("backpack_lengths", "backpack_plots", [*SURVEY, "sample"]),
    ):
        if (rows := tables.get(name)) and (known := tables.get(parent)) and known.whole:
            orphan = rows.lookup(known.frame.groupby(keys).size(), keys).isna()
            message = f"{parent} has no row with this {', '.join(keys)}"
            rows.set_aside(orphan, keys[-1], message, "Add it there, or correct this row.")
    if larvae := tables.get("cohort_lengths"):
        early = larvae["date"].str[:4].astype(float) < larvae["treatment_year"]
        larvae.error(early, "date", "a survey before its treatment", "Correct one of the two.")
