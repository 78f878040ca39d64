"""Each stream's chance of a treatment next year, from the history of treatments alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special, stats

from sealamprey.doubts.reasons import applying
from sealamprey.stats.estimates import critical_value, estimates_table
from sealamprey.tributaries.units import real, with_distinct_names

STREAM = ["lake", "stream"]
#: Years since the last treatment fall into classes that start at these.
_SINCE = np.array([1, 2, 3, 4, 5, 6, 7, 9, 12, 18])
#: A year counts this much less than the one after it, in the fit and in a stream's own record.
#: A judgement: practice changes over about a decade.
MEMORY = 0.9
#: The prior SDs of a term's effect and of a year's, on the logit scale. Judgements.
TERM_SD, YEAR_SD = 1.5, 0.3
#: With fewer repeated treatments than this, the chances are rough. A judgement: two for each term.
FEW_REPEATS = 30
TESTED_YEARS = 6


@dataclass(frozen=True)
class Schedule:
    streams: pd.DataFrame
    years: np.ndarray
    #: As (years, streams).
    treated: np.ndarray
    #: As (years and the next, streams, terms): what was known before each year. NaN until a
    #: stream's first treatment.
    terms: np.ndarray

    @classmethod
    def of(cls, treatments: pd.DataFrame) -> "Schedule":
        done = real(treatments).sort_values("year", kind="stable")
        about = done.assign(name=done["name"].replace("", None)).groupby(STREAM)
        streams = about[["name", "year"]].last().reset_index()
        years = np.arange(done["year"].min(), treatments["year"].max() + 1).astype(int)
        treated = np.zeros((len(years), len(streams)), bool)
        treated[done["year"].to_numpy(int) - years[0], about.ngroup()] = True
        return cls(
            with_distinct_names(streams.fillna({"name": ""})), years, treated, _terms(treated)
        )

    def logits(self, known: int) -> tuple[np.ndarray, np.ndarray]:
        """With their standard errors, for the year after the first `known` years.

        A logistic regression on every earlier stream-year, with normal priors.
        """
        year, stream = np.nonzero(np.isfinite(self.terms[:known, :, 0]))
        design, treated = self.terms[year, stream], self.treated[year, stream]
        weights, prior = MEMORY ** (known - 1 - year), np.eye(design.shape[1]) / TERM_SD**2
        effects = np.zeros(design.shape[1])
        for _ in range(12):
            chance = special.expit(design @ effects)
            precision = design.T * (weights * chance * (1 - chance)) @ design + prior
            slope = design.T @ (weights * (treated - chance)) - prior @ effects
            effects += np.linalg.solve(precision, slope)
        ahead = self.terms[known]
        variance = np.einsum("si,ij,sj->s", ahead, np.linalg.inv(precision), ahead)
        # How far last year was busier than the fit carries on, as a change of budget does.
        last = year == known - 1
        information = (chance * (1 - chance))[last].sum() + 1 / YEAR_SD**2
        shift = (treated - chance)[last].sum() / information
        return ahead @ effects + shift, np.sqrt(variance + YEAR_SD**2)


def _terms(treated: np.ndarray) -> np.ndarray:
    """The years since a treatment, alone and against the stream's own gaps; and its frequency."""
    since = np.full(treated.shape[1], np.nan)
    lengths = np.arange(1, _SINCE[-1] + 1)
    gaps, frequency = np.zeros((len(since), len(lengths))), np.zeros(len(since))
    by_year = []
    for now in [*treated, None]:
        apart = np.abs(lengths - since[:, None])
        counted = gaps.sum(axis=1) + 0.5
        own = [(gaps * near).sum(axis=1) / counted for near in (apart == 0, apart == 1)]
        overdue = (gaps * (lengths < since[:, None] - 1)).sum(axis=1) / counted
        classes = np.searchsorted(_SINCE, since, "right")[:, None] == 1 + np.arange(len(_SINCE))
        level = np.log(frequency + 0.3)
        known = np.where(np.isnan(since), np.nan, 1)
        by_year.append(np.column_stack([known, classes, *own, overdue, level, level * (since < 3)]))
        if now is not None:
            gaps = MEMORY * gaps + (now[:, None] & (apart == 0))
            frequency = MEMORY * frequency + now
            since = np.where(now, 1, since + 1)
    return np.array(by_year)


def streams_due(treatments: pd.DataFrame) -> pd.DataFrame:
    """The interval is of the chance itself, and allows for a year that is busier than usual."""
    keys, extras = [*STREAM, "year"], ["name", "last_treated", "treatments"]
    if real(treatments).empty:
        return estimates_table([], keys, extras)
    schedule = Schedule.of(treatments)
    logit, se = schedule.logits(len(schedule.years))
    chance, counts = special.expit(logit), schedule.treated.sum(axis=0)
    table = schedule.streams.rename(columns={"year": "last_treated"}).assign(
        year=schedule.years[-1] + 1,
        estimate=chance,
        se=se * chance * (1 - chance),
        lower=special.expit(logit - critical_value() * se),
        upper=special.expit(logit + critical_value() * se),
        status=applying({"few_years": (counts - 1).sum() < FEW_REPEATS}),
        treatments=counts,
    )
    return estimates_table(
        table.sort_values("estimate", ascending=False, kind="stable"), keys, extras
    )


def hindcasts(treatments: pd.DataFrame, years: int = TESTED_YEARS) -> pd.DataFrame:
    """Each stream's `chance` in each of the last years, from the years before, and if `treated`."""
    frames = [pd.DataFrame({"year": [], "chance": [], "treated": []}).astype({"year": int})]
    if len(real(treatments)):
        schedule = Schedule.of(treatments)
        for known in range(1, len(schedule.years))[-years:]:
            chances = special.expit(schedule.logits(known)[0])
            own = {"chance": chances, "treated": schedule.treated[known] * 1.0}
            frames.append(pd.DataFrame(own).assign(year=schedule.years[known]).dropna())
    return pd.concat(frames, ignore_index=True)


def due_test(tested: pd.DataFrame) -> pd.DataFrame:
    """By year, the AUC: how often a treated stream had a higher chance than one that was not.

    Its standard error is DeLong's, and its interval is symmetric on the logit scale.
    """
    rows = []
    for year, own in tested.groupby("year"):
        treated, chance = own["treated"].to_numpy(bool), own["chance"].to_numpy()
        row = {
            "year": year,
            "streams": len(own),
            "treated": treated.sum(),
            "expected": chance.sum(),
        }
        row["brier"] = np.mean((chance - treated) ** 2)
        if min(treated.sum(), (~treated).sum()) < 2:
            rows.append(row | {"status": "no_contrast"})
            continue
        ranks = stats.rankdata(chance)
        above, below = (
            (ranks[side] - stats.rankdata(chance[side])) / (~side).sum()
            for side in (treated, ~treated)
        )
        auc, se = above.mean(), np.hypot(stats.sem(above), stats.sem(below))
        margin = critical_value() * se / max(auc * (1 - auc), 1e-9)
        lower, upper = special.expit(special.logit(auc) + np.array([-margin, margin]))
        rows.append(row | {"estimate": auc, "se": se, "lower": lower, "upper": upper})
    return estimates_table(rows, ["year"], ["streams", "treated", "expected", "brier"])
