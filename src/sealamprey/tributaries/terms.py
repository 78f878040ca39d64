"""The money, the crew days, and what must or must not be treated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from sealamprey.stats.choice import Knapsack, Limit
from sealamprey.tributaries.units import labels, named, recent_spending

#: Without a budget or a history, this share of the cost of all units: each every four years.
USUAL_SHARE = 0.25


@dataclass(frozen=True)
class TributaryTerms:
    """Of the section `tributaries` of the settings."""

    budget_usd: float
    crew_days: float | None = None
    must_treat: Sequence[str] = ()
    never_treat: Sequence[str] = ()

    def choice(self, units: pd.DataFrame) -> Knapsack:
        limits = [Limit(units["cost_usd"].to_numpy(float), self.budget_usd)]
        if self.crew_days is not None:
            limits.append(Limit(units["crew_days"].fillna(0).to_numpy(float), self.crew_days))
        must, never = np.zeros((2, len(units)), bool)
        for listed, names in ((must, self.must_treat), (never, self.never_treat)):
            for _, positions in named(units, names):
                listed[positions] = True
        return Knapsack(limits, must, never)

    def unknown_units(self, units: pd.DataFrame) -> Iterator[str]:
        """A sentence for each name that means no unit, or units of several streams."""
        for setting in ("must_treat", "never_treat"):
            for name, positions in named(units, getattr(self, setting)):
                said, own = f"tributaries.{setting} names {name}", units.iloc[positions]
                if own.empty:
                    near = get_close_matches(name, list(labels(units)), n=1)
                    hint = f" Did you mean {near[0]}?" if near else ""
                    yield f"{said}, which treatment_units lacks.{hint}"
                elif len(streams := own.drop_duplicates(["lake", "stream"])) > 1:
                    each = (streams["lake"] + "/" + streams["stream"]).str.lstrip("/")
                    yield f"{said}, which is more than one stream. Write {' or '.join(each)}."

    def conflicts(self, units: pd.DataFrame) -> Iterator[str]:
        """Why no plan can meet these terms."""
        choice, names = self.choice(units), labels(units)
        for name in names[choice.must & choice.never]:
            yield f"{name} is in both tributaries.must_treat and tributaries.never_treat."
        lacking = names[units["crew_days"].isna() & ~choice.never]
        if self.crew_days is not None and len(lacking):
            yield (
                f"tributaries.crew_days is set, but treatment_units gives no crew_days for "
                f"{', '.join(lacking[:5])}{', and more' * (len(lacking) > 5)}."
            )
        for setting, limit in zip(("budget_usd", "crew_days"), choice.limits, strict=False):
            if not limit.allows(choice.must):
                yield (
                    f"The units of tributaries.must_treat take {limit.uses @ choice.must:,.12g}, "
                    f"and tributaries.{setting} is {limit.available:,.12g}. Raise it, or take a "
                    "unit out."
                )


def budgets(
    units: pd.DataFrame,
    treatments: pd.DataFrame | None,
    next_usd: float | None,
    past_usd: float | None,
) -> tuple[float, float]:
    """Next year's and a recent year's. Each stands in for the other where that is not known."""
    usual = round(USUAL_SHARE * units["cost_usd"].sum())
    options = (past_usd, np.round(recent_spending(units, treatments)), next_usd, usual)
    recent = next(float(own) for own in options if own is not None and not np.isnan(own))
    return (recent if next_usd is None else next_usd), recent
