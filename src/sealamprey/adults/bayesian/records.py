"""One lake's marks, tags and wounding rates, laid out for the Bayesian model."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON, STREAM, among
from sealamprey.adults.lake.regression import log_areas
from sealamprey.adults.lake.selection import NONE, Shortfall, shortfall
from sealamprey.adults.lake.tags import tag_abundance
from sealamprey.adults.traps.measured import cv_or_usual, season_records
from sealamprey.adults.traps.run_model import TYPICAL_EFFICIENCY
from sealamprey.adults.traps.runs import best_runs, fish_handled, whole_years, with_gaps_mended
from sealamprey.adults.traps.statuses import (
    BELOW_CATCH,
    DOUBTFUL_WEEK,
    OF_TOTALS,
    WEEKS_FILLED,
    season_doubts,
)
from sealamprey.doubts.reasons import doubts_of, each_joined, has, only
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import log_sd, stacked

METHODS = ["published", "recommended"]
STAGES = ["transformer", "parasitic"]
SPAWNER, WOUNDING, INTEGRATED = "spawner", "wounding", "integrated"
RATE = "wounds_per_100_fish"
#: The streams that must have been measured, in any years.
MIN_STREAMS = 3
#: Larvae have come back in full this many years after a treatment. A judgement: one generation.
RECOVERY_YEARS = 6
#: A reported run stands in as a count among so many fish that its marks are no part of the run.
_COUNTLESS = 1e9
#: Judgements that keep one record from counting for everything, or for nothing.
_REPORTED_CV, _LEAST_WOUNDING_CV = (0.01, 3), 0.02
_INDEX = ["source", "year", "marked", "examined", "recaptured", "guess", "precision"]
Counts = dict[str, np.ndarray]


@dataclass(frozen=True)
class LakeRecords:
    lake: str
    years: np.ndarray
    #: Every stream, trapped or not.
    streams: pd.Index
    #: What explains a stream's runs, about the mean: size, secondary, regions and interactions.
    stream_terms: pd.DataFrame
    #: The log of the years since treatment about its mean, by year and stream. 0 where unknown.
    recovery: np.ndarray
    #: One row a measured run: stream, year, catch, marked, examined, recaptured, weekly, doubt,
    #: cv_assumed, and `unseen`: the marked fish that belong to the run without being in its
    #: unmarked part.
    seasons: pd.DataFrame
    #: One row for each other source and year: the counts of tags, and a guess at the
    #: log of its value, with that guess's precision, and what is in `doubt` about it.
    indices: pd.DataFrame
    #: Years with records that the model cannot use.
    other_years: np.ndarray
    #: By year, the fish that were caught or examined, with marking or without. No total is less.
    handled: pd.Series
    #: By stream, whether it has no record in any year; and how much less such streams hold.
    never_trapped: np.ndarray
    shortfall: Shortfall

    @property
    def status(self) -> str:
        found = self.seasons[self.seasons["recaptured"] > 0]
        return "ok" if found["stream"].nunique() >= MIN_STREAMS else "few_streams"

    @property
    def sources(self) -> list[str]:
        """The sources besides the traps."""
        return [name for name in (*STAGES, WOUNDING) if name in set(self.indices["source"])]

    @property
    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Each season's position among the years, and among the streams."""
        years = self.years.searchsorted(self.seasons["year"])
        return years, self.streams.get_indexer(self.seasons["stream"])

    @property
    def season_arrays(self) -> Counts:
        names = ["marked", "examined", "recaptured", "unseen"]
        counts = {name: self.seasons[name].to_numpy(float) for name in names}
        # Only real counts take the published model's correction for continuity.
        continuity = 0.5 * self.seasons["weekly"].to_numpy(float)
        return season_counts(*self.places, **counts) | {"continuity": continuity}

    @property
    def index_arrays(self) -> Counts:
        """The indices by source and year, with nothing examined where there is no record."""
        values = np.zeros((len(_INDEX[2:]), len(self.sources), len(self.years)))
        source = pd.Index(self.sources).get_indexer(self.indices["source"])
        year = self.years.searchsorted(self.indices["year"])
        values[:, source, year] = self.indices[_INDEX[2:]].fillna(0).to_numpy(float).T
        marked, examined, recaptured, guess, precision = values
        return counts_of(marked, examined, recaptured) | {"guess": guess, "precision": precision}

    @property
    def latest_year(self) -> int:
        """The latest year with half the usual traps or more."""
        traps = self.seasons["year"].value_counts()
        return int(traps.index[traps >= traps.median() / 2].max())

    @property
    def catches(self) -> pd.Series:
        """Each season's catch, or a typical one where it was not reported."""
        usual = TYPICAL_EFFICIENCY * np.exp(self.season_arrays["log_run"])
        return self.seasons["catch"].where(self.seasons["catch"] > 0, usual)

    @property
    def labels(self) -> dict[str, list[str]]:
        """What the values of a posterior's sites stand for."""
        years, seasons = list(map(str, self.years)), self.seasons
        series = ("abundance", "mode", SPAWNER, "spawner_alone", *self.sources)
        return {f"log_{name}": years for name in series} | {
            "log_predicted": (seasons["stream"] + " " + seasons["year"].astype(str)).tolist(),
            "log_latest": self.streams.tolist(),
        }

    def traps_alone(self) -> "LakeRecords":
        """The same lake had no fish been examined for tags or wounds, in arrays of one shape."""
        unseen = self.indices.assign(examined=0.0, recaptured=0.0, precision=0.0)
        return replace(self, indices=unseen)


