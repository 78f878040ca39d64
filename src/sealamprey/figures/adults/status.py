"""The figures of the status report."""

import io
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages

from sealamprey.adults.index.judging import TREND_YEARS
from sealamprey.adults.status.metrics import EFFORT, METRICS, YEARS_FROM_CONTROL, best_estimates
from sealamprey.figures.marks import (
    crosses,
    from_zero,
    line,
    mark_cut_intervals,
    notice,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import ROOM, Plot
from sealamprey.figures.style import COLOURS, GREY, INK, INTERVAL, lake_title, look

TITLES = {
    "adults": "Adult Index",
    "marks": "Marks on 100 trout",
    "trout": "Lake trout",
    "staff_days": "Field days",
    "tfm_kg": "TFM, kg",
    "bayer_kg": "Bayer, kg",
}
_X = "Year of spawning"
_SHIFTED = (
    f"Control effort is shown {YEARS_FROM_CONTROL} years later, with the spawners it bears on."
)
_PAGE_INCHES = (8.5, 11)


def report_card(status: pd.DataFrame, metrics: pd.DataFrame) -> Plot:
    """Trout have no target, so they are set against their own mean."""
    judged = metrics[metrics["metric"].isin(METRICS)]
    by_series = judged.groupby(["lake", "metric"])
    base = judged["target"].where(
        judged["metric"] != "trout", by_series["estimate"].transform("mean")
    )
    recent = judged["year"] > by_series["year"].transform("max") - TREND_YEARS
    numbers = judged[["lake", "metric", "year"]].assign(multiple=judged["three_year_mean"] / base)
    plot = Plot(
        "The report card",
        "The last five three-year means, as multiples of their targets. Trout have no target, and "
        "are shown against their mean in all years. Steady is the Commission's word for no clear "
        "trend.",
        numbers[recent],
    )
    top = max(1.6, 1.5 * plot.numbers["multiple"].max())
    verdicts = status.set_index(["lake", "metric"])
    plot.shows.append("Lines of the last five three-year means, as multiples of their targets.")
    for axes, (lake, metric) in _grid(plot, status, METRICS, "Three-year mean ÷ target", 3):
        if (lake, metric) not in verdicts.index:
            notice(axes, "No data")
            continue
        rows = plot.numbers.query("lake == @lake and metric == @metric")
        verdict = verdicts.loc[lake, metric]
        number = {"met": 2, "above": 1}.get(verdict["against_target"], 0)
        axes.plot(rows["year"], rows["multiple"], **look(number))
        axes.axhline(1, color=GREY if metric == "trout" else INK, linestyle="--", linewidth=0.8)
        axes.text(0.02, 0.97, _in_short(verdict), transform=axes.transAxes, va="top", weight="bold")
        words = " ".join(_in_short(verdict).lower().split())
        plot.shows.append(f"{axes.get_title('left')}: {words}.")
        axes.set_ylim(0, top)
        axes.grid(visible=False)
        year_axis(axes, rows["year"], ticks=4)
        axes.set_xticks(rows["year"].to_numpy(float)[::-2])
    return plot


def _grid(
    plot: Plot, table: pd.DataFrame, of: Sequence[str], y: str = "", lakes_abreast: int = 1
) -> Iterator[tuple[Axes, tuple[str, str]]]:
    """A row for each lake, and a column for each metric. With one metric, lakes may be abreast."""
    lakes, shown = table["lake"].unique(), [name for name in of if name in set(table["metric"])]
    cells = {
        lake_title(lake * (len(lakes) > 1), TITLES[metric]): (lake, metric)
        for lake in lakes
        for metric in shown
    }
    columns = len(shown) if len(shown) > 1 else lakes_abreast
    height = np.clip(ROOM * columns / max(len(cells), 1), 1.15, 2.4)
    return plot.by_title(cells, _X, y, columns=columns, height=height)


def _in_short(verdict: pd.Series) -> str:
    against = {"met": "meets target", "above": "above target"}.get(verdict["against_target"], "")
    direction = verdict["direction"].replace("unclear", "steady")
    doubt = "" if verdict["status"] == "ok" else f"\n[{verdict['status'].replace('_', ' ')}]"
    return (", ".join(filter(None, [against, direction])) or "not judged").capitalize() + doubt


def metric_series(metrics: pd.DataFrame) -> Plot:
    caption = (
        "The best estimates with their 95% intervals, and the Commission's figures with their "
        "three-year means and targets."
    )
    return _by_lake_and_metric("Adults, marks and trout", caption, metrics, METRICS)


def effort_series(metrics: pd.DataFrame) -> Plot:
    caption = f"Lampricides are in kilograms of active ingredient. {_SHIFTED}"
    return _by_lake_and_metric("Control effort", caption, metrics, EFFORT)


def _by_lake_and_metric(title: str, caption: str, table: pd.DataFrame, of: Sequence[str]) -> Plot:
    columns = ["lake", "metric", "year", *INTERVAL, "record", "three_year_mean", "target"]
    table = best_estimates(table)
    plot = Plot(
        title, caption, table.loc[table["metric"].isin(of), columns].dropna(subset="estimate")
    )
    for axes, (lake, metric) in _grid(plot, plot.numbers, of):
        own = (plot.numbers["lake"] == lake) & (plot.numbers["metric"] == metric)
        _series(axes, plot.numbers[own], plot.numbers["year"])
    return plot


def _series(axes: Axes, rows: pd.DataFrame, years: pd.Series) -> None:
    if rows["estimate"].isna().all():
        notice(axes, "No data")
        return
    if rows["metric"].iloc[0] in EFFORT:
        axes.bar(rows["year"], rows["estimate"], 0.8, color=COLOURS[5])
    else:
        whiskers(axes, rows["year"], rows, 0, "best estimate", markersize=2.2)
        crosses(axes, rows["year"], rows["record"])
        line(axes, rows, "year", "three_year_mean", label="three-year mean", color=INK, marker="")
    for target in rows["target"].dropna().unique():
        axes.axhline(target, color=COLOURS[1], linestyle="--", linewidth=1, label="target")
    from_zero(axes, pd.concat([rows["estimate"], rows["target"]]))
    mark_cut_intervals(axes, rows)
    year_axis(axes, years, ticks=4)


def lake_pages(status: pd.DataFrame, metrics: pd.DataFrame, simulated: bool) -> bytes:
    """A PDF with a page for each lake: its status in words, its metrics and its control effort."""
    file, metrics = io.BytesIO(), best_estimates(metrics)
    with PdfPages(file, metadata={"CreationDate": None, "Creator": None, "Producer": None}) as pdf:
        lakes = list(metrics.groupby("lake", sort=False)) or [("", metrics)]
        for lake, rows in lakes:
            plot = Plot(f"Sea lamprey control{f' in {lake}' * bool(lake)}", "", rows)
            if simulated:
                plot.mark_simulated()
            known = rows.dropna(subset="estimate")
            shown = {
                TITLES[metric]: rows[rows["metric"] == metric]
                for pair in zip(METRICS, EFFORT, strict=True)
                for metric in pair
                if metric in set(known["metric"])
            }
            for axes, own in plot.by_title(shown, _X, columns=1 + (len(shown) > 3)):
                _series(axes, own, known["year"])
            sentences = [*status.loc[status["lake"] == lake, "sentence"], _SHIFTED]
            words = "\n\n".join(textwrap.fill(sentence, 118) for sentence in sentences)
            plot.as_page(words, _PAGE_INCHES)
            pdf.savefig(plot.figure)
    return file.getvalue()
