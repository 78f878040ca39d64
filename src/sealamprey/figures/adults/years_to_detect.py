"""The figure of the years needed to detect a fall in abundance."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, lake_title, look, spaced
from sealamprey.headlines.words import listed
from sealamprey.lake_names import lake_groups


def _in_words(row: Any) -> str:
    years = "over 50" if pd.isna(row.estimate) else f"{row.estimate:.0f}"
    return f"{years} for {row.decline:.0%}"


def years_needed(table: pd.DataFrame, power: float, years_before: int) -> Plot:
    plot = Plot(
        "The years needed to detect a fall in abundance",
        f"The years after a lasting fall that find it with a chance of {power:.0%}. Filled points "
        f"have {years_before} years before it, and 95% intervals; open ones have as many years "
        "before as after. A line that runs off the top means over 50 years.",
        table[["lake", "series", "decline", *INTERVAL, "years_on_each_side"]],
    )
    has_years = table[["lower", "years_on_each_side"]].notna().any(axis=1)
    drawn = plot.numbers[has_years | (table["status"] == "not_detectable")]
    lakes = {lake: rows for (lake,), rows in lake_groups(drawn)}
    plot.shows.append("The years needed against the fall in abundance, as points with intervals.")
    for names, own in lake_groups(drawn, "series"):
        plot.shows.append(
            f"{spaced(lake_title(*names))}: {listed(map(_in_words, own.itertuples()))}."
        )
    names = list(drawn["series"].unique())
    declines = sorted(table["decline"].unique())
    columns = 2 if len(lakes) == 4 else 3
    for axes, rows in plot.by_title(
        lakes, "Fall in abundance", "Years", columns=columns, height=2.6
    ):
        top = 1.15 * rows[[*INTERVAL, "years_on_each_side"]].max(axis=None)
        if rows["estimate"].isna().any():  # Its triangle must stand above 50.
            top = np.fmax(top, 57)
        for name, own in rows.groupby("series"):
            number = names.index(name)
            shift = 0.6 * ((number + 0.5) / len(names) - 0.5)
            at, style = np.searchsorted(declines, own["decline"]) + shift, look(number)
            axes.vlines(at, own["lower"], own["upper"].fillna(top), style["color"], alpha=0.5, lw=1)
            axes.plot(at + 0.09, own["years_on_each_side"], ls="", mfc="white", ms=4, **style)
            axes.plot(at, own["estimate"], ls="", ms=4, label=spaced(name), **style)
            never = own["estimate"].isna().to_numpy()
            axes.plot(at[never], [0.98 * top] * never.sum(), "^", color=style["color"])
        axes.plot(
            [], [], "o", color=INK, mfc="white", ms=4, label="with equal years before and after"
        )
        axes.plot([], [], "^", color=INK, label=f"over 50 years, with {years_before} before")
        axes.set_xticks(range(len(declines)), [f"{decline:.0%}" for decline in declines])
        axes.set(xlim=(-0.5, len(declines) - 0.5), ylim=(0, top))
    return plot
