"""Next year's Adult Index, and how well earlier years would have been forecast."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.index.adult_index import recommended_contributions
from sealamprey.adults.index.chances import chance_met, true_values
from sealamprey.adults.index.judging import MEAN_YEARS
from sealamprey.adults.keys import STREAM, among
from sealamprey.adults.traps.measured import season_records
from sealamprey.adults.traps.progress import sharing_a_spring
from sealamprey.adults.traps.stakes import stakes_of
from sealamprey.adults.traps.statuses import UNDER_WAY
from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import applying, doubts_of, joined
from sealamprey.stats.estimates import VALUES, estimates_table, from_log, imprecise, summed

#: A year counts this much less than the one after it. From 0.4 to 0.7 does as well on real lakes.
MEMORY = 0.6
#: The SD of the log of a forecast's error, as on real lakes, and how many years that is worth.
TYPICAL_SD, GUESS_YEARS = 0.38, 4
#: A lake's errors change in size from decade to decade, so no long series makes its t normal.
MOST_DF = 5
#: Past years are forecast once so many lie before them, and a test needs as many forecasts.
FEWEST_YEARS = 3


def _weighted(years: np.ndarray, logs: np.ndarray) -> float:
    return float(np.average(logs, weights=MEMORY ** (years.max() - years)))


def _three_year_mean(years: np.ndarray, logs: np.ndarray) -> float:
    return float(np.log(np.exp(logs[years > years.max() - MEAN_YEARS]).mean()))


METHODS: dict[str, Callable[[np.ndarray, np.ndarray], float]] = {
    "recommended": _weighted,
    "three_year_mean": _three_year_mean,
}


def hindcasts(series: pd.DataFrame, method: str) -> pd.DataFrame:
    """Each year's forecast from the years before it, with the index that was `found`. The last is
    for the year after the series. An interval is as wide as the earlier forecasts' errors.
    """
    known = series[series["estimate"] > 0]
    years, logs = known["year"].to_numpy(int), np.log(known["estimate"].to_numpy(float))
    forecast = np.array([METHODS[method](years[:n], logs[:n]) for n in range(1, len(years) + 1)])
    squares = np.append(0, (logs[1:] - forecast[:-1]) ** 2).cumsum()
    df = GUESS_YEARS + np.arange(len(years))
    sd = np.sqrt((GUESS_YEARS * TYPICAL_SD**2 + squares) / df)
    return pd.DataFrame(from_log(forecast, sd, np.minimum(df, MOST_DF))).assign(
        year=np.append(years[1:], series["year"].max() + 1),
        found=np.append(np.exp(logs[1:]), np.nan),
    )


def _series(index: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The recommended index, or the Commission's in a lake that has only its record."""
    for lake, rows in index.groupby("lake"):
        known = set(rows.loc[rows["estimate"] > 0, "method"])
        if known:
            method = "recommended" if "recommended" in known else "commission"
            yield lake, rows[rows["method"] == method].sort_values("year")


def index_forecast(index: pd.DataFrame, this_year: pd.DataFrame | None = None) -> pd.DataFrame:
    """From the table `adult_index`. `this_year` is the `index_under_way`, which knows more."""
    rows = []
    for lake, series in _series(index):
        for method in METHODS:
            row = hindcasts(series, method).iloc[-1].to_dict() | {"lake": lake, "method": method}
            known = series.loc[series["estimate"] > 0, "year"]
            doubts = {
                "few_years": len(known) < FEWEST_YEARS,
                "years_missing": known.max() < row["year"] - 1,
            }
            weights = MEMORY ** (known.max() - known)
            rests_on = inherited(
                doubts_of(series.loc[known.index]),
                weights * stakes_of(series.loc[known.index]) / weights.sum(),
            )
            row |= {
                "status": joined([applying(doubts), rests_on["status"]]),
                "under_way": False,
                "predicted": "",
            }
            if this_year is not None and method == "recommended":
                for projected in this_year[this_year["lake"] == lake].to_dict("records"):
                    row |= projected | {"under_way": True}
            rows.append(row | {"year": int(row["year"]), "chance_met": _chance_met(series, row)})
    return estimates_table(
        rows, ["lake", "year", "method"], ["chance_met", "under_way", "predicted"]
    )


def _chance_met(series: pd.DataFrame, forecast: dict[str, Any]) -> float:
    """By the mean of the forecast year and the two before it."""
    years = pd.concat([series, pd.DataFrame([forecast])]).dropna(subset="estimate")
    years = years[years["year"] > forecast["year"] - MEAN_YEARS].set_index("year")
    years = years.fillna({"lower": years["estimate"], "upper": years["estimate"]})
    return chance_met(true_values(years), series["target"].iloc[-1])


def forecast_test(index: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for lake, series in _series(index):
        for method in METHODS:
            past = hindcasts(series, method)[FEWEST_YEARS - 1 : -1]
            row: dict[str, Any] = {"lake": lake, "method": method, "years": len(past)}
            if len(past) >= FEWEST_YEARS:
                rmse = np.sqrt((np.log(past["found"] / past["estimate"]) ** 2).mean())
                lower, upper = rmse * np.sqrt(len(past) / special.chdtri(len(past), [0.025, 0.975]))
                row |= dict(
                    zip(VALUES, (rmse, rmse / np.sqrt(2 * len(past)), lower, upper), strict=True)
                )
                row["covered"] = past["found"].between(past["lower"], past["upper"]).mean()
            rows.append(row | {"status": applying({"few_years": len(past) < FEWEST_YEARS})})
    return estimates_table(rows, ["lake", "method"], ["years", "covered"])


def index_under_way(
    runs: pd.DataFrame, progress: pd.DataFrame, contributions: pd.DataFrame
) -> pd.DataFrame:
    """The sum of the index streams' `run_progress`, in each lake where one of them has any.

    The run model gives the others: as reported, or `predicted` from the rest and from past years.
    """
    rows, projected = [], progress[progress["lower"] > 0]
    unknown = runs[runs["under_way"].astype(bool) & (runs["cut_short"] != "")]
    unknown = unknown[~(unknown["projected_share"] > 0)]
    for (lake, year), own in projected.groupby(["lake", "year"]):
        streams = contributions[contributions["lake"] == lake].drop_duplicates("stream")
        known, lacking = own.merge(streams[["stream"]]), streams[~among(streams, own, STREAM)]
        parts, names = [known], []
        if len(known) and len(lacking):
            records = season_records(runs[(runs["lake"] == lake) & ~among(runs, unknown)])
            others = recommended_contributions(lacking[["stream"]].assign(year=year), records).parts
            parts.append(others)
            predicted = lacking[lacking["stream"].isin(others["stream"][~others["measured"]])]
            names = list(predicted["name"].where(predicted["name"] != "", predicted["stream"]))
        every = pd.concat(parts).reindex(columns=VALUES).astype(float)
        if len(known) and every.notna().all(axis=None):
            total = sharing_a_spring(summed(every.to_dict("records")), every)
            status = applying({UNDER_WAY: True, "imprecise": imprecise(total)})
            about = {"lake": lake, "year": year, "status": status, "predicted": ", ".join(names)}
            rows.append(total | about)
    return pd.DataFrame(rows, columns=["lake", "year", *VALUES, "status", "predicted"])
