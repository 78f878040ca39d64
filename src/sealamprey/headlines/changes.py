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
MOST_NAMED = 10
_BESIDE = {"record": "the Commission's figure", "target": "its target"}


def scenario_name(row: Any) -> str:
    return str(row.title or words.capitalized(row.scenario.replace("_", " ")))


def what_if(scenarios: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """Each scenario's title, and what it does to the headlines."""
    is_base = scenarios["scenario"] == BASE
    base = {(r.quantity, r.lake): r for r in scenarios[is_base & scenarios["latest"]].itertuples()}
    for _, own in scenarios[~is_base].groupby("scenario", sort=False):
        moved = own[own["latest"] & own["differs"]].itertuples()
        said = [_against_base(row, base.get((row.quantity, row.lake))) for row in moved]
        said[:0] = _in_all_lakes(own, scenarios[is_base])
        kept = set(zip(own["quantity"], own["lake"], strict=True))
        said += [f"{_name(row)}: no such figure." for key, row in base.items() if key not in kept]
        if not said and len(earlier := own[own["change"].abs() >= NOTICEABLE]):
            row = earlier.loc[earlier["change"].abs().idxmax()]
            said = [
                f"Only earlier years change, most in {subject(row)}: {words.change(row.change)}."
            ]
        yield scenario_name(own.iloc[0]), " ".join(said) or "No headline changes noticeably."


def _in_all_lakes(own: pd.DataFrame, base: pd.DataFrame) -> list[str]:
    """One budget serves them all, so a lake may gain by a cut."""
    now, was = (rows[rows["quantity"] == "tributary_kill"] for rows in (own, base))
    if len(now) < 2 or not now["differs"].any() or not was["estimate"].sum() > 0:
        return []
    share = now["estimate"].sum() / was["estimate"].sum() - 1
    return [f"The kill in all tributaries is {words.change(share)}."]


def _name(row: Any) -> str:
    return words.capitalized(subject(row))


def _against_base(row: Any, base: Any) -> str:
    is_same_year = base is not None and str(base.year) == str(row.year)
    against = "" if is_same_year else " against today's estimate of that year"
    said = f"{_name(row)}: {value(row)}"
    said += "." if pd.isna(row.change) else f", {words.change(row.change)}{against}."
    for column, by in (
        ("against_target", "The lake"),
        ("best_against_target", "By the best estimates, it"),
    ):
        if is_same_year and (verdict := getattr(row, column)) not in ("", getattr(base, column)):
            said += f" {by} {STANDINGS[verdict]}."
    changed = {"adds": row.enters, "drops": row.leaves}
    changes = [f"{what} {_named(row.quantity, names)}" for what, names in changed.items() if names]
    plan = "The plan" if is_same_year or base is None else f"Against that for {base.year}, it"
    return said + f" {plan} {', and '.join(changes)}." * bool(changes)


def _named(quantity: str, names: str) -> str:
    each = names.split(", ")
    plots = f"plot{'s' * (len(each) > 1)} " if quantity == "plan_kill" else ""
    return plots + words.listed(each, MOST_NAMED)


def why_different(bridge: pd.DataFrame) -> list[str]:
    """A sentence for each of the archive's latest figures that has moved, and one for the rest."""
    figures = [own for _, own in bridge.groupby(KEYS, sort=False, dropna=False)]
    said = [text for own in figures if own["latest"].iloc[0] for text in _of_latest(own)]
    earlier = [own for own in figures if not own["latest"].iloc[0] and _move(own, "estimate")]
    if figures and not said:
        said.append(
            f"No {'latest ' * bool(earlier)}figure of last time has moved by half a percent."
        )
    if earlier:
        most = max(earlier, key=lambda own: abs(own["change"].sum() / own["estimate"].iloc[0]))
        said.append(
            f"Of the years before, {len(earlier)} moved by half a percent or more. Most of all, "
            f"{subject(most.iloc[0])}: {_move(most, 'estimate')}."
        )
    return said


def _of_latest(stages: pd.DataFrame) -> Iterator[str]:
    first, last = stages.iloc[0], stages.iloc[-1]
    name, is_gone = _name(first), pd.notna(first.estimate) and pd.isna(last.estimate)
    if is_gone and (QUANTITIES[first.quantity].plan or first.quantity == "season_under_way"):
        # Its year has passed, so it is judged on the data that it had.
        if moved := _move(stages.iloc[:-1], "estimate", "from the same years it would now be"):
            yield f"{name}: {moved}."
    elif is_gone:
        lost = stages.loc[stages["estimate"].bfill().isna(), "stage"].iloc[0]
        yield f"{name}: with the {STAGES[lost]}, there is no such figure now."
    elif moved := _move(stages, "estimate"):
        yield f"{name}: {moved}."
    for column, what in _BESIDE.items():
        if not stages[column].equals(stages["estimate"]) and (moved := _move(stages, column)):
            yield f"{name}, {what}: {moved}."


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
            said.append(
                f"{name}: over {years}, no first estimate has moved by half a percent since."
            )
            continue
        side = "above" if row.estimate > 0 else "below"
        pattern = " That is a steady pattern." * bool(row.lower > 0 or row.upper < 0)
        said.append(
            f"{name}: over {years}, first estimates lay {abs(row.estimate):.1%} {side} today's on "
            f"average, and at most {abs(row.largest):.1%} from it.{pattern}"
        )
    return said
