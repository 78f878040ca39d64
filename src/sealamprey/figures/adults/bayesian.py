"""Figures of the Bayesian integration of traps, tags and wounds."""

import pandas as pd

from sealamprey.adults.bayesian.records import INTEGRATED
from sealamprey.figures.adults.lake import STAGES, spawners_by_method
from sealamprey.figures.adults.marks import with_truth
from sealamprey.figures.marks import against_equality, band, forest, log_axis, whiskers, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import GREY, INK, INTERVAL, look
from sealamprey.headlines.words import chance

SOURCES = STAGES | {"wounding": "wounds", INTEGRATED: INTEGRATED}


def abundance_series(abundance: pd.DataFrame, truth: pd.DataFrame | None) -> Plot:
    plot = Plot(
        "Spawners from traps, tags and wounds together",
        "Posterior medians with their 95% intervals. The published model takes each year's "
        "departures of a stream as new, and counts marked fish twice. The recommended one lets "
        "streams differ for good, and weighs each source by its own noise.",
        with_truth(abundance[["lake", "year", "method", *INTERVAL, "mode"]], truth, "spawners"),
    )
    return spawners_by_method(plot)


def source_series(sources: pd.DataFrame, abundance: pd.DataFrame) -> Plot:
    scaled = sources.assign(**sources[INTERVAL].div(sources["scale"], axis=0))
    both = pd.concat([abundance.assign(source=INTEGRATED), scaled], ignore_index=True)
    plot = Plot(
        "Each source beside the integrated series",
        "Each source is divided by its scaling constant. Lines and the band are 95% intervals. "
        "That of the traps includes the doubt about the streams never trapped, which is the same "
        "in every year.",
        both[["lake", "method", "source", "year", *INTERVAL]],
    )
    x, y = "Spawning year", "Spawners (log scale)"
    for axes, rows in plot.by_group(["lake", "method"], x, y, sort=True, height=2.5):
        for source, own in rows.groupby("source"):
            number = list(SOURCES).index(source)
            if source == INTEGRATED:
                band(axes, own, "year", label=source, color=GREY, marker="")
            else:
                whiskers(axes, own["year"] + 0.16 * (number - 1.5), own, number, SOURCES[source])
        year_axis(axes, rows["year"])
        log_axis(axes, rows["estimate"])
    return plot


def _by_method(plot: Plot, names: pd.Series, x: str, reference: float | None = None) -> Plot:
    height = (0.7 + 0.3 * names.nunique()) * (1 if plot.numbers["lake"].nunique() < 2 else 1.4)
    for axes, rows in plot.by_lake(x, "", height):
        forest(axes, rows.assign(name=names), "name", "method")
        if reference is not None:
            axes.axvline(reference, color=INK, linewidth=0.6)
    return plot


def agreement(table: pd.DataFrame) -> Plot:
    plot = Plot(
        "How far the sources agree",
        "The correlation of each pair of series on the log scale, with its 95% interval. The "
        "integrated series is made from the others, so it is bound to agree in part.",
        table[["lake", "method", "source", "other", *INTERVAL]],
    )
    pairs = zip(table["source"], table["other"], strict=True)
    names = pd.Series([" and ".join(SOURCES[s].split()[0] for s in pair) for pair in pairs])
    return _by_method(plot, names, "Correlation")


def parameters(table: pd.DataFrame) -> Plot:
    """The intercept and the wounds' scale have units of their own, so only the table has them."""
    shown = table[~table["parameter"].isin(["effect_intercept", "scale_wounding"])]
    plot = Plot(
        "Scaling constants, process noise and what explains a run",
        "Posterior medians with their 95% intervals. A scale is the source's abundance for each "
        "spawner. Effects and SDs are on the log scale.",
        shown[["lake", "method", "parameter", *INTERVAL]].sort_values(["lake", "parameter"]),
    )
    return _by_method(plot, plot.numbers["parameter"], "Value", 0)


def decline(table: pd.DataFrame) -> Plot:
    main = table.query("method == 'recommended' and source == @INTEGRATED").dropna(
        subset="estimate"
    )
    plot = Plot(
        "Did abundance fall?",
        " ".join(
            f"{row.lake + ': t' if row.lake else 'T'}he chance that there were fewer spawners in "
            f"{row.after} than in {row.before} is {chance(row.chance_of_decline)}"
            + ("." if row.status == "ok" else f" [{row.status.replace('_', ' ')}].")
            for row in main.itertuples()
        )
        + " The change in the geometric mean has its 95% interval. Each source has only its own "
        "years, so sources with gaps can differ for that reason alone.",
        table[["lake", "method", "source", *INTERVAL, "chance_of_decline"]],
    )
    for axes in _by_method(plot, table["source"].map(SOURCES), "Change", 0).figure.axes:
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:+.0%}".replace("-", "−"))
    return plot


def predictive_checks(table: pd.DataFrame) -> Plot:
    outside = table["tail"].sub(0.5).abs().gt(0.475).groupby(table["method"]).mean()
    shares = " and ".join(
        f"{share:.0%} for the {method} model" for method, share in outside.items()
    )
    plot = Plot(
        "What was observed, against what the models would give anew",
        "Each point is a measured run, a cohort of tags or a wounding rate. A sound model leaves "
        f"about 5% of them outside their 95% predictive intervals. "
        f"Here that is {shares or 'unknown'}.",
        table[["lake", "method", "source", "year", "stream", *INTERVAL, "observed"]],
    )
    x, y = "Predicted (lampreys, or wounds on 100 fish)", "Observed"
    for axes, rows in plot.by_group(["lake", "method"], x, y, sort=True, columns=2, height=3.0):
        for source, own in rows.groupby("source"):
            style = look(list(SOURCES).index(source))
            axes.scatter(own["estimate"], own["observed"], 8, label=SOURCES[source], **style)
        against_equality(axes, rows["estimate"], rows["observed"])
    return plot
