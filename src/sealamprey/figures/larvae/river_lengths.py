"""The lengths and the ages of the river's larvae."""

import numpy as np
import pandas as pd

from sealamprey.figures.marks import from_zero, whiskers
from sealamprey.figures.plot import Plot
from sealamprey.figures.style import COLOURS, INTERVAL, LOOKS
from sealamprey.larvae.survey.gear import CLASS_MM, SURVEY

SURVEYS_SHOWN = 12


def expanded_lengths(lengths: pd.DataFrame) -> Plot:
    latest = lengths[lengths["year"] == lengths["year"].max()]
    latest = latest[latest["period"] == latest["period"].min()]
    plot = Plot(
        "Lengths of the river's larvae",
        "Each method's total for the latest survey, in 5 mm classes. The Commission counts every "
        "sample alike. Recommended counts each by the area that it stands for, so a few larvae "
        "from outside the plots can make a tall bar.",
        latest[[*SURVEY, "method", "from_mm", "larvae", "caught"]],
    )
    keys, title = [*SURVEY, "method"], "{}, {}-treatment: {}".format
    for axes, rows in plot.by_group(
        keys, "Length (mm)", "Larvae", title, sort=True, height=1.7, sharex=True
    ):
        colour = COLOURS[LOOKS[rows["method"].iloc[0]]]
        axes.bar(rows["from_mm"] + CLASS_MM / 2, rows["larvae"], 0.9 * CLASS_MM, color=colour)
    return plot


def age_shares(ages: pd.DataFrame) -> Plot:
    surveys = list(ages.dropna(subset="estimate").groupby(SURVEY, sort=False))[-SURVEYS_SHOWN:]
    shown = pd.concat([ages.head(0), *(rows for _, rows in surveys)])
    plot = Plot(
        "Ages of the larvae",
        "The share of each age in the latest surveys, corrected for the gear, with 95% intervals. "
        "Ages over 3 differ little in length, so their shares lean on the key and on other years.",
        shown[[*SURVEY, "age", *INTERVAL]],
    )
    titles = [f"{y}, {p}: {rows['measured'].iloc[0]:,} measured" for (y, p), rows in surveys]
    panels = plot.panels(titles, "Age", "Share", columns=3, height=1.4, sharex=True, sharey=True)
    for axes, (_, rows) in zip(panels, surveys, strict=True):
        whiskers(axes, rows["age"], rows)
        axes.set_xticks(np.unique(rows["age"]))
    if panels:
        from_zero(panels[0], shown["estimate"])
    return plot
