"""Which problems deserve a reader's attention this year. The rest are only counted."""

import pandas as pd

#: The rows of so many latest years move this year's figures: five, which give a trend, but only
#: one for a survey of larvae.
RECENT_YEARS = 5
_OF_ONE_SURVEY = ("larval_samples", "larval_lengths", "river_history", "plots")
#: So few old problems take no longer to show than to count.
FEW = 20
_SAME_PROBLEM = ["table", "message", "year", "subject", "value"]


def recent(checks: pd.DataFrame) -> pd.Series:
    """The rows of checks.csv that are about a table's latest years, or about no year."""
    counts = checks[checks["rows_read"].notna()].set_index("table")["year"].astype(float)
    latest = checks["table"].map(counts)
    # A year's survey may have caught nothing to measure.
    of_survey = checks["table"].isin(_OF_ONE_SURVEY)
    latest = latest.mask(of_survey, counts.reindex(_OF_ONE_SURVEY).max())
    years = pd.Series(RECENT_YEARS, checks.index).mask(of_survey, 1)
    return ~(checks["year"].astype(float) <= latest - years)


def pressing(checks: pd.DataFrame, before: pd.DataFrame | None = None) -> pd.Series:
    """Errors, recent problems, and those that were not there `before`."""
    shown = recent(checks) | (checks["level"] == "error")
    if before is not None and set(_SAME_PROBLEM) <= set(before):
        known = _identity(before[before["level"] == "warning"])
        shown |= (checks["level"] == "warning") & ~_identity(checks).isin(known)
    old_warnings = ~shown & (checks["level"] == "warning")
    return shown | (old_warnings & (old_warnings.sum() <= FEW))


def _identity(checks: pd.DataFrame) -> pd.Series:
    about = checks[_SAME_PROBLEM].astype({"year": float}).astype(object).fillna("")
    return pd.Series(list(about.itertuples(index=False, name=None)), checks.index, object)


def count_of_the_rest(checks: pd.DataFrame, shown: pd.Series) -> str:
    """A sentence about the warnings that are not shown, and those that were reviewed."""
    years = checks.loc[~shown & (checks["level"] == "warning"), "year"].dropna()
    reviewed = int((checks["reviewed"] != "").sum())
    said = []
    if len(years):
        span = " to ".join(dict.fromkeys(f"{year:.0f}" for year in (years.min(), years.max())))
        said.append(f"{len(years):,} warning{'s are' if len(years) > 1 else ' is'} about {span}")
    if reviewed:
        said.append(f"{reviewed:,} warning{'s have' if reviewed > 1 else ' has'} been reviewed")
    return ", and ".join(said)
