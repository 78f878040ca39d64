"""Penalized splines of choosing a branch and of stopping: Holbrook (2015), chapter 3."""

from collections.abc import Iterator, Sequence
from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
import pandas as pd
from jax import nn
from numpyro import distributions as dist
from scipy import special

from sealamprey.stats import mcmc
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import hpd_summary
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.detections.network import Network
from sealamprey.telemetry.detections.tracks import STOP
from sealamprey.telemetry.routes.tables import first_choices

KNOTS = 10
#: A curve needs so many fish with each outcome, and so many distinct days or values.
FEWEST = 5
#: The most values that a curve is fitted at. More are rounded to so many.
POINTS = 100
CONDITIONS = ["temperature_c", "discharge_m3s"]
KEYS = ["quantity", "site", "against", "year", "value"]
#: The prior SDs of the line's coefficients and of σ_b, with time in units of its own SD.
LINE_SD, BEND_SD = 10.0, 2.0


def trials(
    arrivals: pd.DataFrame,
    network: Network,
    branches: Sequence[str] | None = None,
    stops: Sequence[str] | None = None,
) -> pd.DataFrame:
    """One row for each choice and each arrival that gets a curve: quantity, site, outcome and time.

    By default those are the three smaller branches, and the two sites, with most to tell.
    """
    chosen = first_choices(arrivals[arrivals["kind"] != "release"], network)
    offered = chosen[["year", "site", "next"]].drop_duplicates().rename(columns={"next": "branch"})
    chosen = chosen.merge(offered)
    chosen = chosen.assign(quantity="choice", outcome=chosen["next"] == chosen["branch"])
    chosen = chosen.assign(fork=chosen["site"], site=chosen["branch"])
    came = arrivals[arrivals["kind"].isin(["detected", "imputed"])]
    came = came.assign(quantity="stopping", outcome=came["next"] == STOP, fork=came["site"])

    def most_telling(rows: pd.DataFrame, most: int) -> pd.Index:
        outcomes = rows.groupby("site")
        minor = (outcomes["outcome"].mean() <= 0.5) | (outcomes["quantity"].first() == "stopping")
        outcomes = outcomes["outcome"]
        return (outcomes.var() * outcomes.size())[minor].nlargest(most).index

    kept = [
        rows[rows["site"].isin(most_telling(rows, most) if named is None else named)]
        for rows, named, most in ((chosen, branches, 3), (came, stops, 2))
    ]
    return pd.concat(kept)[["quantity", "site", "fork", "year", "time", "outcome"]]


def curves(
    outcomes: pd.DataFrame, conditions: pd.DataFrame | None, rng: np.random.Generator
) -> pd.DataFrame:
    """Each chance by day of the year in each year, and by each condition over all years.

    The rows by day carry that day's conditions, and every row the fish `count`ed `out_of` all.
    """
    outcomes = outcomes.assign(date=outcomes["time"].str[:10]).reset_index(drop=True)
    outcomes["day"] = pd.to_datetime(outcomes["date"], format="ISO8601").dt.day_of_year
    outcomes[CONDITIONS] = _conditions(outcomes, conditions)
    frames = []
    for keys, rows in _series(outcomes):
        own = substream(rng, *map(str, keys.values()))
        curve = spline(rows[keys["against"]].to_numpy(float), rows["outcome"].to_numpy(float), own)
        curve = curve.assign(**keys)
        if keys["against"] == "day" and "estimate" in curve:
            days = pd.to_timedelta(curve["value"].round() - 1, unit="D")
            dates = (pd.Timestamp(keys["year"], 1, 1) + days).dt.strftime("%Y-%m-%d")
            places = pd.DataFrame(
                {"date": dates, "site": keys["site"], "fork": rows["fork"].iloc[0]}
            )
            curve[CONDITIONS] = _conditions(places, conditions)
        frames.append(curve)
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    table = estimates_table(table, KEYS, ["count", "out_of", *CONDITIONS])
    return table.astype(dict.fromkeys(["year", "count", "out_of"], "Int64"))


