"""The place that the strategy `area one` treats, which differs from river to river.

In Robinson (2013) it is 541 ha near the spawning rapids, with 60% of the recruits. That is not the
Commission's region 1.
"""

from collections.abc import Sequence
from dataclasses import replace

from sealamprey.larvae.planning.strategy_river import AREA_ONE_HA, StrategyRiver

#: A region with less of the recruits than this is not the paper's kind of place. A judgement.
LEAST_SHARE = 0.5


def treating_plots(river: StrategyRiver, plots: Sequence[str]) -> StrategyRiver:
    """The river with these plots, and nothing outside them, as its area one."""
    listed = river.areas["in_plot"] & river.areas["plot"].isin(plots)
    label = "the listed plot" if listed.sum() == 1 else f"the {listed.sum()} listed plots"
    areas = river.areas.assign(area_one=listed)
    return replace(river, areas=areas, area_one=label, lists_plots=True)


def share_of_recruits(river: StrategyRiver) -> float:
    return float(river.areas["share"][river.areas["area_one"]].sum() / river.areas["share"].sum())


def description(river: StrategyRiver) -> str:
    hectares = river.areas["area_ha"][river.areas["area_one"]].sum()
    return f"{river.area_one} ({hectares:,.0f} ha, {share_of_recruits(river):.0%} of the recruits)"


def cautions(river: StrategyRiver | None) -> list[str]:
    """Say so where a region's number alone has made it area one."""
    if not river or river.source == "paper" or river.lists_plots:
        return []
    if share_of_recruits(river) >= LEAST_SHARE:
        return []
    return [
        f"The strategy `area one` treats {description(river)}. Robinson's had {AREA_ONE_HA} ha and "
        "60% of the recruits. To treat another place, list its plots in strategies.area_one_plots."
    ]
