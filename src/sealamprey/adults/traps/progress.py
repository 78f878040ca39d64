"""How far the runs of a year that is under way have come."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.season.extent import Extent
from sealamprey.adults.traps.statuses import UNDER_WAY
from sealamprey.doubts.reasons import doubts_of
from sealamprey.stats.estimates import VALUES, critical_value, estimates_table, stacked

_SHARES = ["share_seen", "usual_share", "usual_lower", "usual_upper"]
_RUNS = ["usual_run", "run_lower", "run_upper"]
#: The usual band holds the middle four fifths of the other years.
BAND = (0.5, 0.1, 0.9)
#: The correlation of the errors of two streams' projections. A judgement.
SHARED_SPRING = 0.5


def progress_curves(seasons: Sequence[Extent]) -> pd.DataFrame:
    """By the end of each week: the share of the fish seen so far that had come, and the share and
    the run that usually have. `place` counts on across New Year.
    """
    frames = []
    for extent in seasons:
        course, models = extent.course, extent.projection.models if extent.projection else []
        last = max(own.edges[-1] for own in (course, *models))
        edges = np.append(course.edges, np.arange(course.edges[-1] + 1, last + 0.5))
        seen = np.where(edges <= course.edges[-1], course.share_by(edges), np.nan)
        curves = {"place": edges - 1, "share_seen": seen}
        shares = [model.share_by(edges) for model in models]
        runs = [
            m.run * m.share_by(edges) for m in models if m.stream == course.stream and m.run > 0
        ]
        for names, years in ((_SHARES[1:], shares), (_RUNS, runs)):
            if years:
                curves |= dict(zip(names, np.quantile(years, BAND, axis=0), strict=True))
        keys = dict(zip(SEASON, (course.lake, course.stream, course.year), strict=True))
        frames.append(pd.DataFrame(keys | curves | {"last_week": course.last_week}))
    return stacked(frames, [*SEASON, "place", "last_week", *_SHARES, *_RUNS])


def run_progress(runs: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """The recommended run, or else the catch over the trap's usual efficiency."""
    own = runs[runs["under_way"].astype(bool) & runs["method"].isin(["recommended", "efficiency"])]
    own = own.sort_values("method", ascending=False, kind="stable")
    own = own.sort_values("estimate", key=pd.isna, kind="stable").drop_duplicates(SEASON)
    so_far = curves.dropna(subset="share_seen").drop_duplicates(SEASON, keep="last")
    rows = so_far[[*SEASON, "last_week", "usual_share"]].merge(own, on=SEASON)
    rows = rows.merge(curves.groupby(SEASON, as_index=False)["usual_run"].max())
    projected = rows["projected_share"].astype(float)
    rows = rows.assign(
        week=rows["last_week"].astype(int),
        run_so_far=rows["estimate"] * (1 - projected),
        status=doubts_of(rows),
        reasons="",
    )
    unknown = rows["cut_short"].str.contains("end") & (projected == 0)
    rows.loc[unknown, VALUES] = np.nan
    rows.loc[unknown, "status"] = f"no_usual_timing {UNDER_WAY}"
    return estimates_table(rows, SEASON, ["week", "run_so_far", "usual_share", "usual_run"])


def sharing_a_spring(total: Mapping[str, Any], parts: pd.DataFrame) -> dict[str, float]:
    """A sum of projections, whose interval took them as independent, though they share a spring."""
    limits = {}
    for end, sign in (("lower", -1), ("upper", 1)):
        alike, apart = (parts[end] - parts["estimate"]).sum(), total[end] - total["estimate"]
        arm = np.sqrt(SHARED_SPRING * alike**2 + (1 - SHARED_SPRING) * apart**2)
        limits[end] = total["estimate"] + sign * arm
    se = (limits["upper"] - limits["lower"]) / (2 * critical_value())
    return {"estimate": total["estimate"], "se": se, **limits}
