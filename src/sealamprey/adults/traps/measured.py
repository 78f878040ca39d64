"""What is known of each stream and year before any run is predicted: its catch and its estimate."""

import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.runs import best_runs, with_gaps_mended
from sealamprey.adults.traps.statuses import DOUBTS, season_doubts
from sealamprey.stats.estimates import VALUES, lognormal

#: For an estimate without a CV, in a lake that has none. A judgement: what 16 recaptures give.
TYPICAL_CV = 0.25


def season_records(runs: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """One row a stream-year: its gear, its catch without recaptures, and any measured run.

    `unmarked` is true where fish were caught and none was marked, which explains a missing run.
    `doubt` is what is in doubt about the measured run, or else about the catch, which is filled.
    """
    seasons = runs.drop_duplicates(SEASON)
    catches = seasons.reindex(columns=["catch", "filled_catch", "filled_catch_se"]).astype(float)
    catch = catches["filled_catch"].fillna(catches["catch"])
    catch -= seasons["recaptured"].astype(float).fillna(0)
    records = seasons[[*SEASON, "gear"]].assign(
        catch=catch,
        catch_se=catches["filled_catch_se"].fillna(0),
        unmarked=(seasons["marked"].astype(float) == 0) & (catch > 0),
        doubt=season_doubts(seasons),
    )
    measured = best_runs(with_gaps_mended(runs), methods)[[*SEASON, *VALUES, "status"]]
    records = records.merge(measured, how="left", on=SEASON)
    status = records.pop("status").fillna(records["doubt"])
    records["doubt"] = status.where(status.isin(DOUBTS), "ok")
    with_intervals = lognormal(records["estimate"], records["estimate"] * cv_or_usual(records))
    return records.fillna(pd.DataFrame(with_intervals))


def cv_or_usual(runs: pd.DataFrame) -> pd.Series:
    """Each estimate's CV; or else the median of its lake's; or else a typical one."""
    cv = runs["se"] / runs["estimate"]
    return cv.fillna(cv.groupby(runs["lake"]).transform("median")).fillna(TYPICAL_CV)


def lakes_counting_marks_twice(runs: pd.DataFrame) -> set[str]:
    """The lakes in which a reported season total stands as a measured run.

    Such a total counts a fish marked at the trap twice. Weekly records must then be read in the
    same way, or the series would fall where they begin.
    """
    measured = best_runs(runs, ["recommended", "reported"])
    return set(measured.loc[measured["method"] == "reported", "lake"])


def mixed_basis_cautions(runs: pd.DataFrame) -> list[str]:
    """A line for each lake whose weekly records are read so."""
    weekly = best_runs(runs, ["recommended"])
    lakes = set(weekly.loc[weekly["marked_at"] == "trap", "lake"]) & lakes_counting_marks_twice(
        runs
    )
    return [
        f"{lake or 'The lake'} has both season totals and weekly records. To keep them comparable, "
        "fish marked at the trap count twice in every year, so the level runs high."
        for lake in sorted(lakes)
    ]
