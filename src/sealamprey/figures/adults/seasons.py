"""Figures of trapping seasons, week by week."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from sealamprey.adults.keys import SEASON, STREAM
from sealamprey.adults.traps.statuses import CUT_SHORT, DOUBTFUL_WEEK
from sealamprey.doubts.reasons import JUDGEMENT, has
from sealamprey.figures.adults.marks import Names, stream_title
from sealamprey.figures.marks import from_zero, year_axis
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY, INK

SEASONS_SHOWN, STREAMS_SHOWN = 12, 12
#: A stream shows this many of its latest seasons, where there is room.
RECENT = 4
BLUE, ORANGE = COLOURS[:2]


def recent_seasons(weeks: pd.DataFrame, names: Names) -> Plot:
    """A row of three panels for each season: catch, efficiency and run."""
    shown = _recent(weeks)
    every = len(weeks.drop_duplicates(SEASON))
    scope = (
        f" Earlier years are drawn where they have a run, and the table has all {every} seasons."
        if every > len(shown)
        else ""
    )
    plot = Plot(
        "Recent seasons, week by week",
        "The catch leaves out recaptures. Efficiency and run are the model's, with 95% intervals. "
        f"Points are the share of each week's marked fish that came back.{scope}",
        shown.merge(weeks, on=SEASON),
        ["Three panels a season, by week: bars of the catch, and lines of efficiency and run."],
    )
    titles = [
        title
        for row in shown.itertuples()
        for title in (
            f"{stream_title(row.lake, row.stream, names, weeks)} {row.year}",
            "Efficiency",
            "Run",
        )
    ]
    panels = plot.panels(titles, "Week", columns=3, height=1.45 if len(shown) > 2 else 2.1)
    for row, (_, season) in enumerate(plot.numbers.groupby(SEASON, sort=False)):
        catch, efficiency, run = panels[3 * row : 3 * row + 3]
        at = season["week_of_season"]
        catch.bar(at, season["unmarked"].fillna(0), 0.85, color=INK, linewidth=0)
        busiest = season.fillna({"unmarked": 0}).nlargest(1, "unmarked").iloc[0]
        if busiest["unmarked"] > 0:
            plot.shows.append(f"{titles[3 * row]} caught most in week {busiest['week']}.")
        catch.set_ylabel("Unmarked catch")
        catch.set_ylim(0, max(1.05 * season["unmarked"].max(), 1))
        catch.yaxis.set_major_locator(ticker.MaxNLocator(4, integer=True))
        for end, week in (("start", 0), ("end", -1)):
            if end in season["cut_short"].iloc[0]:
                edge = at.iloc[week] + (0.5 if week else -0.5)
                catch.axvline(edge, color=ORANGE, linewidth=2, label="in full flow")
        if season["estimate"].notna().any():
            _efficiency(efficiency, season)
            _line(run, at, season["estimate"], season["lower"], season["upper"])
            from_zero(run, season["estimate"])
        else:
            for axes in (efficiency, run):
                axes.text(
                    0.5, 0.5, "too few marks", transform=axes.transAxes, ha="center", color=GREY
                )
                axes.set_yticks([])
        for axes in (catch, efficiency, run):
            _shade_weeks(axes, season)
            _week_axis(axes, season)
    return plot


def _recent(weeks: pd.DataFrame) -> pd.DataFrame:
    """The latest seasons, and of those the ones with most fish."""
    seasons = weeks.groupby(SEASON, as_index=False).agg(
        fish=("unmarked", "sum"), estimates=("estimate", "count")
    )
    seasons["age"] = seasons.groupby(STREAM)["year"].rank(ascending=False)
    recent = seasons[
        (seasons["age"] == 1) | (seasons["age"] <= RECENT) & (seasons["estimates"] > 0)
    ]
    chosen = recent.sort_values(["year", "fish"], ascending=False, kind="stable")[:SEASONS_SHOWN]
    return chosen[SEASON].sort_values(SEASON, ascending=[True, True, False], ignore_index=True)


def _efficiency(axes: Axes, season: pd.DataFrame) -> None:
    at, fitted = season["week_of_season"], season["efficiency"]
    _line(axes, at, fitted, season["efficiency_lower"], season["efficiency_upper"])
    came_back = season["recaptured"] / season["marked"].where(season["marked"] > 0)
    size = 3 + 17 * np.sqrt(season["marked"] / max(season["marked"].max(), 1))
    axes.scatter(at, came_back, size, INK, linewidths=0, zorder=3, label="marks that came back")
    top = min(max(1.1 * came_back.max(), 1.5 * fitted.max()), 3 * fitted.max(), 1.03)
    axes.set_ylim(-0.03 * top, top)
    axes.yaxis.set_major_formatter(lambda value, _: f"{100 * value:.3g}%")


def _line(axes: Axes, at: pd.Series, middle: pd.Series, lower: pd.Series, upper: pd.Series) -> None:
    if len(at) > 1:
        axes.fill_between(at, lower, upper, color=BLUE, alpha=0.2, linewidth=0)
    else:
        axes.vlines(at, lower, upper, color=BLUE, alpha=0.5)
    axes.plot(at, middle, color=BLUE, marker="o" if len(at) == 1 else "", label="the model")


def _shade_weeks(axes: Axes, season: pd.DataFrame) -> None:
    kinds = {
        "not fished": (season["effort"] == 0, "#c9c9c9"),
        "fished in part": (season["effort"].between(0, 1, "neither"), "#ebebeb"),
        "doubtful week": (has(season, DOUBTFUL_WEEK), "#f5cfb0"),
    }
    for label, (chosen, colour) in kinds.items():
        if chosen.any():
            spans = [(at - 0.5, 1) for at in season.loc[chosen, "week_of_season"]]
            place: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "zorder": 0}
            axes.broken_barh(spans, (0, 1), color=colour, lw=0, aa=False, label=label, **place)


def _week_axis(axes: Axes, season: pd.DataFrame) -> None:
    """Weeks in order of time, under their own numbers."""
    every = -(-len(season) // 7)
    axes.set_xticks(season["week_of_season"][::every], list(map(str, season["week"][::every])))
    axes.set_xlim(0.4, len(season) + 0.6)


def timing_series(timing: pd.DataFrame, weeks: pd.DataFrame, names: Names) -> Plot:
    known = timing.dropna(subset="estimate")
    latest = known.groupby(STREAM)["year"].agg(["max", "nunique"])
    shown = latest.nlargest(STREAMS_SHOWN, ["max", "nunique"]).sort_index().index
    scope = f" {len(shown)} of {len(latest)} streams are drawn." if len(latest) > len(shown) else ""
    plot = Plot(
        "When the fish arrived",
        "The week by which half of the run had arrived, on a bar from the first tenth to the last. "
        f"An open point is the timing of the catch, in a season with too few marks. An orange one "
        f"is of a season that was cut short or has a doubtful week.{scope}",
        known.set_index(STREAM)
        .loc[shown]
        .reset_index()[[*SEASON, "share", "estimate", *JUDGEMENT]],
    )
    columns = 1 if len(shown) < 3 else 2 if len(shown) < 7 else 3
    titles = [stream_title(lake, stream, names, timing) for lake, stream in shown]
    panels = plot.panels(titles, "Year", "Week", columns=columns, height=1.6 + 1.2 * (columns == 1))
    of_stream = weeks.groupby(STREAM)
    for axes, (key, rows) in zip(panels, plot.numbers.groupby(STREAM), strict=True):
        week = _in_order_of_time(axes, rows, of_stream.get_group(key))
        first, half, last = (week[rows["share"] == share] for share in rows["share"].unique())
        middles = rows.loc[half.index]
        axes.vlines(middles["year"], first - 0.5, last + 0.5, color=BLUE, alpha=0.35, lw=3)
        edge = np.where(has(middles, CUT_SHORT, DOUBTFUL_WEEK), ORANGE, BLUE)
        fill = np.where(middles["status"] == "catch_only", "white", edge)
        axes.scatter(
            middles["year"], half, 14, fill, edgecolors=list(edge), linewidths=0.8, zorder=3
        )
        axes.yaxis.set_major_locator(ticker.MaxNLocator(5, integer=True, min_n_ticks=1))
        year_axis(axes, rows["year"], ticks=10 // columns + 1)
    return plot


def _in_order_of_time(axes: Axes, timing: pd.DataFrame, weeks: pd.DataFrame) -> pd.Series:
    """Where seasons cross New Year, the old year's weeks are drawn below the new year's."""
    crossing = (weeks.groupby("year")["week"].diff() < 0).groupby(weeks["year"]).any()
    if not crossing.any():
        return timing["estimate"]
    starts = weeks.groupby("year")["week"].first()
    start = timing["year"].map(starts.where(crossing, starts[crossing].min()))
    axes.yaxis.set_major_formatter(lambda week, _: f"{week if week > 0 else week + 52:.0f}")
    return timing["estimate"] - 52 * (timing["estimate"] >= start)
