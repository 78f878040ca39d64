"""What each plot would cost to treat, and what the crews must or must not do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from sealamprey.larvae.survey.plot_fates import CURRENT
from sealamprey.stats.choice import Knapsack, Limit


@dataclass(frozen=True)
class Terms:
    """The section `treatment` of the settings."""

    budget_usd: float = 500_000
    cost_per_ha_usd: float = 4395.5
    cost_per_plot_usd: float = 0
    must_treat: Sequence[str] = ()
    never_treat: Sequence[str] = ()


def plot_costs(plots: pd.DataFrame, terms: Terms) -> pd.DataFrame:
    names = plots["plot"].map(plain_name)
    return plots[["plot"]].assign(
        cost_usd=plots["area_ha"] * terms.cost_per_ha_usd + terms.cost_per_plot_usd,
        must=names.isin(list(map(plain_name, terms.must_treat))),
        never=names.isin(list(map(plain_name, terms.never_treat))),
    )


def plain_name(plot: str) -> str:
    return "".join(plot.casefold().split())


def plot_choice(costs: pd.DataFrame, overlaps: pd.DataFrame | None, budget_usd: float) -> Knapsack:
    """No two plots that share their ground are both treated."""
    place = {plot: position for position, plot in enumerate(costs["plot"])}
    pairs = [] if overlaps is None else overlaps[["plot", "other"]].to_numpy()
    return Knapsack(
        [Limit(costs["cost_usd"].to_numpy(float), budget_usd)],
        costs["must"].to_numpy(bool),
        costs["never"].to_numpy(bool),
        [(place[a], place[b]) for a, b in pairs if a in place and b in place and a < b],
    )


def unknown_plots(fates: pd.DataFrame, overlaps: pd.DataFrame, terms: Terms) -> Iterator[str]:
    """A sentence for each plot that the terms name, and that is not a current one."""
    known = {plain_name(row.plot): row for row in fates.itertuples()}
    current = fates[fates["fate"] == CURRENT]
    for setting, names in (("must_treat", terms.must_treat), ("never_treat", terms.never_treat)):
        for name in names:
            named = f"treatment.{setting} names plot {name}"
            if (plot := known.get(plain_name(name))) is None:
                yield f"{named}, which the table of plots lacks."
            elif plot.fate != CURRENT:
                heirs = overlaps.loc[overlaps["plot"] == plot.plot, "other"]
                held = " and ".join(heirs[heirs.isin(current["plot"])])
                now = f"Its ground is now in {held}." if held else "List it again if it is in use."
                yield f"{named}, which was {plot.fate} after {plot.last_year}. {now}"


def conflicts(fates: pd.DataFrame, overlaps: pd.DataFrame, terms: Terms) -> Iterator[str]:
    """Why no plan can meet these terms."""
    costs = plot_costs(fates[fates["fate"] == CURRENT], terms)
    choice, names = plot_choice(costs, overlaps, terms.budget_usd), costs["plot"].to_numpy()
    for name in names[choice.must & choice.never]:
        yield f"Plot {name} is in both treatment.must_treat and treatment.never_treat."
    for pair in map(list, choice.rivals):
        if choice.must[pair].all():
            both = " and ".join(names[pair])
            yield f"treatment.must_treat names plots {both}, which share their ground."
    if not choice.limits[0].allows(choice.must):
        yield (
            f"The plots of treatment.must_treat ({', '.join(names[choice.must])}) cost "
            f"${costs['cost_usd'][choice.must].sum():,.2f}, and treatment.budget_usd is "
            f"${terms.budget_usd:,.2f}. Raise the budget, or take a plot out."
        )
