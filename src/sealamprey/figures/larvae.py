"""Figures of the larval survey."""

import numpy as np
import pandas as pd

from sealamprey.figures.style import COLOURS, GREY, Plot, from_zero, shorten, whiskers
from sealamprey.larvae.gear import gear_correction

SURVEYS_SHOWN = 4
PLOTS_SHOWN = 80


def corrected_lengths(lengths: pd.DataFrame) -> Plot:
    measured = lengths.loc[~lengths["metamorphosing"].astype(bool), "length_mm"].dropna()
    classes = gear_correction(measured).groupby(measured // 10 * 10 + 5)
    plot = Plot(
        "Larval lengths before and after the gear correction",
        "Measured larvae of all years, in 10 mm classes. The electrofisher misses more larvae the "
        "longer they are, so each one caught counts for more than one.",
        classes.agg(caught="size", corrected="sum").reset_index(),
    )
    for axes in plot.panels([""] if len(measured) else [], "Length (mm)", "Larvae"):
        rows = plot.numbers
        axes.bar(
            rows["length_mm"], rows["corrected"], 9, color=COLOURS[5], label="after the correction"
        )
        axes.bar(rows["length_mm"], rows["caught"], 5, color=COLOURS[0], label="caught")
    return plot


def plot_densities(density: pd.DataFrame) -> Plot:
    density = density.sort_values(["year", "period"], ascending=[True, False], kind="stable")
    surveys = [rows for _, rows in density.groupby(["year", "period"], sort=False)]
    shown = [rows.nlargest(PLOTS_SHOWN, "estimate") for rows in surveys[-SURVEYS_SHOWN:]]
    scope = (
        f" The last {SURVEYS_SHOWN} of {len(surveys)} surveys." if len(surveys) > len(shown) else ""
    )
    if any(len(rows) > PLOTS_SHOWN for rows in surveys[-SURVEYS_SHOWN:]):
        scope += f" The {PLOTS_SHOWN} densest plots of each."
    plot = Plot(
        "Larval density by plot",
        f"Gear-corrected larvae of all ages a hectare, with 95% intervals, densest first.{scope}",
        pd.concat(shown or [density])[["year", "period", "plot", "estimate", "lower", "upper"]],
    )
    titles = [f"{rows['year'].iloc[0]}, {rows['period'].iloc[0]}-treatment" for rows in shown]
    for axes, rows in zip(
        plot.panels(titles, "Plot", "Larvae a hectare", height=2.2), shown, strict=True
    ):
        at = np.arange(len(rows))
        whiskers(axes, at, rows, clip_on=False)
        crowded = len(rows) * rows["plot"].str.len().max() > 70
        labels = [shorten(name, 12) for name in rows["plot"]]
        axes.set_xticks(at, labels, rotation=90 * crowded, size=6 if len(rows) > 45 else 8.5)
        axes.set_xlim(-0.7, len(rows) - 0.3)
        axes.tick_params(axis="x", color=GREY)
        from_zero(axes, rows["estimate"])
    return plot
