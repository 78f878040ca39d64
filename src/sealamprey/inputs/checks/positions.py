"""The larval samples whose coordinates cannot be right."""

from collections.abc import Mapping

from sealamprey.inputs.rows import Rows
from sealamprey.larvae.survey.locations import FAR_FROM_PLOT, FAR_FROM_REST, SWAPPED, misplaced

_REMEDIES = {
    SWAPPED: "Check whether the columns latitude and longitude have changed places.",
    FAR_FROM_REST: "Correct it. A longitude in the west is negative.",
    FAR_FROM_PLOT: "Correct its position or its plot.",
}


def check_positions(tables: Mapping[str, Rows]) -> None:
    if not (samples := tables.get("larval_samples")):
        return
    faults = misplaced(samples.frame)
    place = samples["latitude"].astype(str) + ", " + samples["longitude"].astype(str)
    for fault, remedy in _REMEDIES.items():
        message = f"the position is {fault}, so the sample is on no map and not in the surface"
        samples.warn(faults == fault, "latitude", message, remedy, values=place)