def counts_of(marked: np.ndarray, examined: np.ndarray, recaptured: np.ndarray) -> Counts:
    """Counts as the models take them, with a guess at the log of the unmarked fish.

    Counts without marked or examined fish are not `used`, and only fill the arrays.
    """
    used = (marked > 0) & (examined > 0)
    with_mark, without = recaptured + 0.5, examined - recaptured + 0.5
    marked = np.where(used, marked, 1.0)
    return {
        "marked": marked,
        "examined": 1.0 * used * examined,
        "recaptured": 1.0 * used * recaptured,
        "used": 1.0 * used,
        "guess": np.log(marked * without / with_mark),
        "precision": used / (1 / with_mark + 1 / without),
        "continuity": np.full(used.shape, 0.5),
    }


def season_counts(
    year: np.ndarray,
    stream: np.ndarray,
    marked: np.ndarray,
    examined: np.ndarray,
    recaptured: np.ndarray,
    unseen: np.ndarray,
) -> Counts:
    counts = counts_of(marked, examined, recaptured)
    unseen = counts["used"] * unseen
    log_run = np.log(np.exp(counts["guess"]) + unseen)
    return counts | {"year": year, "stream": stream, "unseen": unseen, "log_run": log_run}


def lake_records(
    method: str,
    runs: pd.DataFrame,
    streams: pd.DataFrame,
    releases: pd.DataFrame | None = None,
    recoveries: pd.DataFrame | None = None,
    treatments: pd.DataFrame | None = None,
    wounding: pd.DataFrame | None = None,
    *,
    secondary_discount: float = 0.12,
    marked_at: str = "trap",
) -> list[LakeRecords]:
    """Each lake of `streams`. `wounding` is laid out as the table wounding_rates.

    `published` has no wounding index, and takes every marked fish for an addition to the run.
    """
    runs = whole_years(runs).merge(streams[STREAM])
    records, areas = season_records(runs), log_areas(streams, secondary_discount)
    records = records.dropna(how="all", subset=["catch", "estimate"])
    marks_added = method == "published" or marked_at == "elsewhere"
    seasons = _counted(
        runs if method == "published" else _totals_as_runs(runs), marks_added=marks_added
    )
    tags = [] if releases is None or recoveries is None else [_tags(releases, recoveries)]
    wounds = [] if wounding is None or method == "published" else [_wounding(wounding)]
    indices = stacked([*tags, *wounds], ["lake", *_INDEX, "doubt"])
    lakes = []
    for lake, own in streams.groupby("lake"):
        measured, others = (table[table["lake"] == lake] for table in (seasons, indices))
        # A source gets its scale from the years that it shares with the traps.
        shared = others["year"].isin(measured["year"]) & (others["recaptured"] != 0)
        linked = others[others["source"].isin(others.loc[shared, "source"])]
        years = np.union1d(measured["year"], linked["year"]).astype(int)
        treated = None if treatments is None else treatments[treatments["lake"] == lake]
        trapped = records[records["lake"] == lake]
        lakes.append(
            LakeRecords(
                lake,
                years,
                pd.Index(own["stream"]),
                _stream_terms(own, secondary_discount),
                _recovery(treated, years, own["stream"]),
                measured.drop(columns="lake").reset_index(drop=True),
                linked[[*_INDEX, "doubt"]].reset_index(drop=True),
                np.setdiff1d(others["year"], years).astype(int),
                _handled(runs[runs["lake"] == lake], others),
                ~own["stream"].isin(trapped["stream"]).to_numpy(),
                shortfall(trapped, areas.loc[own.index]) if method == "recommended" else NONE,
            )
        )
    return lakes


