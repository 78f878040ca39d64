"""Figures of trap performance."""

import matplotlib.dates as dates
import pandas as pd

from sealamprey.figures.marks import band, forest, from_zero, name_rows, whiskers, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import GREY, INK, INTERVAL, look, spaced

_QUANTITIES = {
    "availability": "Availability",
    "local_efficiency": "Local efficiency",
    "exploitation": "Exploitation",
    "abundance": "Fish near the trap",
    "sterile_ratio": "Sterile males a fertile one",
}


def _of_trap(quantity: str, trap: str, year: int | None = None) -> str:
    return (
        f"{_QUANTITIES[quantity]}\n{trap} {year:.0f}"
        if year
        else f"{_QUANTITIES[quantity]}, {trap}"
    )


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    ordered = table.assign(order=table["quantity"].map(list(_QUANTITIES).index))
    return ordered.sort_values(["order", "trap", "year"], kind="stable")


def rates(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Where tagged fish went, and how many were trapped",
        "Availability is the share that came to a trap site, and local efficiency the share of "
        "those that was caught. Exploitation is their product, divided by the tag effect. Lines "
        "are 95% HPD intervals.",
        table[["quantity", "year", "release_site", "trap", *INTERVAL]],
    )
    sites = sorted(table["release_site"].unique())
    keys, known = ["quantity", "trap"], table.dropna(subset="estimate")
    for axes, rows in plot.by_group(
        keys, "Year", "Share", _of_trap, rows=_in_order(known), columns=2, height=1.7
    ):
        for site, own in rows.groupby("release_site"):
            number = sites.index(site)
            label = f"from release site {site}" if site else "from any site"
            shift = 0.3 * (number / len(sites) - 0.5) * bool(site)
            whiskers(axes, own["year"] + shift, own, number, label)
        year_axis(axes, rows["year"], 5)
        axes.set_ylim(bottom=0)
    return plot


def tag_effect(table: pd.DataFrame) -> Plot:
    rows = table[table["parameter"] == "tag_effect"].dropna(subset="estimate")
    plot = Plot(
        "The acoustic tag effect",
        "How often acoustic fish were trapped, as a share of how often fish with only a coded wire "
        "tag were, with its 95% HPD interval. The paper counts acoustic fish from their release.",
        rows[["base", *INTERVAL]],
    )
    for axes in plot.panel("Share", height=0.8):
        forest(axes, rows.assign(base="of those " + rows["base"]), "base")
        axes.set_xlim(0, 1)
    return plot


def by_tag_effect(table: pd.DataFrame, schaefer: pd.DataFrame) -> Plot:
    keys = ["quantity", "trap", "year"]
    plot = Plot(
        "If the tag effect acts on the way, or at the trap",
        "At 0 the tag only keeps fish from reaching a trap site, and at 1 only from being caught "
        "there. Bands are 95% HPD intervals. An availability above 1 rules that share out.",
        pd.concat([_in_order(table), schaefer], ignore_index=True)[
            [*keys, "release_site", "share_at_trap", *INTERVAL]
        ],
    )
    x, columns = "Share acting at the trap", min(max(table["year"].nunique(), 2), 3)
    sites = ["", *sorted(set(table["release_site"]) - {""})]
    for axes, rows in plot.by_group(keys, x, "", _of_trap, columns=columns, height=1.45):
        for site, line in rows.dropna(subset="share_at_trap").groupby("release_site"):
            label = f"from release site {site}" if site else "telemetry"
            band(axes, line, "share_at_trap", sites.index(site), label, marker="")
        for row in rows[rows["share_at_trap"].isna()].itertuples():
            axes.axhline(row.estimate, color=INK, linestyle=":", label="Schaefer")
            axes.fill_between([0, 1], row.lower, row.upper, color=GREY, alpha=0.25, linewidth=0)
        from_zero(axes, rows["estimate"])
    return plot


def in_river(table: pd.DataFrame) -> Plot:
    site = table["release_site"].iloc[0] if len(table) else ""
    plot = Plot(
        "Spawners in the whole river",
        "The first trap's catch divided by its exploitation, which depends on the channel by which "
        "the untagged fish came. Bands are 95% HPD intervals.",
        table[["year", "share_by_site", *INTERVAL]],
    )
    x = f"Share by release site {site[:12]}"
    for axes, rows in plot.by_group(["year"], x, "Spawners", columns=3, height=2.4, sharey=True):
        band(axes, rows, "share_by_site", marker="o" * (len(rows) == 1))
        axes.set_xlim(-0.05, 1.05)
        axes.set_ylim(0, 1.05 * table["upper"].max())
    return plot


def models(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "Do sex and the date of release matter?",
        "Each model's DIC above the best for its quantity; less is better, and under about 2 is "
        "as good. The estimates use the models marked with a square.",
        table[["quantity", "model", "above_best", "used"]],
    )
    rows = table.sort_values(["quantity", "above_best"])
    names = rows["quantity"].str.replace("_", " ") + ": " + rows["model"].str.replace(" ", ", ")
    for axes in plot.panel("DIC above the best", height=0.16 * len(rows) + 0.4):
        for used, label in enumerate(("not used", "used")):
            above = rows["above_best"].where(rows["used"] == used)
            axes.plot(above, range(len(rows)), linestyle="none", label=label, **look(used))
        name_rows(axes, names)
    return plot


def predictive_checks(table: pd.DataFrame) -> Plot:
    outside = (table["observed"] < table["lower"]) | (table["observed"] > table["upper"])
    plot = Plot(
        "Each release group's counts, against the model's",
        f"Lines are the 95% HPD intervals of replicated counts. {outside.sum()} of {len(table)} "
        "observed counts lie outside theirs.",
        table[["quantity", *INTERVAL, "observed"]],
    )
    x, y = "Observed fish", "Expected fish"
    for axes, rows in plot.by_group(["quantity"], x, y, spaced, columns=3, height=2.4):
        whiskers(axes, rows["observed"], rows, markersize=2.5)
        axes.axline((0, 0), slope=1, color=INK, linewidth=0.6)
        axes.locator_params(integer=True)
    return plot


def catch_timing(curves: pd.DataFrame) -> Plot:
    plot = Plot(
        "When tagged and untagged fish were caught",
        "The band holds 95% of resamples of as many untagged fish as there were tagged ones.",
        curves[["trap_site", "year", "tag", "date", *INTERVAL, "tagged"]],
    )
    keys, y = ["trap_site", "year", "tag"], "Share of the season's catch"
    for axes, rows in plot.by_group(keys, "", y, columns=3, height=1.9, sharey=True):
        days = pd.to_datetime(rows["date"], format="ISO8601")
        axes.fill_between(
            days, rows["lower"], rows["upper"], step="post", color=GREY, alpha=0.3, lw=0
        )
        axes.step(days, rows["estimate"], where="post", color=INK, label="untagged")
        axes.step(days, rows["tagged"], "--", where="post", color=look(1)["color"], label="tagged")
        axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=2, maxticks=4))
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b"))
    return plot
