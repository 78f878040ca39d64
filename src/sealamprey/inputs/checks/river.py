"""Checks of the river's published record, and of the latest survey's boats."""

import numpy as np

from sealamprey.inputs.rows import Rows
from sealamprey.larvae.survey.boats import boat_catches
from sealamprey.stats.estimates import critical_value

#: A published SD is a slip if it is this many times what its interval implies, or as many less.
MOST_SD_RATIO = 2


def check_record(record: Rows) -> None:
    estimate, se, lower, upper = (record[name] for name in ("estimate", "se", "lower", "upper"))
    remedy = "Correct the record, if it was copied wrongly."
    outside = (estimate < lower) | (estimate > upper)
    message = "the estimate lies outside its interval; it stands as published"
    record.warn(outside, "estimate", message, remedy)
    implied = (upper - estimate).where(~outside) / critical_value()
    record.warn(
        (se > MOST_SD_RATIO * implied) | (se < implied / MOST_SD_RATIO),
        "se",
        "the standard error does not fit the interval; both stand as published",
        remedy,
        detail=implied.map("the interval implies {:,.0f}".format),
    )


def compare_boats(samples: Rows) -> None:
    latest = samples.frame[samples["year"] == samples["year"].max()]
    boats = boat_catches(latest) if latest["boat"].nunique() > 1 else None
    for boat in [] if boats is None else boats.itertuples():
        own = (samples["year"] == boat.year) & (samples["period"] == boat.period)
        own &= samples["boat"] == boat.boat
        first = own & (np.cumsum(own) == 1)
        tally = (
            f"{boat.catch_in:.0f} lampreys in {boat.samples_in} samples inside the plots, and "
            f"{boat.catch_out:.0f} in {boat.samples_out} outside"
        )
        samples.report("info", first, "boat", f"the boat's catch in {boat.year:.0f}: {tally}", "")
        if boat.status == "low_boat":
            message = (
                f"the boat had a catch in {boat.hits:.0f} samples, where the other boats' rate in "
                f"the same strata gives {boat.expected_hits:.0f}; its samples are used"
            )
            samples.warn(first, "boat", message, "Check its electrofisher.")
