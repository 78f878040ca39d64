"""Figures of wounds, attacks and lake trout."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from sealamprey.figures.description import number
from sealamprey.figures.marks import band, forest, log_axis, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import (
    COLOURS,
    DASHES,
    GREY,
    INK,
    INTERVAL,
    LOOKS,
    MARKERS,
    graded,
    shorten,
)
from sealamprey.headlines.words import listed

GROUPS_SHOWN = 24
_KINDS = {
    "relative": "Rise, as a share of the rate",
    "fixed": "Rise in wounds a fish",
    "survival": "Fall in survival",
}


def _labels(names: pd.Series, most: int) -> pd.Series:
    """Short names, which are numbered if shortening makes two alike."""
    short = {name: shorten(name, most) for name in names.unique()}
    if len(set(short.values())) < len(short):
        short = {name: f"{n}. {shorten(name, most - 5)}" for n, name in enumerate(short, 1)}
    return names.map(short)


def _named(table: pd.DataFrame) -> pd.DataFrame:
    """Each group's latest sample, named with its year."""
    table = table.dropna(subset="estimate")
    latest = table[~(table["year"] < table.groupby("group")["year"].transform("max")).fillna(False)]
    return latest.assign(
        sample=(latest["group"] + " " + latest["year"].astype("string").fillna("")).str.strip()
    )


def _forest(axes: Axes, rows: pd.DataFrame, series: str | None = None) -> None:
    forest(axes, rows.assign(sample=_labels(rows["sample"], 34)), "sample", series)


def _by_year(axes: Axes, rows: pd.DataFrame) -> None:
    dated, undated = rows.dropna(subset="year"), rows[rows["year"].isna()]
    if len(dated):
        band(axes, dated, "year")
        year_axis(axes, dated["year"], 5)
    else:
        axes.set_xticks([])
    for row in undated.itertuples():
        axes.axhspan(row.lower, row.upper, color=GREY, alpha=0.16, linewidth=0)
        axes.axhline(row.estimate, color=GREY)
    axes.set_ylim(0, 1.05 * rows["upper"].max())


