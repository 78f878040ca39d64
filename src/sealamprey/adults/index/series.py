"""The index over the years: with its mean and target, lake-wide, and side by side."""

import numpy as np
import pandas as pd

from sealamprey.adults.index.adult_index import AdultIndex
from sealamprey.adults.index.great_lakes import IndexLake
from sealamprey.adults.index.judging import running_mean, years_in_mean
from sealamprey.adults.index.record import standing
from sealamprey.adults.index.targets import TARGET, target_of
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.lake_names import west_to_east
from sealamprey.stats.origins import RECOMPUTED, RECORD

LAKE_WIDE = {"lake_wide": "estimate", "lake_wide_lower": "lower", "lake_wide_upper": "upper"}


def with_targets(index: AdultIndex, estimator: str = "petersen") -> pd.DataFrame:
    """The index with its running mean, its target, its change and its lake-wide number.

    A target that the recommended series cannot give is the Commission's, with each fish once.
    """
    table = index.index.assign(**dict.fromkeys(["three_year_mean", *TARGET, "change"], np.nan))
    lakes, years = {lake.name: lake for lake in index.lakes}, pd.Series(np.nan, table.index)
    for (name, method), rows in table.groupby(["lake", "method"]):
        counted = standing(rows)
        table.loc[counted.index, "three_year_mean"] = running_mean(counted)
        years[counted.index] = years_in_mean(counted)
        target = target_of(lakes[name], counted)
        table.loc[rows.index, TARGET] = list(target.values())
        theirs = table[(table["lake"] == name) & (table["method"] == "commission")]
        if method == "recommended" and (lakes[name].target or np.isnan(target["target"])):
            table.loc[rows.index, TARGET] = theirs[TARGET].to_numpy()[-1] * index.counted_once[name]
        before = (counted["year"] - 1).map(counted.set_index("year")["estimate"])
        table.loc[counted.index, "change"] = counted["estimate"] / before - 1
        factors = _factors(lakes[name], theirs, estimator).set_axis(theirs["year"])
        table.loc[rows.index, "lake_wide_factor"] = rows["year"].map(factors)
    factor = table.pop("lake_wide_factor").astype(float)
    lake_wide = {name: factor * table[column] for name, column in LAKE_WIDE.items()}
    origin = table.pop("origin")
    return table.assign(**lake_wide, lake_wide_factor=factor, origin=origin, years_in_mean=years)


def _factors(lake: IndexLake, series: pd.DataFrame, estimator: str) -> pd.Series:
    """A published year's own; else the lake's for this estimator; else the latest published."""
    published, usual = series["lake_wide_factor"], getattr(lake, f"{estimator}_factor")
    return published.fillna(usual) if usual else published.ffill()


def factor_cautions(series: pd.DataFrame) -> list[str]:
    """Where a new year's factor is not the record's, the lake-wide series jumps."""
    said = []
    theirs = series[series["method"] == "commission"].dropna(subset="lake_wide_factor")
    for lake, rows in theirs.groupby("lake"):
        published, new = rows[rows["origin"] == RECORD], rows.iloc[-1]
        old = published["lake_wide_factor"].iloc[-1] if len(published) else new["lake_wide_factor"]
        if not np.isclose(old, new["lake_wide_factor"]):
            said.append(
                f"{lake or 'The lake'} has a lake-wide factor of {old:g} in index_history, and "
                f"{new['lake_wide_factor']:g} in {new['year']}. Check adult_index.estimator."
            )
    return said


def years_by_lakes(series: pd.DataFrame) -> pd.DataFrame:
    """The Commission's index and lake-wide adults, with the latest year first and a column a lake.

    A lake's column is named `lake_` and its name, and `notes` has the rows' statuses.
    """
    theirs = series[series["method"] == "commission"]
    parts = [standing(rows) for _, rows in theirs.groupby("lake")]
    rows = pd.concat(parts or [theirs]).dropna(subset="estimate")
    lakes = sorted(set(rows["lake"]), key=west_to_east)
    notes = {year: _notes(of_year) for year, of_year in rows.groupby("year")}
    tables = []
    for quantity, column in (("index", "estimate"), ("lake_wide", "lake_wide")):
        wide = rows.pivot(index="year", columns="lake", values=column).reindex(columns=lakes)
        wide = wide.dropna(how="all").sort_index(ascending=False).add_prefix("lake_").reset_index()
        tables.append(wide.assign(quantity=quantity, notes=wide["year"].map(notes).astype(str)))
    columns = ["quantity", "year", *(f"lake_{lake}" for lake in lakes), "notes"]
    return pd.concat(tables, ignore_index=True)[columns]


def _notes(rows: pd.DataFrame) -> str:
    said = [
        f"{row.lake} {word}".strip()
        for row in rows.itertuples()
        for word in (row.status, RECOMPUTED if row.origin == RECOMPUTED else OK)
        if word != OK
    ]
    return "; ".join(said)
