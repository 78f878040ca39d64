"""Which problems deserve a reader's attention this year. The rest are only counted."""

import pandas as pd

#: The rows of so many latest years move this year's figures: five, which give a trend, but only
#: one for a survey of larvae.
RECENT_YEARS = 5
_OF_ONE_SURVEY = ("larval_samples", "larval_lengths", "river_history", "plots")
#: So few old problems take no longer to show than to count.
FEW = 20
#: Nobody goes through so many like problems one by one.
MANY, _ROWS_NAMED = 500, 10
_ALIKE = ["level", "table", "file", "sheet", "column", "message", "reviewed", "correction"]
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


def condensed(checks: pd.DataFrame) -> pd.DataFrame:
    """MANY like problems become one line, or two where only some of them are recent."""
    alike = checks.groupby(_ALIKE, dropna=False, sort=False).ngroup()
    many = checks[checks["count"].groupby(alike).transform("sum") >= MANY]
    checks = checks.copy()
    for _, own in many.groupby([alike[many.index], recent(checks)[many.index]]):
        first, count = own.index[0], own["count"].sum()
        checks.loc[first, "first_rows"] = ", ".join(map(str, own["row"].dropna().head(_ROWS_NAMED)))
        checks.loc[first, "subject"] = own["subject"][first] * (own["subject"].nunique() == 1)
        checks.loc[first, ["count", "year"]] = count, own["year"].max()
        checks = checks.drop(own.index[1:])
    return checks.reset_index(drop=True)


def pressing(checks: pd.DataFrame, before: pd.DataFrame | None = None) -> pd.Series:
    """Errors, recent problems, and those that were not there `before`."""
    shown = recent(checks) | (checks["level"] == "error")
    if before is not None and set(_SAME_PROBLEM) <= set(before):
        known = _identity(before[before["level"] == "warning"])
        shown |= (checks["level"] == "warning") & ~_identity(checks).isin(known)
    old_warnings = ~shown & (checks["level"] == "warning")
    return shown | (old_warnings & (checks["count"][old_warnings].sum() <= FEW))


def _identity(checks: pd.DataFrame) -> pd.Series:
    about = checks[_SAME_PROBLEM].astype({"year": float}).astype(object).fillna("")
    return pd.Series(list(about.itertuples(index=False, name=None)), checks.index, object)


def count_of_the_rest(checks: pd.DataFrame, shown: pd.Series) -> str:
    """A sentence about the warnings that are not shown, and those that were reviewed."""
    rest = checks[~shown & (checks["level"] == "warning")].dropna(subset="year")
    reviewed = checks["count"][checks["reviewed"] != ""].sum()
    said = []
    if count := rest["count"].sum():
        first, last = rest["year"].min(), rest["year"].max()
        span = " to ".join(dict.fromkeys(f"{year:.0f}" for year in (first, last)))
        span = f"{last:.0f} and earlier" if count > len(rest) else span
        said.append(f"{count:,} warning{'s are' if count > 1 else ' is'} about {span}")
    if reviewed:
        said.append(f"{reviewed:,} warning{'s have' if reviewed > 1 else ' has'} been reviewed")
    return ", and ".join(said)
