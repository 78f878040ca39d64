"""Which plots are current, and which of them now holds the ground of those that are not."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from sealamprey.larvae.survey.gear import SAMPLE
from sealamprey.larvae.survey.locations import Projection, located
from sealamprey.larvae.survey.shapes import SLACK_M, in_metres, plot_shapes
from sealamprey.stats.estimates import stacked

CURRENT, REDRAWN, DROPPED = "current", "redrawn", "dropped"
#: Two plots share their ground if they overlap by this share of the smaller. Both are judgements:
#: hulls of samples overlap by up to a seventh where the St. Marys plots only touch.
SHARED_BY_OUTLINES, SHARED_BY_SAMPLES = 0.05, 0.25
#: A year covers a region if it has this share of the plots that the region then had. A judgement.
COVERED = 0.5
#: A plot is dropped once so many years have covered its region without it, and would have given it
#: so many samples. Judgements: small plots are often passed over by chance.
YEARS_MISSED, SAMPLES_MISSED = 2, 6
COLUMNS = ["plot", "fate", "area_ha", "region", "last_year", "years_missed", "replaces"]


@dataclass(frozen=True)
class Fates:
    #: Every listed plot, and any other that was redrawn.
    plots: pd.DataFrame
    #: Each current `plot`, a retired `other` whose ground it holds, and the `share` that this is.
    heirs: pd.DataFrame
    #: Each `plot` and `other` that share their ground, both ways round, with the first's `share`.
    overlaps: pd.DataFrame
    #: The samples of retired plots, with the `plot` that now holds their ground, if any does.
    moved: pd.DataFrame


def plot_fates(
    plots: pd.DataFrame, catches: pd.DataFrame, outlines: pd.DataFrame | None = None
) -> Fates:
    """A plot is `redrawn` if one that was seen later shares its ground. It is `dropped` if its list
    has years, and goes on without it: at once, if new plots came whose ground may be its own.
    A plot is seen in a year that lists or samples it.
    """
    samples = catches[catches["plot"] != ""]
    listed = plots.reindex(columns=["plot", "area_ha", "region", "year"]).set_index("plot")
    table = listed.reindex(pd.Index([*listed.index, *samples["plot"]], name="plot").unique())
    sampled = samples.groupby("plot")["year"].agg(["min", "max"]).reindex(table.index)
    # A plot that is listed without a year and was never sampled is new.
    last = np.fmax(sampled["max"], table["year"].astype(float)).fillna(catches["year"].max() + 1)
    usual_region = samples[samples["region"] != ""].groupby("plot")["region"].last()
    table = table.assign(first_year=sampled["min"].fillna(last), last_year=last)
    table["area"] = table["region"].replace("", None).fillna(usual_region).fillna("")

    grounds = _grounds(table["area_ha"], located(catches), outlines)
    overlaps = grounds.overlaps()
    # Of two that were last seen together, one with an outline is the later.
    lateness = last + 0.5 * table.index.isin(grounds.outlined)
    holders = overlaps[overlaps["other"].isin(listed.index)]
    later = holders[holders["other"].map(lateness) > holders["plot"].map(lateness)]
    years_missed, samples_missed = _missed(table, samples)
    dropped = years_missed >= YEARS_MISSED
    dropped &= (samples_missed >= SAMPLES_MISSED) | (years_missed > 2 * YEARS_MISSED)
    dropped |= (years_missed > 0) & _may_be_redrawn(table, grounds.shapes.index)
    dropped &= table["year"].notna()
    fate = np.select([table.index.isin(later["plot"]), dropped], [REDRAWN, DROPPED], CURRENT)
    table = table.assign(
        fate=fate,
        years_missed=years_missed.where(table["year"].notna(), 0),
        last_year=last.where(last <= catches["year"].max(), table["year"]),
    )
    table = table[table.index.isin(listed.index) | (fate == REDRAWN)]

    current, retired = (table.index[(table["fate"] == CURRENT) == own] for own in (True, False))
    heirs = overlaps[overlaps["plot"].isin(current) & overlaps["other"].isin(retired)]
    heirs = heirs.sort_values(["plot", "share"], ascending=[True, False], ignore_index=True)
    # Hulls never match exactly, so a plot that lies mostly on old ground is taken to lie wholly so.
    old_ground = heirs.groupby("plot")["share"].transform("sum")
    heirs["share"] = (heirs["share"] / old_ground.where(old_ground > 0.5, 1)).round(2)
    table["replaces"] = heirs.groupby("plot")["other"].agg(" and ".join)
    table = table.fillna({"replaces": "", "region": ""}).astype({"last_year": "Int64"})
    old = samples[samples["plot"].isin(retired)]
    moved = old[SAMPLE].assign(plot=grounds.holding(old, current))
    return Fates(stacked([table.reset_index()], COLUMNS), heirs, overlaps, moved)


def _may_be_redrawn(plots: pd.DataFrame, placed: pd.Index) -> pd.Series:
    """Where new plots of its region, of half its area at least, cannot be told to lie elsewhere."""
    unplaced, found = ~plots.index.isin(placed), pd.Series(False, plots.index)
    for name, plot in plots.iterrows():
        new = (plots["area"] == plot["area"]) & (plots["first_year"] > plot["last_year"])
        unknown = new & (unplaced | (name not in placed))
        found[name] = 2 * plots["area_ha"][unknown].sum() >= plot["area_ha"]
    return found


@dataclass(frozen=True)
class _Grounds:
    projection: Projection
    #: In metres, by plot.
    shapes: pd.Series
    outlined: pd.Index

    def overlaps(self) -> pd.DataFrame:
        shapes, names = self.shapes.to_numpy(), self.shapes.index
        one, other = shapely.STRtree(shapes).query(shapes, "intersects")
        shared, areas = (
            shapely.area(shapely.intersection(shapes[one], shapes[other])),
            shapely.area(shapes),
        )
        exact = names[one].isin(self.outlined) & names[other].isin(self.outlined)
        least = np.where(exact, SHARED_BY_OUTLINES, SHARED_BY_SAMPLES)
        kept = (one != other) & (shared > least * np.minimum(areas[one], areas[other]))
        one, other = one[kept], other[kept]
        pairs = {"plot": names[one], "other": names[other], "share": shared[kept] / areas[one]}
        return pd.DataFrame(pairs).sort_values(["plot", "other"], ignore_index=True)

    def holding(self, samples: pd.DataFrame, plots: pd.Index) -> pd.Series:
        """The one of these plots that each sample lies in or beside, or else an empty name."""
        shapes, held = self.shapes[self.shapes.index.isin(plots)], pd.Series("", samples.index)
        places = samples.dropna(subset=["latitude", "longitude"])
        points = shapely.points(self.projection.of(places))
        tree = shapely.STRtree(shapes.to_numpy())
        point, shape = tree.query_nearest(points, max_distance=SLACK_M, all_matches=False)
        held[places.index[point]] = shapes.index[shape]
        return held


def _grounds(hectares: pd.Series, samples: pd.DataFrame, outlines: pd.DataFrame | None) -> _Grounds:
    """A few samples span less than their plot, so their hull is widened to its listed area."""
    drawn = plot_shapes(samples, outlines).loc[lambda own: own.index.isin(hectares.index)]
    projection = Projection.around(samples if len(samples) or outlines is None else outlines)
    shapes = pd.Series(
        shapely.make_valid(in_metres(drawn["shape"], projection)), drawn.index, object
    )
    outlined = drawn.index[drawn["drawn_from"] == "outline"]
    for plot, hull in shapes.drop(outlined).items():
        if (lacking := 10_000 * hectares[plot] - hull.area) > 0:
            # Steiner's formula: a margin r adds the perimeter × r + π r².
            margin = (np.sqrt(hull.length**2 + 4 * np.pi * lacking) - hull.length) / (2 * np.pi)
            shapes[plot] = hull.buffer(margin)
    return _Grounds(projection, shapes, outlined)


def _missed(plots: pd.DataFrame, samples: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """For each plot, the later years that covered its region, and the samples that it would then
    have had. A year that only lists plots has none.
    """
    years, expected = pd.Series(0, plots.index), pd.Series(0.0, plots.index)
    taken = samples.groupby(["year", "plot"]).size().unstack("year").reindex(plots.index)
    for _, region in plots.groupby("area"):
        before = pd.Series(False, region.index)
        for year in sorted({*taken.columns, *region["year"].dropna()}):
            counts = taken.get(year, pd.Series(np.nan, plots.index))[region.index]
            seen = counts.notna() | (region["year"] == year)
            if seen.any() and seen.sum() >= COVERED * before.sum():
                gone = region.index[region["last_year"] < year]
                years[gone] += 1
                a_hectare = counts.sum() / max(region["area_ha"][seen].sum(), 1e-9)
                expected[gone] += a_hectare * region["area_ha"][gone]
                before = seen
    return years, expected


def on_current_plots(catches: pd.DataFrame, moved: pd.DataFrame | None) -> pd.DataFrame:
    """The samples, with each retired plot's under the plot that now holds their ground."""
    if moved is None or moved.empty:
        return catches
    now = catches[SAMPLE].merge(moved, how="left", on=SAMPLE)["plot"].set_axis(catches.index)
    return catches.assign(plot=now.fillna(catches["plot"]))


def handed_down(table: pd.DataFrame, heirs: pd.DataFrame | None) -> pd.DataFrame:
    """A table by plot, in which each current plot also has the rows of those whose ground it holds.

    `share` is 1 in its own rows, which come first.
    """
    own = table.assign(share=1.0)
    if heirs is None or heirs.empty:
        return own
    theirs = heirs.merge(table.rename(columns={"plot": "other"}), on="other")
    return pd.concat([own, theirs[list(own)]], ignore_index=True)
