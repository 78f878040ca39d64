"""Checks of the shoreline and the plots' outlines against the survey."""

from collections.abc import Mapping

import numpy as np
import shapely

from sealamprey.inputs.rows import Rows
from sealamprey.larvae.survey.locations import Projection, located
from sealamprey.larvae.survey.shapes import SLACK_M, in_metres

#: A shape that lies farther than this from every sample is not of this river.
_FAR_M = 20_000
#: An outline's area may differ from the plots table's by this factor. A judgement.
_LIKE_AREAS = 1.5


def check_shapes(tables: Mapping[str, Rows]) -> None:
    outlines, plots = tables.get("plot_outlines"), tables.get("plots")
    if outlines and plots and plots.whole:
        unknown = ~outlines["plot"].isin(plots["plot"])
        message = "the plots table has no such plot, so it is not in the plan"
        outlines.warn(unknown, "plot", message, "Add it there, or correct its name.")
        if outlines.whole:
            message = "the plot has no outline, so it is drawn from its samples"
            lacking = ~plots["plot"].isin(outlines["plot"]) & ~plots["plot"].duplicated()
            plots.warn(lacking, "plot", message, "Add it to plot_outlines.")
    if not (rows := tables.get("larval_samples")) or (samples := located(rows.frame)).empty:
        return
    projection = Projection.around(samples)
    surveyed = shapely.box(*np.min(at := projection.of(samples), axis=0), *at.max(axis=0))
    remedy = "Check that it is this river, with longitude before latitude and negative in the west."
    if shoreline := tables.get("shoreline"):
        far = shapely.distance(in_metres(shoreline["geometry"], projection), surveyed) > _FAR_M
        first = ~shoreline["_source"].duplicated() & bool(far.all())
        shoreline.warn(first, None, "the shoreline is nowhere near the samples", remedy)
    if not outlines:
        return
    shapes = in_metres(outlines["geometry"], projection)
    far = shapely.distance(shapes, surveyed) > _FAR_M
    outlines.set_aside(far, "plot", "the outline is nowhere near the samples", remedy)
    shapes = shapes[~far]

    holds = [
        shapely.dwithin(shape, shapely.points(at[samples["plot"] == plot]), SLACK_M)
        for plot, shape in zip(outlines["plot"], shapes, strict=True)
    ]
    # A plot of several parts has its samples in any of them.
    by_plot = outlines.frame.assign(inside=[own.sum() for own in holds]).groupby("plot")["inside"]
    astray = 2 * by_plot.transform("sum") < [len(own) for own in holds]
    message = "most of the plot's samples lie outside this outline, which the crews will be given"
    outlines.warn(astray, "plot", message, "Check the outline's name.")
    if plots:
        drawn = outlines.frame.assign(ha=shapely.area(shapes) / 1e4).groupby("plot")["ha"]
        listed = outlines["plot"].map(plots.frame.groupby("plot")["area_ha"].last())
        ratio = drawn.transform("sum") / listed
        outlines.warn(
            (ratio > _LIKE_AREAS) | (ratio < 1 / _LIKE_AREAS),
            "plot",
            "the outline's area is far from that in the plots table, which the plan uses",
            "Correct the one that is wrong.",
            detail=ratio.map("{:.2g} times as large".format).astype(str),
        )
