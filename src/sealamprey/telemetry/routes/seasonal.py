"""Choosing a branch and stopping, through the season: Holbrook (2015), Figures 3.6 and 3.7."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import JUDGEMENT, doubts_of, joined, qualified
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.arrivals import STOP
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.unheard import weak_sites
from sealamprey.telemetry.routes.shares import first_choices
from sealamprey.telemetry.routes.spline import spline

CONDITIONS = ["temperature_c", "discharge_m3s"]
#: A branch's temperature less that of the others at its fork.
DIFFERENCE = "temperature_difference_c"
KEYS = ["quantity", "site", "against", "year", "value"]
#: How many get a curve by default. The paper has three tributaries and two sites of stopping.
BRANCHES, STOPS = 3, 2


@dataclass(frozen=True)
class _Curve:
    quantity: str
    site: str
    #: The predictor: `day`, one of CONDITIONS, or DIFFERENCE.
    against: str
    #: None where the years are pooled.
    year: int | None


def trials(
    arrivals: pd.DataFrame,
    network: Network,
    branches: Sequence[str] | None = None,
    stops: Sequence[str] | None = None,
) -> pd.DataFrame:
    """One row for each choice and each arrival that gets a curve: quantity, site, outcome and time.

    By default those are the three smaller branches, and the two sites, with most to tell.
    """
    choosing = _choosing(arrivals, network)
    if branches is None:
        is_smaller = choosing.groupby("site")["outcome"].transform("mean") <= 0.5
        branches = _most_telling(choosing[is_smaller], BRANCHES)
    stopping = _stopping(arrivals)
    if stops is None:
        stops = _most_telling(stopping, STOPS)
    kept = [choosing[choosing["site"].isin(branches)], stopping[stopping["site"].isin(stops)]]
    rows = pd.concat(kept)[["quantity", "site", "fork", "year", "time", "outcome", *JUDGEMENT]]
    weak = rows["fork"].isin(_near_weak_sites(arrivals, network))
    rows = qualified(rows, doubts.WEAK_RECEIVER, weak)
    branches_at = {fork: network.next_above(fork) for fork in set(rows["fork"])}
    others = [
        tuple(site for site in branches_at[fork] if site != branch)
        for fork, branch in zip(rows["fork"], rows["site"], strict=True)
    ]
    return rows.assign(other_branches=pd.Series(others, rows.index, object))


def _choosing(arrivals: pd.DataFrame, network: Network) -> pd.DataFrame:
    """Each first choice at a fork, once for each branch that some fish took that year."""
    chosen = _watched(first_choices(arrivals[arrivals["kind"] != "release"], network))
    taken = chosen[["year", "site", "next"]].drop_duplicates().rename(columns={"next": "branch"})
    rows = chosen.merge(taken)
    return rows.assign(
        quantity="choice",
        outcome=rows["next"] == rows["branch"],
        fork=rows["site"],
        site=rows["branch"],
    )


def _stopping(arrivals: pd.DataFrame) -> pd.DataFrame:
    rows = _watched(arrivals[~arrivals["kind"].isin(["release", "trapped"])])
    return rows.assign(quantity="stopping", outcome=rows["next"] == STOP, fork=rows["site"])


def _watched(arrivals: pd.DataFrame) -> pd.DataFrame:
    """Without those that an outage touched. The rest of their site's and year's say so."""
    whole = arrivals.groupby(["year", "site"])["watched"].transform("all").astype(bool)
    arrivals = qualified(arrivals, doubts.RECEIVER_OUT, ~whole)
    return arrivals[arrivals["watched"] & (arrivals["time"] != "")]


def _most_telling(rows: pd.DataFrame, most: int) -> list[str]:
    """The sites with most information on a logit, which is about n·p·(1 - p)."""
    outcomes = rows.groupby("site")["outcome"]
    return (outcomes.var() * outcomes.size()).nlargest(most).index.tolist()


def curves(
    outcomes: pd.DataFrame, conditions: pd.DataFrame | None, rng: np.random.Generator
) -> pd.DataFrame:
    """Each chance by day of the year in each year, and by each condition over all years.

    The rows by day carry that day's conditions, and every row the fish `count`ed `out_of` all.
    """
    outcomes = outcomes.assign(date=outcomes["time"].str[:10]).reset_index(drop=True)
    outcomes["day"] = pd.to_datetime(outcomes["date"], format="ISO8601").dt.day_of_year
    outcomes[CONDITIONS] = _conditions(outcomes, conditions)
    outcomes[DIFFERENCE] = _temperature_difference(outcomes, conditions)
    frames = []
    for curve, rows in _series(outcomes):
        keys = asdict(curve)
        own = substream(rng, *map(str, keys.values()))
        predictor, outcome = rows[curve.against].to_numpy(float), rows["outcome"].to_numpy(float)
        fitted = spline(predictor, outcome, own).assign(**keys)
        fitted = qualified(fitted, joined(doubts_of(rows)))
        if curve.against == "day" and "estimate" in fitted:
            days = pd.to_timedelta(fitted["value"].round() - 1, unit="D")
            dates = (pd.Timestamp(curve.year, 1, 1) + days).dt.strftime("%Y-%m-%d")
            places = pd.DataFrame({"date": dates, "site": curve.site, "fork": rows["fork"].iloc[0]})
            fitted[CONDITIONS] = _conditions(places, conditions)
        frames.append(fitted)
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    table = estimates_table(table, KEYS, ["count", "out_of", *CONDITIONS])
    return table.astype(dict.fromkeys(["year", "count", "out_of"], "Int64"))


def _series(outcomes: pd.DataFrame) -> Iterator[tuple[_Curve, pd.DataFrame]]:
    """Each curve, with its trials."""
    for (quantity, site), rows in outcomes.groupby(["quantity", "site"]):
        for year, of_year in rows.groupby("year"):
            yield _Curve(quantity, site, "day", year), of_year
        for condition in (*CONDITIONS, DIFFERENCE):
            if len(known := rows.dropna(subset=condition)):
                yield _Curve(quantity, site, condition, None), known


def _conditions(places: pd.DataFrame, conditions: pd.DataFrame | None) -> np.ndarray:
    """Those of the day at the site, or else at its fork, or else in the whole river."""
    found = np.full((len(places), len(CONDITIONS)), np.nan)
    if conditions is not None and len(conditions):
        known = conditions.set_index(["date", "site"])[CONDITIONS]
        for site in (places["site"], places["fork"], [""] * len(places)):
            there = known.reindex(pd.MultiIndex.from_arrays([places["date"], site])).to_numpy(float)
            found = np.where(np.isnan(found), there, found)
    return found


def _temperature_difference(outcomes: pd.DataFrame, conditions: pd.DataFrame | None) -> np.ndarray:
    """At each choice: the branch's temperature, less the mean of the other branches'.

    One side may take its fork's record or the whole river's, but the other needs its own.
    """
    if conditions is None:
        return np.full(len(outcomes), np.nan)
    known = conditions.dropna(subset="temperature_c").set_index(["date", "site"])
    recorded = known["temperature_c"].to_dict()

    def difference(row: Any) -> float:
        own = recorded.get((row.date, row.site))
        others = [recorded[row.date, s] for s in row.other_branches if (row.date, s) in recorded]
        if row.quantity != "choice" or (own is None and not others):
            return np.nan
        river = recorded.get((row.date, row.fork), recorded.get((row.date, ""), np.nan))
        return float((river if own is None else own) - np.mean(others or [river]))

    return np.array([difference(row) for row in outcomes.itertuples()], float).round(6)


def _near_weak_sites(arrivals: pd.DataFrame, network: Network) -> set[str]:
    """A fish that such a site missed has no day there, and seems to stop at a neighbour."""
    weak = weak_sites(arrivals, network, least_share=0.1)
    return weak.union(*(pair for pair in network.reaches if not weak.isdisjoint(pair)))