def _totals_as_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Each reported total gives way to the recommended run that was made from it."""
    runs = runs[~(has(runs, BELOW_CATCH) & runs["method"].isin(["reported", "recommended"]))]
    own = runs[
        (runs["method"] == "recommended") & (runs["marked_at"] == "") & (runs["estimate"] > 0)
    ]
    own = own.assign(method="reported", catch=own["catch"] - own["recaptured"].fillna(0))
    return pd.concat(
        [runs[~((runs["method"] == "reported") & among(runs, own))], own], ignore_index=True
    )


def _handled(runs: pd.DataFrame, indices: pd.DataFrame) -> pd.Series:
    """The fish that are examined for tags are among those caught, so the larger count stands."""
    seasons = runs.dropna(subset="catch").drop_duplicates(SEASON)
    caught = fish_handled(seasons)
    counts = [caught.groupby(seasons["year"]).sum(), indices.set_index("year")["examined"].dropna()]
    return pd.concat(counts).groupby(level=0).max()


def _counted(runs: pd.DataFrame, *, marks_added: bool) -> pd.DataFrame:
    seasons = _seasons(_troubled_as_reported(runs, marks_added))
    seasons["unseen"] = seasons["marked"] * marks_added
    if not marks_added:  # A fish from the trap counts once in its catch.
        seasons["catch"] -= seasons["recaptured"] * seasons["weekly"]
    return seasons


def _troubled_as_reported(runs: pd.DataFrame, marks_added: bool) -> pd.DataFrame:
    """A doubtful or missing week spoils a season's totals, so its recommended run stands in."""
    doubts = season_doubts(runs)
    troubled = runs[has(doubts, DOUBTFUL_WEEK, WEEKS_FILLED)]
    counted = troubled.loc[troubled["method"] == "petersen", SEASON]
    runs = runs.assign(doubt=each_joined(doubts, only(doubts_of(runs), OF_TOTALS)))
    if counted.empty:
        return runs
    if marks_added:
        stand_ins = best_runs(with_gaps_mended(runs), ["petersen"]).merge(counted)
    else:
        stand_ins = best_runs(runs, ["recommended"]).merge(counted)
        stand_ins["filled_catch"] -= stand_ins["recaptured"].astype(float)
    stand_ins = stand_ins.assign(method="reported", catch=stand_ins["filled_catch"])
    replaced = among(runs, stand_ins)
    return pd.concat([runs[~replaced].astype({"catch": float}), stand_ins], ignore_index=True)


