"""Figures of yearling recruitment, compensation and control."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import JUDGEMENT, has
from sealamprey.figures.marks import forest, log_axis, name_rows, one_forest, whiskers
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import INK, INTERVAL, look

_SYMBOLS = {"log_alpha": "log α", "beta": "β", "sigma": "σ"}
_INFERRED = (
    "The published lakes follow the paper's text. The inferred ones depart from it in three ways, "
    "so as to give its Table 2: that is our inference, and not the authors' account."
)


def yearlings(table: pd.DataFrame, truth: pd.DataFrame | None) -> Plot:
    table = table if truth is None else table.merge(truth, how="left")
    scale = table["recruits"] / table["estimate"].where(table["estimate"] > 0)
    numbers = table[["stream", "year", "stock"]].join(table[INTERVAL].mul(scale, axis=0))
    if truth is not None:
        numbers["truth"] = table["yearlings"] * scale
    unseen = int(numbers["estimate"].isna().sum())
    plot = Plot(
        "Yearlings against the females that spawned them",
        "Each point is a stream's year, on 100 m² of weighted habitat, with its 95% interval."
        + f" Surveys without yearlings or an estimate are not drawn: {unseen}." * bool(unseen),
        numbers,
    )
    rows, x = numbers.dropna(subset="estimate"), "Effective females on 100 m²"
    for axes in plot.panels([""] * bool(len(rows)), x, "Yearlings on 100 m² (log scale)"):
        whiskers(axes, rows["stock"], rows, label="estimate")
        if truth is not None:
            axes.plot(rows["stock"], rows["truth"], "_", color=INK, ms=7, label="simulated truth")
        log_axis(axes, rows["estimate"])
    return plot


def tests(
    table: pd.DataFrame, points: pd.DataFrame, highest_stock: float, stock: str = "Stock"
) -> Plot:
    fits = table.pivot_table("estimate", "scenario", "parameter")
    fits = fits.reindex(["all", "low_stocks"]).dropna()
    fits = fits if len(fits.columns) else fits.head(0)
    p_values = table.dropna(subset="p_value").set_index("scenario")["p_value"]
    words = {"all": "All pairs", "low_stocks": f"Stocks below {highest_stock:g}"}
    plot = Plot(
        "The test for compensation",
        "A falling line means that each spawner leaves fewer recruits where there are more. "
        + " ".join(
            f"{words[name]}: β is {fit['beta']:.3g}"
            + (f" (p = {p_values[name]:.2g})." if name in p_values else ".")
            for name, fit in fits.iterrows()
        ),
        points,
    )
    titles = [words[name] for name in fits.index]
    panels = plot.panels(titles, stock, "log(recruits / stock)", columns=2, height=2.8, sharey=True)
    for axes, (name, fit) in zip(panels, fits.iterrows(), strict=False):
        rows = points[(points["stock"] < highest_stock) | (name == "all")]
        ends = np.array([0, rows["stock"].max()])
        axes.scatter(rows["stock"], rows["log_survival"], 12, **look(0))
        axes.plot(ends, fit["log_alpha"] - fit["beta"] * ends, color=INK)
    return plot


def cut_moved(table: pd.DataFrame, cut_mm: float) -> Plot:
    plot = Plot(
        "If the yearlings' length cut is wrong",
        f"Each survey's cut is moved at random by up to {cut_mm:g} mm. Lines hold 95% of fits.",
        table[["parameter", *INTERVAL]],
    )
    for axes, rows in plot.by_group(["parameter"], title=_SYMBOLS.get, columns=3, height=0.7):
        forest(axes, rows.assign(parameter=""), "parameter")
        axes.locator_params(axis="x", nbins=3)
    return plot


def classes(table: pd.DataFrame) -> Plot:
    test = "".join(f" That they are equal has p = {p:.2g}." for p in table["p_value"].dropna()[:1])
    caption = f"Each class's productivity beside a common β, with its 95% interval.{test}"
    plot = Plot("Productivity by class of stream", caption, table[["stream_class", *INTERVAL]])
    return one_forest(plot, table, "stream_class", "log α")


def variances(table: pd.DataFrame) -> Plot:
    guessed = " Too few streams repeat, so half is taken to lie among them, as the paper guessed."
    plot = Plot(
        "The parts of the variation in recruitment",
        "With 95% intervals. Only the part within streams is the chance that a year brings."
        + guessed * has(table, "assumed_half").any().item(),
        table[["component", *INTERVAL]],
    )
    return one_forest(plot, table, "component", "Variance of log(recruits / stock)")


def growth(table: pd.DataFrame) -> Plot:
    rows, larger = table.dropna(subset="estimate"), table["larger"].value_counts()
    plot = Plot(
        "The first cohort after a treatment against the second",
        f"Mean lengths at one age, ± 2 SE. Of {len(table)} pairs of surveys, {len(rows)} meet the "
        f"paper's rules. The first cohort was longer in {larger.get('first', 0)}, and the second "
        f"in {larger.get('second', 0)}.",
        rows[["stream", "treatment_year", "age", "first_mm", "first_se", "second_mm", "second_se"]],
    )
    for axes in plot.panel("First cohort (mm)", "Second cohort (mm)"):
        for age, own in rows.groupby("age"):
            errors = {"xerr": 2 * own["first_se"], "yerr": 2 * own["second_se"]}
            axes.errorbar(
                own["first_mm"], own["second_mm"], **errors, ls="", label=f"age {age}", **look(age)
            )
        axes.axline((rows["first_mm"].mean(),) * 2, slope=1, color=INK, linewidth=0.6)
    return plot


def control(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Lampricide against alternative control, in a model lake",
        "Mean parasites in years 35 to 50: the median, quartiles and range of the runs. "
        "A cross is the result without variation in recruitment. Values below 1 are drawn at 1. "
        + _INFERRED,
        table[table["option"] != "cut"].drop(columns=["se", *JUDGEMENT, "correction"]),
    )
    lakes = dict(list(plot.numbers.dropna(subset="estimate").groupby("lake", sort=False)))
    for axes, rows in plot.by_title(lakes, "Parasites (log scale)", height=2, sharex=True):
        spread = ["least", "first_quartile", "median", "third_quartile", "most"]
        varied = rows.dropna(subset="sd").set_index("option")[spread].clip(lower=1)
        at, steady = np.arange(len(varied)), rows[rows["sd"].isna()].set_index("option")["estimate"]
        axes.hlines(at, varied["least"], varied["most"], color=look(0)["color"], linewidth=0.7)
        axes.hlines(at, varied["first_quartile"], varied["third_quartile"], look(0)["color"], lw=5)
        axes.plot(varied["median"], at, "s", color=INK, mfc="white", label="with variation")
        steady = steady.reindex(varied.index).clip(lower=1)
        axes.plot(steady, at, "x", color=look(1)["color"], ms=6, label="without")
        name_rows(axes, varied.index)
        log_axis(axes, table[["least", "most"]].clip(lower=1).stack(), "x")
    return plot


def matching_cuts(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "The cut in reproduction that matches lampricide",
        "What alternative control must achieve in every stream, once recruitment varies. Lines are "
        "Monte Carlo error. A missing point means that even a cut of 95% falls short. " + _INFERRED,
        table[["lake", "option", *INTERVAL]],
    )
    return one_forest(plot, table, "lake", "Share by which reproduction is cut", "option")
