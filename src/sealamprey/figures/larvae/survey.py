"""Figures of the larval survey."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.marks import from_zero, truth_line, whiskers, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INK, INTERVAL, LOOKS, shorten
from sealamprey.larvae.survey.coverage import DOUBTS
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.larvae.survey.record import note
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.stats.origins import RECORD

SURVEY_TITLE = "{}, {}-treatment".format
SURVEYS_SHOWN = 2
PLOTS_SHOWN = 80
YEARS_SHOWN = 12


def corrected_lengths(frequency: pd.DataFrame) -> Plot:
    plot = Plot(
        "Larval lengths before and after the gear correction",
        "Measured larvae of all years, in 5 mm classes. The electrofisher misses more larvae the "
        "longer they are, so each one caught counts for more than one.",
        frequency.groupby("from_mm", as_index=False)[["caught", "corrected"]].sum(),
    )
    for axes in plot.panel("Length (mm)", "Larvae", height=2.6):
        rows, middle = plot.numbers, plot.numbers["from_mm"] + 2.5
        axes.bar(middle, rows["corrected"], 4.5, color=COLOURS[5], label="after the correction")
        axes.bar(middle, rows["caught"], 2.5, color=COLOURS[0], label="caught")
    return plot


def yearly_lengths(frequency: pd.DataFrame, age_1_below_mm: float) -> Plot:
    years = np.unique(frequency["year"])[-YEARS_SHOWN:]
    plot = Plot(
        "Length frequencies",
        f"Gear-corrected larvae in the latest years. Those left of the line, at {age_1_below_mm:g} "
        "mm, count as age 1.",
        frequency[frequency["year"].isin(years)],
    )
    layout: dict[str, Any] = {"sort": True, "columns": 3, "height": 1.4, "sharex": True}
    for axes, rows in plot.by_group(["year"], "Length (mm)", "Larvae", **layout):
        axes.bar(rows["from_mm"] + 2.5, rows["corrected"], 5, color=COLOURS[0])
        axes.axvline(age_1_below_mm, color=INK, linestyle="--", linewidth=0.8)
    return plot


def plot_axis(axes: Axes, plots: pd.Series) -> np.ndarray:
    """Name these plots along the x axis, and return their places."""
    at, crowded = np.arange(len(plots)), len(plots) * plots.str.len().max() > 70
    labels = [shorten(name, 12) for name in plots]
    axes.set_xticks(at, labels, rotation=90 * crowded, size=6 if len(plots) > 45 else 8.5)
    axes.set_xlim(-0.7, len(plots) - 0.3)
    return at


def _latest(table: pd.DataFrame, surveys: int) -> dict[str, pd.DataFrame]:
    """The last surveys by title, each with its densest plots first."""
    table = table.sort_values(SURVEY, ascending=[True, False], kind="stable")
    groups = list(table.groupby(SURVEY, sort=False))[-surveys:]
    return {
        SURVEY_TITLE(*survey): rows.nlargest(PLOTS_SHOWN, "estimate") for survey, rows in groups
    }


def _by_plot(
    table: pd.DataFrame, title: str, what: str, surveys: int, y: str = "Larvae a hectare"
) -> Plot:
    shown = _latest(table, surveys)
    plot = Plot(
        title,
        f"{what}, with 95% intervals. Up to {PLOTS_SHOWN} plots a survey, densest first.",
        pd.concat(shown.values() if shown else [table])[[*SURVEY, "plot", *INTERVAL]],
    )
    for axes, rows in plot.by_title(shown, "Plot", y, height=2.2):
        whiskers(axes, plot_axis(axes, rows["plot"]), rows)
        from_zero(axes, rows["estimate"])
    return plot


def plot_densities(density: pd.DataFrame) -> Plot:
    what = "Gear-corrected larvae of all ages in the latest surveys"
    return _by_plot(density, "Larval density by plot", what, SURVEYS_SHOWN)


def large_larvae(ranking: pd.DataFrame) -> Plot:
    what = "Larvae that will be large by autumn, in the latest survey's plots that had any"
    found = ranking[(ranking["estimate"] > 0) & (ranking["year"] == ranking["year"].max())]
    return _by_plot(found, "The Commission's ranking of plots", what, 1, "Large larvae a hectare")


def age_densities(by_age: pd.DataFrame) -> Plot:
    wide = by_age.pivot_table("estimate", [*SURVEY, "plot"], "age_class")
    wide = wide.reindex(columns=["age_1", "older"]).astype(float)
    shown = _latest(wide.assign(estimate=wide.sum(axis=1)).reset_index(), 2)
    plot = Plot(
        "Larval density by age class",
        "Gear-corrected larvae in the plots of the latest surveys.",
        pd.concat(shown.values()) if shown else by_age,
    )
    for axes, rows in plot.by_title(shown, "Plot", "Larvae a hectare", height=2.2):
        at = plot_axis(axes, rows["plot"])
        axes.bar(at, rows["older"], color=COLOURS[0], label="ages 2 and over")
        axes.bar(at, rows["age_1"], bottom=rows["older"], color=COLOURS[4], label="age 1")
    return plot


def _doubt_note(totals: pd.DataFrame) -> str:
    return (
        " A cross marks a survey that went to chosen plots, or that had too few samples in a large "
        "stratum: its total does not stand for the river."
    ) * bool(totals["status"].isin(DOUBTS).any())


def _record_note(totals: pd.DataFrame) -> str:
    published = " The Commission's earlier figures are those that it published."
    return published * bool((totals["origin"] == RECORD).any()) + f" {note(totals)}".rstrip()


def _cross_doubtful(axes: Axes, at: pd.Series, rows: pd.DataFrame) -> None:
    if (doubtful := rows["status"].isin(DOUBTS)).any():
        estimates = rows.loc[doubtful, "estimate"]
        axes.plot(at[doubtful], estimates, "x", color=INK, ms=7, label="not a sound total")


#: Each with its shift along the axis of years.
_RIVER_METHODS = {"surveyed": -0.3, "commission": -0.1, "recommended": 0.1, "spatial": 0.3}


def river_series(totals: pd.DataFrame, truth: pd.DataFrame | None) -> Plot:
    numbers = totals.dropna(subset="estimate")[[*SURVEY, "method", *INTERVAL, "status", "origin"]]
    if truth is not None:
        columns = {"larvae_before_treatment": "pre", "larvae": "post"}
        true = truth.rename(columns=columns).melt("year", ["pre", "post"], "period", "truth")
        numbers = numbers.merge(true, how="left")
    plot = Plot(
        "Larvae in the river",
        "With 95% intervals. Surveyed covers only the strata sampled. In an upper-river year the "
        "Commission's factor, a ratio of densities, gives less than the part surveyed; recommended "
        "adds the other strata, from the years that sampled them. Spatial weighs the samples "
        "by the model of the density surface." + _doubt_note(numbers) + _record_note(totals),
        numbers,
    )
    title = {"pre": "Before treatment", "post": "After treatment"}.get
    for axes, rows in plot.by_group(["period"], "Year", "Larvae", title, sort=True, height=2.5):
        for method, shift in _RIVER_METHODS.items():
            if (own := rows[rows["method"] == method]).empty and method == "spatial":
                continue
            whiskers(axes, own["year"] + shift, own, LOOKS[method], method)
            _cross_doubtful(axes, own["year"] + shift, own)
        if "truth" in rows:
            truth_line(axes, rows.drop_duplicates("year"), "year", "truth")
        year_axis(axes, numbers["year"])
        from_zero(axes, rows["estimate"] / 2)
    return plot


def transformer_series(totals: pd.DataFrame) -> Plot:
    plot = Plot(
        "Expected transformers in the strata surveyed",
        "Each larva counts by its chance of transforming at its length in autumn. 95% intervals."
        + _doubt_note(totals),
        totals[[*SURVEY, *INTERVAL, "status"]],
    )
    titles = [""] * bool(totals["estimate"].count())
    for axes in plot.panels(titles, "Year", "Transformers", height=2.5):
        for number, (period, rows) in enumerate(totals.groupby("period")):
            whiskers(axes, rows["year"] - 0.2 * number, rows, number, f"{period}-treatment")
            _cross_doubtful(axes, rows["year"] - 0.2 * number, rows)
        year_axis(axes, totals["year"])
        from_zero(axes, totals["estimate"])
    return plot


def treated_areas(used: pd.DataFrame, plots: pd.DataFrame) -> Plot:
    treated = used.merge(plots[["plot", "area_ha"]])
    treated["area_ha"] *= treated["times"]
    plot = Plot(
        "The plots treated",
        f"A plot treated twice counts twice. {caveat(used)}".strip(),
        treated.groupby(["year", "inferred"], as_index=False)["area_ha"].sum(),
    )
    for axes in plot.panel("Year", "Hectares", height=2):
        for inferred, rows in plot.numbers.groupby("inferred"):
            label = "inferred" if inferred else "recorded"
            axes.bar(rows["year"], rows["area_ha"], color=COLOURS[4 * inferred], label=label)
        year_axis(axes, plot.numbers["year"])
    return plot
