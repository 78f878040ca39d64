"""Figures of the larval population model."""

import numpy as np
import pandas as pd

from sealamprey.figures.larvae.survey import PLOTS_SHOWN, plot_axis
from sealamprey.figures.marks import (
    band,
    dots,
    from_zero,
    name_rows,
    truth_line,
    whiskers,
    year_axis,
)
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, LOOKS, look, spaced

_RATES = {
    "natural_mortality": "Natural mortality (a year)",
    "treatment_mortality": "Treatment mortality",
    "alpha": "α (recruits a female)",
    "beta": "β",
    "sigma": "σ of recruitment",
}


def abundance_series(abundance: pd.DataFrame, truth: pd.DataFrame | None, note: str) -> Plot:
    numbers = abundance.dropna(subset="estimate")[["year", "method", *INTERVAL]]
    if truth is not None:
        numbers = numbers.merge(truth[["year"]].assign(truth=truth["larvae"]), how="left")
    plot = Plot(
        "Larvae in the river, by the population model",
        "After each year's treatment, with 95% intervals. The published likelihood gives a small "
        "catch a small error and so a large weight, which pulls it low. The recommended one models "
        f"the counts themselves. {note}".strip(),
        numbers,
    )
    for axes in plot.panel("Year", "Larvae", height=3):
        for method, rows in numbers.groupby("method"):
            band(axes, rows, "year", LOOKS[method], method)
        if "truth" in numbers:
            truth_line(axes, numbers.drop_duplicates("year"), "year", "truth")
        year_axis(axes, numbers["year"])
        from_zero(axes, numbers["estimate"])
    return plot


def history_series(history: pd.DataFrame) -> Plot:
    shown = {
        "Recruits to the river": ("recruits", "river"),
        "Larvae in the plots": ("larvae", "plots"),
        "Larvae outside them": ("larvae", "outside"),
        "Transformers from the river": ("transformers", "river"),
        "Transformers from the plots": ("transformers", "plots"),
        "Transformers from outside": ("transformers", "outside"),
    }
    plot = Plot(
        "Recruits, larvae and transformers",
        "With 95% intervals. Dotted lines show what there would have been without any treatment.",
        history[["year", "method", "quantity", "part", *INTERVAL]],
    )
    for axes, (quantity, part) in plot.by_title(shown, "Year", columns=3, height=2.1):
        rows = history[history["quantity"].str.startswith(quantity) & (history["part"] == part)]
        for (method, name), line in rows.groupby(["method", "quantity"]):
            if name == quantity:
                band(axes, line, "year", LOOKS[method], method, marker="")
            elif part != "outside":
                colour, label = look(LOOKS[method])["color"], f"{method}, untreated"
                axes.plot(line["year"], line["estimate"], ":", color=colour, label=label)
        year_axis(axes, rows["year"], ticks=4)
        from_zero(axes, rows["estimate"] / 1.5)
    return plot


def parameters(table: pd.DataFrame) -> Plot:
    numbers = table[table["parameter"].isin(_RATES)].dropna(subset="estimate")
    plot = Plot(
        "Parameters of the larval model",
        "Posterior medians with 95% intervals.",
        numbers[["method", "parameter", *INTERVAL]],
    )
    for axes, rows in plot.by_group(["parameter"], title=_RATES.get, columns=3, height=1.6):
        dots(axes, rows, "parameter", "method")
        axes.set(xticks=[], ylim=(0, None))
    return plot


def recruit_shares(shares: pd.DataFrame) -> Plot:
    plot = Plot(
        "Where the recruits settle",
        "Each region's share of the river's recruits, in and outside its plots. 95% intervals.",
        shares[shares["region"] != "all"],
    )
    title = "From {}".format
    for axes, rows in plot.by_group(["from_year"], "Region", "Share", title, sort=True, height=1.9):
        place = rows["region"] + rows["in_plot"].map({True: " in", False: " out"})
        dots(axes, rows.assign(place=place), "place", "method")
        axes.set_ylim(0, None)
    return plot


