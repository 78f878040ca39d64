"""Figures of next year's survey of adults."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.figures.marks import band, from_zero, ring
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INTERVAL, LOOKS

_MEASURES = {"cv": "CV among years", "true_error": "True error (log RMSE)", "power": "Power"}
_ADVICE = {
    "cv": "CV of the total from traps",
    "tags_needed": "Transformer tags needed",
    "share_trapped": "Share of the spawners in trapped streams",
    "share_removed": "Share of the spawners caught",
}


def _by_quantity(plot: Plot, names: dict[str, str], x: str, columns: int) -> Iterator[Any]:
    known = plot.numbers.dropna(subset="estimate")
    rows = pd.concat(known[known["quantity"] == quantity] for quantity in names)
    keys = ["lake", "quantity"]
    for axes, own in plot.by_group(keys, x, "", names.get, rows=rows, columns=columns, height=2.4):
        axes.locator_params(axis="x", integer=True)
        yield axes, own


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
            ring(axes, best["traps"], best["estimate"])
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
