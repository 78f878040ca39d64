"""The comments in the Commission's catch files, which say why a site was not sampled."""

import pandas as pd

from sealamprey.commission.cells import NA, spelled
from sealamprey.stats.estimates import stacked

COLUMNS = ["year", "comment", "sites", "sampled", "least_depth_m", "greatest_depth_m"]
NO_COMMENT = "No comment"


def survey_comments(written: pd.DataFrame | None, catches: pd.DataFrame) -> pd.DataFrame:
    """Each comment of the latest year, the commonest first."""
    cells = spelled(written, ["comment"]).reindex(columns=["_year", "_sample", "comment"])
    year = catches["year"].max()
    cells = cells[(cells["_year"] == year) & ~cells["comment"].isin(["", NA, NO_COMMENT])]
    cells = cells.drop_duplicates()
    samples = catches[catches["year"] == year].set_index("sample")
    sites = cells.assign(
        sampled=cells["_sample"].isin(samples.index),
        depth_m=cells["_sample"].map(samples["depth_m"]).astype(float),
    )
    table = sites.groupby("comment", as_index=False).agg(
        sites=("sampled", "size"),
        sampled=("sampled", "sum"),
        least_depth_m=("depth_m", "min"),
        greatest_depth_m=("depth_m", "max"),
    )
    table = table.sort_values("sites", ascending=False, kind="stable").assign(year=year)
    return stacked([table], COLUMNS)
