"""Lengths and areas of the larval survey that were typed in another unit."""

from collections.abc import Mapping

from sealamprey.inputs.rows import Rows

#: The longest of 504 larvae aged in the St. Marys is 18 cm, and those of age 1 average 43 mm.
SHORTEST_USUAL_MM = 18
#: A file of the survey's lengths needs this many to show its unit.
FEWEST_LENGTHS = 5
#: In hectares. The St. Marys has 8,147, of which 922 are in plots that are all under 30.
LARGEST_HA = {"plots": 2_000, "strata": 100_000, "treated_area": 100_000}
#: The plots may exceed their strata by this factor, as outlines change. An acre is 0.4 ha.
MOST_PLOTS_TO_STRATA = 1.5


def check_units(tables: Mapping[str, Rows]) -> None:
    for name, fewest in (("aged_larvae", 1), ("larval_lengths", FEWEST_LENGTHS)):
        if name in tables:
            _lengths(tables[name], fewest)
    too_large = [_areas(tables[name], ha) for name, ha in LARGEST_HA.items() if name in tables]
    if "plots" in tables and "strata" in tables and not any(too_large):
        _plots_within_strata(tables["plots"], tables["strata"])


def _lengths(rows: Rows, fewest: int) -> None:
    by_file = rows["length_mm"].where(rows["length_mm"] > 0).groupby(rows["_source"], sort=False)
    other_unit = by_file.transform("median") < SHORTEST_USUAL_MM
    rows.error(
        other_unit & (by_file.transform("count") >= fewest) & ~rows["_source"].duplicated(),
        "length_mm",
        f"most of this file's lengths are under {SHORTEST_USUAL_MM}, so they are not in mm",
        "Give the lengths in millimetres.",
    )


def _areas(rows: Rows, largest_ha: float) -> bool:
    too_large = rows["area_ha"] > largest_ha
    message = f"the area is over {largest_ha:,} hectares, so it is probably in square metres (m²)"
    rows.error(too_large, "area_ha", message, "Give it in hectares: divide m² by 10,000.")
    return bool(too_large.any())


def _plots_within_strata(plots: Rows, strata: Rows) -> None:
    in_plots, in_strata = plots["area_ha"].sum(), strata["area_ha"][strata["in_plot"] == 1].sum()
    if strata.whole and in_plots > MOST_PLOTS_TO_STRATA * in_strata > 0:
        plots.problems.add(
            "warning",
            "plots",
            "the plots cover far more than the strata inside the plots do",
            detail=f"{in_plots:,.6g} ha against {in_strata:,.6g} ha",
            remedy="Check that both are in hectares, and that no stratum is missing.",
        )