def _series(outcomes: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for (quantity, site), rows in outcomes.groupby(["quantity", "site"]):
        keys = {"quantity": quantity, "site": site}
        for year, of_year in rows.groupby("year"):
            yield keys | {"against": "day", "year": year}, of_year
        for name in CONDITIONS:
            if len(known := rows.dropna(subset=name)):
                yield keys | {"against": name, "year": None}, known


def _conditions(places: pd.DataFrame, conditions: pd.DataFrame | None) -> np.ndarray:
    """Those of the day at the site, or else at its fork, or else in the whole river."""
    found = np.full((len(places), len(CONDITIONS)), np.nan)
    if conditions is not None and len(conditions):
        known = conditions.set_index(["date", "site"])[CONDITIONS]
        for site in (places["site"], places["fork"], [""] * len(places)):
            there = known.reindex(pd.MultiIndex.from_arrays([places["date"], site])).to_numpy(float)
            found = np.where(np.isnan(found), there, found)
    return found


def spline(x: np.ndarray, outcome: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """The chance of an outcome along x, by Crainiceanu and others' (2005) thin-plate spline."""
    if min(outcome.sum(), (1 - outcome).sum(), len(np.unique(x))) < FEWEST:
        return pd.DataFrame({"status": ["few_fish"], "count": outcome.sum(), "out_of": len(x)})
    by_day = (x == x.round()).all() and np.ptp(x) < POINTS
    at = np.linspace(x.min(), x.max(), int(np.ptp(x)) + 1 if by_day else POINTS // 2)
    nearest = np.rint((x - at[0]) / (at[1] - at[0])).astype(int)
    count, out_of = np.bincount(nearest, outcome, POINTS), np.bincount(nearest, minlength=POINTS)

    time = (np.resize(at, POINTS) - x.mean()) / x.std()
    knots = np.unique(np.quantile(time[nearest], np.arange(1, KNOTS + 1) / (KNOTS + 1)))
    left, values, right = np.linalg.svd(np.abs(knots[:, None] - knots) ** 3)
    bends = np.zeros((POINTS, KNOTS))
    if len(knots) > 1:
        root = left * np.sqrt(values) @ right
        bends[:, : len(knots)] = np.linalg.solve(root, (np.abs(time[:, None] - knots) ** 3).T).T

    # The same prior in a basis whose coefficients the data inform one at a time.
    rate, line = outcome.mean(), np.column_stack([np.ones(POINTS), time])
    weights = out_of * rate * (1 - rate)
    bends -= line @ np.linalg.solve(line.T @ (weights[:, None] * line), line.T * weights @ bends)
    precision, axes = np.linalg.eigh(bends.T @ (weights[:, None] * bends))
    bends, precision = bends @ axes, np.maximum(precision, 0)
    data = {
        "line": line,
        "level": special.logit(rate),
        "line_scale": weights.sum() ** -0.5,
        "bends": bends,
        "guess": bends.T @ (count - rate * out_of) / (precision + 1e-6),
        "precision": precision / 2,
        "count": count,
        "out_of": 1.0 * out_of,
    }
    fit = mcmc.compiled(_model, data).sample(data, ["coefficients"], rng)
    logit = fit.draws["coefficients"] @ np.hstack([line, bends])[: len(at)].T
    counts = {"count": count[: len(at)], "out_of": out_of[: len(at)]}
    return pd.DataFrame(hpd_summary(special.expit(logit)) | counts).assign(
        value=at, status=fit.status
    )


def _model(data: dict[str, Any]) -> None:
    line = jnp.array([data["level"], 0]) + data["line_scale"] * mcmc.free("line", [2])
    sd = numpyro.sample("bend_sd", dist.HalfNormal(BEND_SD))
    bends = mcmc.normal("bends", 0, sd, data["guess"], data["precision"])
    numpyro.deterministic("coefficients", jnp.append(line, bends))
    logit = data["line"] @ line + data["bends"] @ bends
    fit = data["count"] @ logit - data["out_of"] @ nn.softplus(logit)
    numpyro.factor("outcomes", fit - line @ line / (2 * LINE_SD**2))
