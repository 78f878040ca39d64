"""What is known of each stream and year before any run is predicted: its catch and its estimate."""

import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.inheritance import (
    ASSUMED_CV,
    DOUBTFUL_CATCH,
    OF_SEASONS,
    season_stakes,
    with_shortfall,
)
from sealamprey.adults.traps.runs import best_runs, with_gaps_mended
from sealamprey.adults.traps.statuses import BORROWED, season_doubts
from sealamprey.stats.estimates import VALUES, lognormal

#: For an estimate without a CV, in a lake that has none. A judgement: what 16 recaptures give.
TYPICAL_CV = 0.25


def season_records(runs: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """One row a stream-year: its gear, its catch without recaptures, and any measured run.

    `unmarked` is true where fish were caught and none was marked, which explains a missing run.
    `refused_recaptures` are those of a season that had too few for an estimate of its own.
    `doubt` is what is in doubt about the measured run, or else about the catch, which is filled,
    and `stake` is the share of the season that it could move.
    """
    seasons = runs.drop_duplicates(SEASON).reset_index(drop=True)
    catches = seasons.reindex(columns=["catch", "filled_catch", "filled_catch_se"]).astype(float)
    recaptured = seasons["recaptured"].astype(float)
    catch = catches["filled_catch"].fillna(catches["catch"]) - recaptured.fillna(0)
    records = seasons[[*SEASON, "gear"]].assign(
        catch=catch,
        catch_se=catches["filled_catch_se"].fillna(0),
        unmarked=(seasons["marked"].astype(float) == 0) & (catch > 0),
        refused_recaptures=recaptured.where(seasons["status"].isin(["few_recaptures", BORROWED])),
    )
    measured = with_shortfall(best_runs(with_gaps_mended(runs), methods), runs)
    records = records.merge(measured[[*SEASON, *VALUES, "status", "shortfall"]], how="left")
    seasons["shortfall"] = records.pop("shortfall")
    records["doubt"] = run_doubts(records.pop("status").fillna(season_doubts(seasons)))
    records["stake"] = season_stakes(seasons, records["doubt"])
    with_intervals = lognormal(records["estimate"], records["estimate"] * cv_or_usual(records))
    return records.fillna(pd.DataFrame(with_intervals))


def run_doubts(statuses: pd.Series) -> pd.Series:
    """What each status of a stream's run passes on to the numbers that are built on it."""
    passed_on = statuses.replace("no_cv", ASSUMED_CV)
    return passed_on.where(passed_on.isin([DOUBTFUL_CATCH, *OF_SEASONS]), "ok")


def records_on_one_basis(runs: pd.DataFrame) -> pd.DataFrame:
    """The recommended runs. Beside reported totals, a season marked at the trap is Petersen's."""
    twice = runs["lake"].isin(lakes_counting_marks_twice(runs)) & (runs["marked_at"] == "trap")
    twice = twice.groupby([runs[key] for key in SEASON]).transform("any")
    records = season_records(runs[~twice], ["recommended", "reported"])
    if not twice.any():
        return records
    like_reported = season_records(runs[twice], ["petersen", "reported"])
    return pd.concat([records, like_reported]).sort_values(SEASON, ignore_index=True)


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


def lakes_of_mixed_basis(runs: pd.DataFrame) -> set[str]:
    """Those of them that have weekly records to read so."""
    weekly = best_runs(runs, ["recommended"])
    marked_at_the_trap = set(weekly.loc[weekly["marked_at"] == "trap", "lake"])
    return marked_at_the_trap & lakes_counting_marks_twice(runs)


def mixed_basis_cautions(runs: pd.DataFrame) -> list[str]:
    """A line for each such lake."""
    return [
        f"{lake or 'The lake'} has both season totals and weekly records. To keep them comparable, "
        "fish marked at the trap count twice in every year, so the level runs high."
        for lake in sorted(lakes_of_mixed_basis(runs))
    ]
