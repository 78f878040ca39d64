"""Figures of scenarios, the retrospective and the bridge."""

import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.marks import band, dots, forest, line, name_rows, year_axis
from sealamprey.figures.plot import Plot, small_multiples
from sealamprey.figures.style import AID, GREY, INK, INTERVAL, graded, lake_title, shorten
from sealamprey.headlines.changes import scenario_name
from sealamprey.headlines.words import listed
from sealamprey.results.headlines import QUANTITIES
from sealamprey.results.what_if import BASE

_SERIES = ["quantity", "lake"]
#: The retrospective shows so many years before its earliest peel ends.
_YEARS_BEFORE = 5


def _by_series(plot: Plot, **layout: Any) -> Iterator[tuple[Axes, pd.DataFrame]]:
    def title(quantity: str, lake: str) -> str:
        said = lake_title(lake, QUANTITIES[quantity].label)
        return said[0].upper() + said[1:]

    return plot.by_group(_SERIES, title=title, most=16, **layout)


def scenarios(table: pd.DataFrame) -> Plot:
    latest = table[table["latest"]].dropna(subset="estimate")
    moved = latest.groupby(_SERIES)["differs"].transform("any")
    shown = latest[moved] if moved.any() else latest
    plot = Plot(
        "What if",
        "The latest value of each headline that a scenario changes, with its 95% interval. The "
        "line marks the study's own. Under a plan stands what enters it (+) or leaves it (−).",
        shown[["scenario", "title", *_SERIES, "year", *INTERVAL, "enters", "leaves"]],
    )
    height = 0.5 + 0.36 * shown["scenario"].nunique()
    for axes, rows in _by_series(plot, height=height):
        forest(axes, rows, "scenario")
        name_rows(axes, (_scenario_label(row, rows["year"].iloc[0]) for row in rows.itertuples()))
        for own in rows.loc[rows["scenario"] == BASE, "estimate"]:
            axes.axvline(own, color=GREY, linewidth=0.7, label=AID)
        for place, row in enumerate(rows.itertuples()):
            changed = {"+": row.enters, "−": row.leaves}
            said = "    ".join(f"{sign} {_some(names)}" for sign, names in changed.items() if names)
            below = axes.get_yaxis_transform()
            axes.text(0.005, place + 0.12, said, transform=below, va="top", size=7, in_layout=False)
        axes.set_xlim(left=0)
    return plot


def _scenario_label(row: Any, first_year: float) -> str:
    """With its year, if that is not the one of the panel's first row."""
    is_other = bool(pd.notna(row.year) and row.year != first_year)
    name = "\n".join(textwrap.wrap(scenario_name(row), 32, max_lines=2 - is_other, placeholder="…"))
    return name + f"\n(its figure of {row.year})" * is_other


def _some(names: str) -> str:
    """Whole names, in half of a panel's width."""
    every = names.split(", ")
    fitting = sum(len(", ".join(every[: count + 1])) <= 40 for count in range(len(every)))
    return shorten(listed(every, max(fitting, 1)), 55)


def retrospective(base: pd.DataFrame, peels: pd.DataFrame, rho: pd.DataFrame) -> Plot:
    start = (peels.groupby(_SERIES)["ends"].min() - _YEARS_BEFORE).rename("start")
    both = pd.concat([base.assign(peel=0), peels]).join(start, on=_SERIES)
    plot = Plot(
        "The retrospective",
        "Each headline as it is today, with its 95% interval, and as it would have been without "
        "its last years. Each shorter series ends in a dot.",
        both.loc[both["year"] >= both["start"], [*_SERIES, "peel", "year", *INTERVAL]],
    )
    layout = small_multiples(len(start)) | {"sharex": False}
    by_series = rho.set_index(_SERIES)["estimate"]
    for axes, rows in _by_series(plot, **layout):
        band(axes, rows[rows["peel"] == 0], "year", label="all years", color=INK, marker="")
        for peel, own in rows[rows["peel"] > 0].groupby("peel"):
            style = graded(int(peel), int(peels["peel"].max()) + 1)
            line(
                axes, own, "year", "estimate", label=f"{peel:.0f} dropped", markevery=[-1], **style
            )
        said = f"Mohn's rho {by_series[tuple(rows[_SERIES].iloc[0])]:+.3f}".replace("-", "−")
        axes.set_title(said, loc="right", size=8)
        plot.shows.append(f"{axes.get_title('left')}: {said}.")
        year_axis(axes, rows["year"], 6)
        axes.set_ylim(bottom=0)
    return plot


def bridge(table: pd.DataFrame) -> Plot:
    shown = table[table["latest"]].dropna(subset="estimate")
    plot = Plot(
        "From the figures as issued to today's",
        "The latest figures of the previous archive, with their 95% intervals, after each kind of "
        "change in turn. The line marks the figure as issued, and the shares are of that.",
        shown[[*_SERIES, "year", "stage", *INTERVAL, "change"]],
    )
    columns = 1 + (shown.groupby(_SERIES).ngroups > 2)
    for axes, rows in _by_series(plot, columns=columns, height=1.7):
        issued, year = rows[["estimate", "year"]].iloc[0]
        dots(axes, rows.assign(stage=rows["stage"].str.replace("_", "\n")), "stage")
        axes.axhline(issued, color=GREY, linewidth=0.7, label=AID)
        axes.set_title("" if pd.isna(year) else f"{year:.0f}", loc="right", size=8)
        for place, row in enumerate(rows.itertuples()):
            if issued > 0 and abs(share := row.change / issued) >= 0.0005:
                said = f" {share:+.1%}".replace("-", "−")
                axes.annotate(said, (place, row.estimate), va="bottom", size=7.5)
    return plot
