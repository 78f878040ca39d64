"""The Commission's record of the river. A figure that was published is never recomputed."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, judged
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.stats.estimates import VALUES, stacked
from sealamprey.stats.origins import RECOMPUTED, RECORD, listed_years

RECOMPUTED_NOTE = (
    "The Commission's figures for earlier years are recomputed by today's formula and factors, and "
    "can be far from those that it published. List its RiverEstsALL as river_history to keep those."
)


def with_record(totals: pd.DataFrame, history: pd.DataFrame | None) -> pd.DataFrame:
    """The river's totals, with each published figure in the place of ours under `commission`.

    `origin` marks those, and the old years that the record does not reach.
    """
    theirs = totals["method"] == "commission"
    old = theirs & totals["estimate"].notna() & (totals["year"] < totals["year"].max())
    totals = totals.assign(origin=np.where(old, RECOMPUTED, ""))
    if history is None:
        return totals
    published = history.dropna(subset="estimate").set_index(SURVEY)
    ours = totals[theirs].set_index(SURVEY).reindex(published.index)
    # Where the record has the very figure that we compute, our doubts about it hold.
    same = np.isclose(published["estimate"], ours["estimate"].astype(float), rtol=1e-6)
    not_surveyed = (published["design"].str.casefold() == "none").to_numpy()
    record = published[VALUES].assign(
        method="commission",
        status=doubts_of(ours).where(same, np.where(not_surveyed, "assumed_kill", OK)),
        samples=ours["samples"].fillna(published["samples"]),
        area_ha=ours["area_ha"].fillna(published["area_ha"]),
        origin=RECORD,
    )
    replaced = theirs & totals.set_index(SURVEY).index.isin(published.index)
    return judged(stacked([totals[~replaced], record.reset_index()], list(totals)))


def note(totals: pd.DataFrame) -> str:
    """What must stand beside figures that were recomputed."""
    years = totals.loc[totals["origin"] == RECOMPUTED, "year"]
    if years.empty:
        return ""
    if not (totals["origin"] == RECORD).any():
        return RECOMPUTED_NOTE
    listed = listed_years(years)
    return (
        f"river_history lacks a figure of {listed}, which is therefore recomputed by today's "
        "formula and factors."
    )