def projection(table: pd.DataFrame) -> Plot:
    order = table[table["method"] == "recommended"].nlargest(PLOTS_SHOWN, "estimate")["plot"]
    plot = Plot(
        "Next year's densities, by the population model",
        "Before any treatment, with 95% intervals. The published ones omit chance in the new "
        "recruitment.",
        table[table["plot"].isin(order)][["year", "plot", "method", *INTERVAL]],
    )
    for axes, _ in plot.by_group(["year"], "Plot", "Larvae a hectare", height=2.6):
        at = plot_axis(axes, order)
        for number, (method, rows) in enumerate(table.groupby("method")):
            rows = rows.set_index("plot").loc[order]
            whiskers(axes, at + 0.3 * number - 0.15, rows, LOOKS[method], method, markersize=2.5)
        from_zero(axes, table["estimate"])
    return plot


def stock_recruit(points: pd.DataFrame, curve: pd.DataFrame) -> Plot:
    counted = points.dropna(subset="females")
    numbers = pd.concat([counted.assign(shown="year"), curve.assign(shown="curve")])
    plot = Plot(
        "Recruits against spawning females",
        "Points are each year's larvae of age 1, against the females of the year before. The line "
        "is the fitted Ricker curve. Both have 95% intervals. Its bend at many females often rests "
        "on the prior of β.",
        numbers[["method", "shown", "year", "females", *INTERVAL]].astype({"year": "Int64"}),
    )
    methods = curve["method"].unique().tolist()
    titles = [method.capitalize() for method in methods]
    panels = plot.panels(titles, "Females", "Recruits", columns=2, height=2.8, sharey=True)
    for axes, method in zip(panels, methods, strict=True):
        line, years = (table[table["method"] == method] for table in (curve, counted))
        origin = pd.DataFrame(0.0, [0], ["females", *INTERVAL])
        band(axes, pd.concat([origin, line]), "females", LOOKS[method], marker="", linestyle="-")
        whiskers(axes, years["females"], years, LOOKS[method], markersize=3.5)
        axes.set_xlim(0, None)
    for axes in panels[:1]:
        from_zero(axes, counted["estimate"])
    return plot


def residuals(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Residuals of the larval model",
        "Each area's observed less fitted density in each survey, in standard errors. Most samples "
        "are empty, so many small negative residuals balance a few large positive ones.",
        table[["year", "period", "plot", "age_class", "method", "residual"]],
    )
    rows = table.assign(age_class=table["age_class"].map(spaced).map(str.capitalize))
    keys, y = ["age_class", "method"], "Standardized residual"
    for axes, own in plot.by_group(keys, "Year", y, rows=rows, sort=True, columns=2, height=1.9):
        spread = 0.6 * (np.arange(len(own)) * 0.618 % 1 - 0.5)
        colour = look(LOOKS[own["method"].iloc[0]])["color"]
        axes.scatter(own["year"] + spread, own["residual"], 3, colour, alpha=0.5, rasterized=True)
        axes.axhline(0, color=INK, linewidth=0.6)
        year_axis(axes, own["year"], ticks=6)
    return plot


def sensitivity(table: pd.DataFrame) -> Plot:
    numbers = table[table["scenario"] != "primary"]
    plot = Plot(
        "Sensitivity of the larval model",
        "How far each posterior median moves when the model is fitted another way.",
        numbers[["method", "scenario", "quantity", "change"]],
    )
    for axes, rows in plot.by_group(
        ["scenario"], "Change (%)", "", spaced, sort=True, columns=2, height=3
    ):
        for number, (method, own) in enumerate(rows.groupby("method")):
            at, colour = np.arange(len(own)) + 0.38 * number - 0.19, look(LOOKS[method])["color"]
            axes.barh(at, 100 * own["change"], 0.36, color=colour, label=method)
        name_rows(axes, own["quantity"].map(spaced))
        axes.axvline(0, color=INK, linewidth=0.6)
    return plot


def hold_outs(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Projections against surveys held out",
        "Each plot's larvae as projected from the years before, and as then surveyed.",
        table[table["age_class"] == "all"],
    )
    for axes, rows in plot.by_group(
        ["year"], "Surveyed", "Projected", sort=True, columns=2, height=3
    ):
        for method, own in rows.groupby("method"):
            axes.scatter(own["observed"], own["projected"], 14, label=method, **look(LOOKS[method]))
        axes.axline((0, 0), slope=1, color=INK, linewidth=0.6)
    return plot
