"""Figures of next year's survey of adults."""

import pandas as pd

from sealamprey.figures.marks import band, from_zero
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, LOOKS, lake_title
from sealamprey.lake_names import lake_groups

_MEASURES = {"cv": "CV among years", "true_error": "True error (log RMSE)", "power": "Power"}
_ADVICE = {
    "cv": "CV of the total from traps",
    "tags_needed": "Transformer tags needed",
    "share_trapped": "Share of the spawners in trapped streams",
    "share_removed": "Share of the spawners caught",
}


def _by_quantity(plot: Plot, names: dict[str, str], x: str, columns: int) -> zip:
    known = plot.numbers.dropna(subset="estimate")
    several = known["lake"].nunique() > 1
    groups = [
        (lake_title(lake * several, title), rows)
        for (lake,), of_lake in lake_groups(known)
        for quantity, title in names.items()
        if len(rows := of_lake[of_lake["quantity"] == quantity])
    ]
    panels = plot.panels([title for title, _ in groups], x, columns=columns, height=2.4)
    for axes in panels:
        axes.locator_params(axis="x", integer=True)
    return zip(panels, (rows for _, rows in groups), strict=True)


def designs(table: pd.DataFrame, decline: float) -> Plot:
    plot = Plot(
        "Traps against transformer tags, over ten simulated years",
        "Each further trap costs tags. A ring marks the best design, and bands are Monte Carlo "
        f"error. Power is the chance of detecting a {decline:.0%} decline between two five-year "
        "periods. The published trials resample today's streams and have no process noise. The "
        "recommended ones add the largest untrapped streams, in lakes drawn from the posterior.",
        table[["lake", "method", "traps", "tags", "quantity", *INTERVAL, "best"]],
    )
    for axes, rows in _by_quantity(plot, _MEASURES, "Streams trapped", 3):
        for method, line in rows.groupby("method"):
            band(axes, line, "traps", LOOKS[method], method)
            best = line[line["best"]].head(1)
            axes.plot(best["traps"], best["estimate"], "o", color=INK, fillstyle="none", ms=9)
        axes.set_ylim(0, 1.08 * rows["upper"].max())
    return plot


def advice(table: pd.DataFrame, tag_cv: float) -> Plot:
    plot = Plot(
        "What more traps would buy",
        "Traps go to the untrapped streams with the largest expected runs, and work as well as "
        f"today's. The tags are those that give the transformers a CV of {tag_cv:.0%}. Bands are "
        "95% intervals.",
        table[["lake", "quantity", "more_traps", *INTERVAL]],
    )
    for axes, rows in _by_quantity(plot, _ADVICE, "Traps beyond today's", 2):
        band(axes, rows, "more_traps")
        from_zero(axes, rows["estimate"])
    return plot
