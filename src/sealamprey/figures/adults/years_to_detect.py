"""The figure of the years needed to detect a fall in abundance."""

import numpy as np
import pandas as pd

from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, look
from sealamprey.lake_names import lake_groups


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
    names = list(drawn["series"].unique())
    declines = sorted(table["decline"].unique())
    panels = plot.panels(list(lakes), "Fall in abundance", "Years", columns=2, height=2.6)
    for axes, rows in zip(panels, lakes.values(), strict=True):
        top = 1.15 * rows[[*INTERVAL, "years_on_each_side"]].max(axis=None)
        if rows["estimate"].isna().any():  # Its triangle must stand above 50.
            top = np.fmax(top, 57)
        for name, own in rows.groupby("series"):
            number = names.index(name)
            shift = 0.6 * ((number + 0.5) / len(names) - 0.5)
            at, style = np.searchsorted(declines, own["decline"]) + shift, look(number)
            axes.vlines(at, own["lower"], own["upper"].fillna(top), style["color"], alpha=0.5, lw=1)
            axes.plot(at + 0.09, own["years_on_each_side"], ls="", mfc="white", ms=4, **style)
            axes.plot(at, own["estimate"], ls="", ms=4, label=name.replace("_", " "), **style)
            never = own["estimate"].isna().to_numpy()
            axes.plot(at[never], [0.98 * top] * never.sum(), "^", color=style["color"])
        axes.plot(
            [], [], "o", color=INK, mfc="white", ms=4, label="with equal years before and after"
        )
        axes.plot([], [], "^", color=INK, label=f"over 50 years, with {years_before} before")
        axes.set_xticks(range(len(declines)), [f"{decline:.0%}" for decline in declines])
        axes.set(xlim=(-0.5, len(declines) - 0.5), ylim=(0, top))
    return plot
