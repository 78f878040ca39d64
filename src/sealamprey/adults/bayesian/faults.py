"""What is wrong with a lake's fit, and which of the numbers built on it that reaches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian import bounds
from sealamprey.adults.bayesian.records import INTEGRATED, SPAWNER, WOUNDING, LakeRecords
from sealamprey.adults.bayesian.terms import MOST_LEVERAGE, Regression
from sealamprey.adults.lake.tags import FEW_RECOVERIES
from sealamprey.adults.traps.statuses import OF_TOTALS, OF_WEEKS
from sealamprey.doubts.reasons import reasons_in
from sealamprey.stats.posterior import Posterior

FEW_TRAPS, AT_BOUND, BELOW_HANDLED = "few_traps", "at_bound", "below_fish_handled"
TERMS_DROPPED = "terms_dropped"


@dataclass(frozen=True)
class Faults:
    """Those of one series."""

    #: What touches every year.
    throughout: frozenset[str]
    #: What touches one: the year, and the status.
    yearly: frozenset[tuple[int, str]]

    def of(self, years: Iterable[int]) -> set[str]:
        """The faults of a number that is computed from these years."""
        wanted = set(years)
        return {*self.throughout, *(status for year, status in self.yearly if year in wanted)}

    def of_the_parameters(self) -> set[str]:
        """Every season goes into them. A thin year does not spoil them, but a wrong one does."""
        wrong = {AT_BOUND, BELOW_HANDLED, *OF_WEEKS, *OF_TOTALS}
        return {*self.throughout, *(status for _, status in self.yearly if status in wrong)}


def find_faults(
    lake: LakeRecords, posterior: Posterior, regression: Regression | None
) -> dict[str, Faults]:
    """By series. `regression` is the published model's, whose sources all share one posterior.

    The recommended model gives what tags and wounds say alone, so the traps' faults spare those.
    """
    of_sampler = frozenset([posterior.status])
    of_fit = of_sampler.union(_of_the_fit(posterior, regression))
    faults = {
        series: Faults(of_fit, frozenset(_by_year(lake, posterior, regression, series)))
        for series in (INTEGRATED, SPAWNER)
    }
    for source, rows in lake.indices.groupby("source"):
        own = frozenset(_of_records(rows))
        faults[source] = Faults(of_fit if regression else of_sampler, own)
    return faults


def regression_faults(regression: Regression) -> set[str]:
    found = {FEW_TRAPS: regression.extrapolates, TERMS_DROPPED: bool(regression.dropped)}
    return {status for status, applies in found.items() if applies}


def _of_the_fit(posterior: Posterior, regression: Regression | None) -> Iterator[str]:
    if regression:
        yield from regression_faults(regression)
        for prefix, limits in (("log_scale_", bounds.LOG_SCALE), ("effect_", bounds.EFFECT)):
            sites = [draws for site, draws in posterior.draws.items() if site.startswith(prefix)]
            if any(bounds.reached(draws, limits) for draws in sites):
                yield AT_BOUND


def _by_year(
    lake: LakeRecords, posterior: Posterior, regression: Regression | None, series: str
) -> Iterator[tuple[int, str]]:
    """For the spawners from all sources, or from the traps."""
    draws, counts = posterior.draws, lake.seasons
    log_total = draws.get("log_spawner_alone", draws["log_spawner"])
    wounds_seen = np.zeros(len(lake.years), bool)
    if series == INTEGRATED:
        log_total, counts = draws["log_abundance"], pd.concat([counts, lake.indices])
        wounds_seen = np.isin(lake.years, lake.indices["year"][lake.indices["source"] == WOUNDING])

    recaptured = counts.groupby("year")["recaptured"].sum().reindex(lake.years, fill_value=0)
    handled = lake.handled.reindex(lake.years, fill_value=0)
    found = {
        BELOW_HANDLED: np.exp(np.median(log_total, axis=0)) < handled,
        "no_recaptures": (recaptured == 0) & ~wounds_seen,
        "few_recaptures": (recaptured > 0) & (recaptured < FEW_RECOVERIES) & ~wounds_seen,
    }
    if regression:
        found[FEW_TRAPS] = regression.leverage > MOST_LEVERAGE
        found[AT_BOUND] = bounds.reached(draws["log_abundance"], bounds.log_abundance(lake))
    for status, applies in found.items():
        yield from ((year, status) for year in lake.years[np.asarray(applies)])
    yield from _of_records(lake.seasons)


def _of_records(rows: pd.DataFrame) -> Iterator[tuple[int, str]]:
    return ((row.year, reason) for row in rows.itertuples() for reason in reasons_in(row.doubt))
