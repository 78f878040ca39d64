"""Scenarios, the retrospective and the bridge, in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.headlines import words
from sealamprey.headlines.answer import STANDINGS, subject, value
from sealamprey.headlines.comparisons import KEYS
from sealamprey.results.headlines import QUANTITIES
from sealamprey.results.what_if import BASE, STAGES

#: A figure is told of once it has moved by this share, and a cause from a tenth of that.
NOTICEABLE = 0.005
UNMOVED = "No figure that was given last time has moved by half a percent."


def scenario_name(row: Any) -> str:
    return str(row.title or words.capitalized(row.scenario.replace("_", " ")))


def what_if(scenarios: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each scenario's title, and what it does to the latest headlines."""
    latest = scenarios[scenarios["latest"]]
    base = {(r.quantity, r.lake): r for r in latest[latest["scenario"] == BASE].itertuples()}
    for _, own in latest[latest["scenario"] != BASE].groupby("scenario", sort=False):
        moved = own[own["differs"]].itertuples()
        said = [_against_base(row, base.get((row.quantity, row.lake))) for row in moved]
        yield scenario_name(own.iloc[0]), " ".join(said) or "No latest headline changes."


def _against_base(row: Any, base: Any) -> str:
    said = f"{words.capitalized(subject(row))}: {value(row)}"
    is_same_year = base is not None and str(base.year) == str(row.year)
    against = "" if is_same_year else " against today's estimate of that year"
    said += "." if pd.isna(row.change) else f", {words.change(row.change)}{against}."
    if is_same_year and row.against_target not in ("", base.against_target):
        said += f" The lake {STANDINGS[row.against_target]}."
    changes = [f"adds {row.enters}"] * bool(row.enters) + [f"drops {row.leaves}"] * bool(row.leaves)
    return said + f" The plan {', and '.join(changes)}." * bool(changes)


def why_different(bridge: pd.DataFrame) -> list[str]:
    """A sentence for each of the archive's latest figures that has moved."""
    said = []
    for _, own in bridge[bridge["latest"]].groupby(KEYS, sort=False, dropna=False):
        first, last = own.iloc[0], own.iloc[-1]
        name = words.capitalized(subject(first))
        is_gone = pd.notna(first.estimate) and pd.isna(last.estimate)
        if is_gone and (QUANTITIES[first.quantity].plan or first.quantity == "season_under_way"):
            # Its year has passed, so it is judged on the data that it had.
            if moved := _move(own.iloc[:-1], "estimate", "from the same years it would now be"):
                said.append(f"{name}: {moved}.")
        elif is_gone:
            lost = own.loc[own["estimate"].bfill().isna(), "stage"].iloc[0]
            said.append(f"{name}: with the {STAGES[lost]}, there is no such figure now.")
        elif moved := _move(own, "estimate"):
            said.append(f"{name}: {moved}.")
        if not own["record"].equals(own["estimate"]) and (moved := _move(own, "record")):
            said.append(f"{name}, the Commission's figure: {moved}.")
    return said


def _move(stages: pd.DataFrame, column: str, verb: str = "it is now") -> str:
    """The causes' shares are of the figure as issued, so that they add up."""
    values = stages.set_index("stage")[column]
    was, now = values.iloc[0], values.iloc[-1]
    if not (was > 0 and abs(now / was - 1) >= NOTICEABLE):
        return ""
    parts = values.dropna().diff().dropna() / was
    parts = parts[parts.abs() >= NOTICEABLE / 10].sort_values(key=abs, ascending=False)
    causes = (f"{STAGES[s]} ({share:+.1%})".replace("-", "−") for s, share in parts.items())
    then, today = words.apart(was, now)
    return f"given as {then}, {verb} {today}, because of {words.listed(causes)}"


def retrospective_pattern(retrospective: pd.DataFrame) -> list[str]:
    """A sentence for each series that has a rho."""
    said = []
    for row in retrospective.dropna(subset="estimate").assign(year=None).itertuples():
        name, years = words.capitalized(subject(row)), f"{row.years} year{'s' * (row.years > 1)}"
        if abs(row.largest) < NOTICEABLE:
            said.append(f"{name}: over {years}, later data moved no estimate by half a percent.")
            continue
        side = "above" if row.estimate > 0 else "below"
        pattern = " That is a steady pattern." * bool(row.lower > 0 or row.upper < 0)
        said.append(
            f"{name}: over {years}, first estimates lay {abs(row.estimate):.1%} {side} today's on "
            f"average, and at most {abs(row.largest):.1%} from it.{pattern}"
        )
    return said