def rates(table: pd.DataFrame, trends: pd.DataFrame) -> Plot:
    clumped = ", ".join(table.loc[table["status"] == "clumped", "group"].unique()[:10])
    plot = Plot(
        "Wounds on 100 fish",
        "With 95% intervals."
        + f" Wounds are clumped in {clumped}, so those intervals are widened." * bool(clumped)
        + "".join(
            f" {row.group} changes by {row.estimate - 1:+.1%} a year ({row.lower - 1:+.1%} to "
            f"{row.upper - 1:+.1%})."
            for row in trends.dropna(subset="estimate").head(6).itertuples()
        ),
        table[["group", "year", *INTERVAL]],
    )
    table = table.dropna(subset="estimate")
    if (table.groupby("group")["year"].nunique() > 1).any():
        plot.caption += " A grey line is a sample without a year." * any(table["year"].isna())
        columns, height = (2, 2.2) if table["group"].nunique() <= 8 else (3, 1.3)
        named = table.assign(group=_labels(table["group"], 88 // columns))
        layout: dict[str, Any] = {"most": GROUPS_SHOWN, "columns": columns, "height": height}
        for axes, rows in plot.by_group(["group"], "Year", plot.title, rows=named, **layout):
            _by_year(axes, rows)
    else:
        titles = [""] * bool(len(table))
        for axes in plot.panels(titles, plot.title, height=0.6 + 0.22 * len(table)):
            _forest(axes, _named(table))
            axes.set_xlim(left=0)
    return plot


def poisson_fits(counted: pd.DataFrame, tested: pd.DataFrame) -> Plot:
    plot = Plot(
        "Do wounds fall on fish at random?",
        "Bars are the fish with each number of wounds, and points what a Poisson distribution "
        "would give. A small p from the heterogeneity test means that wounds are clumped.",
        counted.groupby(["group", "wounds"], as_index=False)[["fish", "expected"]].sum(),
    )
    p, groups = tested.set_index("group")["clumping_p"], plot.numbers["group"].drop_duplicates()
    titles = {
        group: f"{name}, p = {p[group]:.2f}".removesuffix(", p = nan").replace("= 0.00", "< 0.01")
        for group, name in zip(groups, _labels(groups, 20), strict=True)
    }
    layout: dict[str, Any] = {"most": GROUPS_SHOWN, "columns": 3, "height": 1.8}
    for axes, rows in plot.by_group(["group"], "Wounds on a fish", "Fish", titles.get, **layout):
        axes.bar(rows["wounds"], rows["fish"], color=COLOURS[5], label="observed")
        axes.plot(rows["wounds"], rows["expected"], "o", color=INK, label="Poisson")
        axes.locator_params(axis="x", integer=True)
    return plot


def mortality(table: pd.DataFrame, survival: float) -> Plot:
    plot = Plot(
        "From wounds to attacks and mortality",
        f"Each group's latest sample, if a fish survives an attack with a chance of {survival:g}. "
        "The published equation finds fewer attacks behind the same wounds than its own "
        "assumptions give. Lines carry only the 95% interval of the wounding rate.",
        _named(table)[["sample", "method", "quantity", *INTERVAL]],
    )
    units = {"attacks": "Attacks a fish", "mortality": "Mortality a year", "survival": "Survival"}
    samples = plot.numbers["sample"].nunique()
    height = 0.7 + samples * (0.3 if samples <= GROUPS_SHOWN else 0.17)
    for axes, rows in plot.by_group(
        ["quantity"], title=units.get, columns=3, height=height, sharey=True
    ):
        _forest(axes, rows, "method")
    return plot


def attack_curves(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Attacks, wounds and mortality",
        "Solid lines are the recommended relation, and dashed ones the published. Points are "
        "simulated fish, attacked at random and surviving each attack with the stated chance.",
        table[["attack_survival", "method", "attacks", "mortality", "estimate"]],
    )
    left, right = plot.panels(["", ""], columns=2, height=3)
    chances = sorted(table["attack_survival"].unique())
    for (chance, method), rows in table.groupby(["attack_survival", "method"]):
        style: dict[str, Any] = graded(chances.index(chance), len(chances)) | {"linewidth": 1}
        style["linestyle"] = {"recommended": "-", "published": "--", "simulated": ""}[method]
        style["marker"] = "osD^v"[chances.index(chance)] if method == "simulated" else ""
        left.plot(rows["attacks"], rows["estimate"], **style)
        label = f"survival {chance:g}" if method == "simulated" else None
        right.plot(rows["estimate"], rows["mortality"], label=label, **style)
    plot.shows = [
        "Rising lines, of wounds against attacks and of mortality against wounds.",
        f"Each is for a chance of surviving an attack: {listed(map(number, chances))}.",
    ]
    left.set(xlabel="Attacks a fish", ylabel="Wounds a surviving fish")
    right.set(xlabel="Wounds a surviving fish", ylabel="Mortality a year")
    return plot


def sample_sizes(table: pd.DataFrame, power: float) -> Plot:
    plot = Plot(
        "The fish needed to detect a change",
        f"In each of two samples, for a power of {power:.0%}. Solid lines are recommended, and "
        "dashed ones published; those take the earlier rate's variance as known. Where wounds are "
        "clumped, multiply by their dispersion.",
        table,
    )
    panels = plot.panels(
        [""] * len(_KINDS), y="Fish (log scale)", columns=3, height=2.8, sharey=True
    )
    for axes, (kind, label) in zip(panels, _KINDS.items(), strict=True):
        by_rate = table[table["kind"] == kind].groupby("wounds_a_fish")
        for order, (rate, rows) in enumerate(by_rate):
            for method, line in rows.groupby("method"):
                style = graded(order, len(by_rate))
                style["linestyle"] = DASHES[LOOKS[method]]
                name = f"{rate:g} wounds a fish" if method == "recommended" else None
                axes.plot(line["change"], line["fish"], marker=MARKERS[order], label=name, **style)
        axes.set_xlabel(label)
        log_axis(axes, table["fish"])
    return plot


def lake_trout(table: pd.DataFrame) -> Plot:
    shown = {
        "reference_length_mm": "Length above age 5's (mm)",
        "assessed_trout": "Trout of age 5 and up",
    }
    keys = ["method", "stocked", "fishing_effort", "lampreys", "wounds_a_fish"]
    plot = Plot(
        "Lake trout at a steady state, against their wounding",
        "Lampreys increase along each line. Catch per effort goes with the number of trout. The "
        "published model gives more wounds for the same attacks. Stocking more trout works as "
        "fewer lampreys do, but fishing moves the whole curve.",
        table[[*keys, *shown]],
    )
    cases = {
        f"{title}, {stocked / 1e6:g} million stocked": (rows, column)
        for stocked, rows in table.groupby("stocked", sort=False)
        for column, title in shown.items()
    }
    efforts = sorted(table["fishing_effort"].unique())
    for axes, (rows, column) in plot.by_title(cases, "Wounds a fish", columns=2, height=2.3):
        for (effort, method), line in rows.groupby(["fishing_effort", "method"]):
            style = graded(efforts.index(effort), len(efforts))
            style |= {"linestyle": DASHES[LOOKS[method]], "label": f"effort {effort:g}, {method}"}
            axes.plot(line["wounds_a_fish"], line[column], **style)
        axes.set_ylim(bottom=0)
    return plot
