"""The figure of the runs that are under way."""

import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.figures.adults.marks import Names, stream_title
from sealamprey.figures.description import number
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, GREY

BLUE = COLOURS[0]


def against_the_usual(
    progress: pd.DataFrame,
    curves: pd.DataFrame,
    names: Names,
    most: int = 12,
    height: float = 1.7,
) -> Plot:
    known = progress.dropna(subset="run_so_far")
    shown = known.nlargest(most, "run_so_far").sort_values(SEASON)
    scope = f" The {most} largest of {len(known)} are drawn." * (len(known) > most)
    others = (
        " Most other years lay in the grey band. The point is the whole run to expect, with its "
        "95% interval."
    ) * bool(shown["estimate"].notna().any())
    plot = Plot(
        "This year's runs so far",
        f"The fish that have come by each week.{others}{scope}",
        shown,
    )
    titles = [stream_title(row.lake, row.stream, names, progress) for row in shown.itertuples()]
    panels = plot.panels(titles, "Week", "Run so far", columns=3, height=height)
    by_season = dict(list(curves.groupby(SEASON)))
    for axes, title, row in zip(panels, titles, shown.itertuples(), strict=True):
        own = by_season[row.lake, row.stream, row.year]
        # Without runs of its own, the band is the usual timing of the run that is expected.
        usual = own[["run_lower", "usual_run", "run_upper"]].to_numpy(float)
        if own["usual_run"].isna().all():
            usual = row.estimate * own[["usual_lower", "usual_share", "usual_upper"]].to_numpy(
                float
            )
        lower, middle, upper = usual.T
        axes.fill_between(own["place"], lower, upper, color=GREY, alpha=0.25, linewidth=0)
        axes.plot(own["place"], middle, color=GREY, linewidth=1, label="usual")
        axes.plot(own["place"], own["share_seen"] * row.run_so_far, color=BLUE, label=f"{row.year}")
        end = own["place"].max() + 1
        axes.vlines(end, row.lower, row.upper, color=BLUE, alpha=0.5)
        axes.plot(end, row.estimate, "o", color=BLUE, markersize=4, label="projected")
        axes.set_ylim(
            0, min(axes.get_ylim()[1], 3 * max(row.run_so_far, row.estimate, *upper[-1:], 1))
        )
        axes.locator_params(axis="x", integer=True)
        axes.xaxis.set_major_formatter(lambda place, _: f"{(place - 1) % 52 + 1:.0f}")
        expected = f", of {number(row.estimate)} expected" if row.estimate >= 0 else ""
        plot.shows.append(f"{title}: {number(row.run_so_far)} by week {row.week}{expected}.")
    return plot
