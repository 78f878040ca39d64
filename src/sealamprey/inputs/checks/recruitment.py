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
    if plots := tables.get("backpack_plots"):
        is_other = (plots["date"] != "") & (
            plots["date"].str[:4] != plots["year"].map("{:.0f}".format)
        )
        plots.error(
            is_other, "date", "the date is not in the row's year", "Correct one of the two."
        )
        if larvae := tables.get("backpack_lengths"):
            _reaches_of_plots(larvae, plots)
    # With units of treatment, most surveys are not of recruitment.
    parent_of_surveys = "" if "treatment_units" in tables else "recruitment_surveys"
    for name, parent, keys in (
        ("habitat_transects", parent_of_surveys, SURVEY),
        ("backpack_plots", parent_of_surveys, SURVEY),
        ("backpack_lengths", "backpack_plots", [*SURVEY, "reach", "sample"]),
    ):
        if (rows := tables.get(name)) and (known := tables.get(parent)) and known.whole:
            orphan = rows.lookup(known.frame.groupby(keys).size(), keys).isna()
            named = [key for key in keys if key != "reach" or (rows[key] != "").any()]
            message = f"{parent} has no row with this {', '.join(named)}"
            rows.set_aside(orphan, keys[-1], message, "Add it there, or correct this row.")
    if larvae := tables.get("cohort_lengths"):
        early = larvae["date"].str[:4].astype(float) < larvae["treatment_year"]
        larvae.error(early, "date", "a survey before its treatment", "Correct one of the two.")


def _reaches_of_plots(larvae: Rows, plots: Rows) -> None:
    """Only one of the two tables need give the reach, unless reaches share the ids of plots."""
    keys = [*SURVEY, "sample"]
    of_id = plots.frame.groupby(keys)["reach"]
    count, reach = larvae.lookup(of_id.size(), keys), larvae.lookup(of_id.first(), keys)
    is_open = (larvae["reach"] == "") | (reach == "")
    message = "plots of several reaches have this id, and the row does not say which"
    unsure = (count > 1) & (larvae["reach"] == "") & (reach != "")
    larvae.error(unsure, "sample", message, "Add a column named reach.")
    larvae.frame["reach"] = larvae["reach"].mask(is_open & (count == 1), reach).astype(str)
    larvae.drop(unsure, faulty=True)
