"""A value is `printed` in its paper, or `recomputed` independently from the printed data.

A `tuned` one is printed too, but our model was chosen to match it, so it is counted as no check.
"""

from collections.abc import Mapping

import pandas as pd

from sealamprey.validation import holbrook, johnson, jones, koonce, robinson, young
from sealamprey.validation.value import Value

KEYS = ["source", "quantity", "kind"]
#: A judgement: a check that allowed chance more than this share of the value could hardly fail.
MOST_CHANCE = 0.25


def validate(published: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each published value beside ours."""
    ours: dict[str, Mapping[str, float | Value]] = {
        "Young (2005)": dict(young.values()),
        "Robinson (2013)": dict(robinson.values(tables)),
        "Holbrook (2015)": dict(holbrook.values(tables)),
        "Jones and others (2003)": dict(jones.values()),
        "Johnson and others (2016)": dict(johnson.values()),
        "Koonce (1982)": dict(koonce.values(tables["wounds"])),
    }
    return compared(published, [ours[row.source][row.quantity] for row in published.itertuples()])


def compared(published: pd.DataFrame, ours: list[float | Value]) -> pd.DataFrame:
    """They agree within the row's own tolerance, plus the error that comes with our value.

    A recomputation had the same rounded inputs as we do, but Monte Carlo error of its own.
    """
    values = [one if isinstance(one, Value) else Value(one) for one in ours]
    found = pd.DataFrame(values, index=published.index)
    from_inputs = found["input_error"].where(published["kind"] == "printed", 0)
    from_chance = found["error"].clip(upper=MOST_CHANCE * published["published"].abs())
    tolerance = published["tolerance"] + from_inputs + from_chance
    table = published.assign(ours=found["ours"].astype(float), tolerance=tolerance)
    difference = table["ours"] - table["published"]
    table["agrees"] = (difference.abs() <= tolerance) | (found["above"] & (difference > 0))
    return table[[*KEYS, "published", "ours", "agrees", "tolerance", "note"]]


def summary(table: pd.DataFrame) -> str:
    printed, recomputed = (table[table["kind"] == kind] for kind in ("printed", "recomputed"))
    differing = pd.concat([printed, recomputed]).query("not agrees")
    return (
        f"This installation's methods were run on the papers' own data. {printed['agrees'].sum()} "
        f"of {len(printed)} printed values agree, and {recomputed['agrees'].sum()} of "
        f"{len(recomputed)} that were recomputed from the printed data. Of the other "
        f"{len(differing)}, {differing['note'].notna().sum()} have a note, which gives the cause "
        "if it is known. Rows of the kind `tuned` are not counted: their model was chosen to match."
    )