def _seasons(runs: pd.DataFrame) -> pd.DataFrame:
    """Weekly records give their totals. A reported run gives the counts that have its CV."""
    counted = runs[runs["method"] == "petersen"].astype({"marked": float, "catch": float})
    weekly = counted[(counted["marked"] > 0) & (counted["catch"] > 0)]
    weekly = weekly.assign(examined=weekly["catch"], weekly=True, cv_assumed=False)
    reported = runs[(runs["method"] == "reported") & (runs["estimate"] > 0)]
    # The log of an estimate from R recaptures has a variance of about 1 / R.
    recaptured = log_sd(cv_or_usual(reported).clip(*_REPORTED_CV)) ** -2
    reported = reported.assign(
        recaptured=recaptured,
        examined=_COUNTLESS,
        marked=reported["estimate"] * recaptured / _COUNTLESS,
        weekly=False,
        cv_assumed=reported["se"].isna(),
    )
    counts, flags = ["catch", "marked", "examined", "recaptured"], ["weekly", "cv_assumed"]
    both = stacked([weekly, reported], [*SEASON, *counts, *flags, "doubt", "estimate"])
    # Weekly records come first where they allow an estimate, as in `stream_runs`.
    both = both.sort_values("estimate", key=pd.isna, kind="stable").drop_duplicates(SEASON)
    both = both.astype(dict.fromkeys(counts, float) | dict.fromkeys(flags, bool) | {"year": int})
    return both.drop(columns="estimate").sort_values(SEASON)


def _tags(releases: pd.DataFrame, recoveries: pd.DataFrame) -> pd.DataFrame:
    tags = tag_abundance(releases, recoveries).query("examined > 0 and released > 0")
    counts = counts_of(*tags[["released", "examined", "recovered"]].to_numpy(float).T)
    return tags[["lake"]].assign(
        source=tags["stage"], year=tags["feeding_year"] + 1, doubt=tags["status"], **counts
    )


def _wounding(rates: pd.DataFrame) -> pd.DataFrame:
    """Without a standard error, all of a rate's noise goes to its process variance."""
    rates = rates[rates[RATE] > 0]
    cv = (rates["se"] / rates[RATE]).fillna(0).clip(lower=_LEAST_WOUNDING_CV)
    return rates[["lake", "year"]].assign(
        source=WOUNDING,
        guess=np.log(rates[RATE]),
        precision=log_sd(cv) ** -2,
        doubt=np.where(rates["se"].isna(), "no_cv", OK),
    )


def _stream_terms(streams: pd.DataFrame, secondary_discount: float) -> pd.DataFrame:
    """A stream without a discharge gets the one that is usual for its watershed."""
    runoff = np.log(streams["discharge_m3s"] / streams["watershed_km2"])
    size = log_areas(streams, secondary_discount)["log_area"]
    size += runoff.fillna(runoff.median() if runoff.notna().any() else 0)
    terms = pd.DataFrame({"size": size - size.mean()})
    if streams["producer"].nunique() > 1:
        terms["secondary"] = 1.0 * (streams["producer"] == "secondary")
    known = streams["region"] != ""
    for region in sorted(streams.loc[known, "region"].unique())[1:]:
        inside = (streams["region"] == region).astype(float)
        contrast = (inside - inside[known].mean()).where(known, 0.0)
        terms[f"region {region}"] = contrast
        terms[f"size in region {region}"] = contrast * terms["size"]
    return terms.reset_index(drop=True)


def _recovery(treatments: pd.DataFrame | None, years: np.ndarray, streams: pd.Series) -> np.ndarray:
    """Spawners come in spring, so a treatment counts from the year after it."""
    since = np.full((len(years), len(streams)), np.inf)
    if treatments is not None:
        treatments = treatments[treatments["stream"].isin(streams) & (treatments["area_ha"] != 0)]
        passed = years - treatments[["year"]].to_numpy(float)
        stream = pd.Index(streams).get_indexer(treatments["stream"])
        np.minimum.at(since.T, stream, np.where(passed > 0, passed, np.inf))
    known = np.isfinite(since)
    logs = np.log(np.minimum(since, RECOVERY_YEARS))
    return np.where(known, logs - logs[known].mean(), 0.0) if known.any() else np.zeros(since.shape)
