"""One series from traps and both kinds of tag: Young (2005), chapter 3, equation 7."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.lake.regression import SMALLEST_CV
from sealamprey.adults.lake.survival import SurvivalFit, fit_survival
from sealamprey.adults.traps.stakes import stakes_of
from sealamprey.adults.traps.statuses import BELOW_CATCH, SOURCES_DISAGREE
from sealamprey.doubts.inheritance import USUAL_STAKE, inherited
from sealamprey.doubts.reasons import JUDGEMENT, doubts_of, has, joined, usable, without
from sealamprey.stats.estimates import (
    VALUES,
    estimates_table,
    from_log,
    log_sd,
    with_interval_faults,
)
from sealamprey.stats.two_way import CommonScale, common_scale

#: Two sources disagree beyond this factor, and so many SDs of their sampling errors. A judgement.
FAR_FACTOR, FAR_SDS = 2, 3


@dataclass(frozen=True)
class Integration:
    #: By spawning year, on the scale of transformers.
    abundance: pd.DataFrame
    #: What each source is multiplied by to reach that scale.
    constants: pd.DataFrame


def sources(spawners: pd.DataFrame, tags: pd.DataFrame, method: str = "published") -> pd.DataFrame:
    """One method's lake totals and the tag estimates in one table, by spawning year."""
    trapped = spawners[spawners["method"] == method].assign(source="spawner")
    tagged = tags.assign(year=tags["feeding_year"] + 1, source=tags["stage"])
    columns = ["lake", "year", "source", *VALUES, *JUDGEMENT, "in_doubt"]
    return pd.concat([t.reindex(columns=columns) for t in (trapped, tagged)], ignore_index=True)


def integrate(
    estimates: pd.DataFrame, reference: str = "transformer", *, recommended: bool = False
) -> Integration:
    """Minimize Σ (ln N − ln constant − ln estimate)² / var(ln estimate) over `sources`.

    `recommended` adds a fitted process variance to each source: see `fit_survival`.
    """
    years: list[dict[str, Any]] = []
    constants: list[dict[str, Any]] = []
    for lake, of_lake in estimates.groupby("lake"):
        of_lake = of_lake.assign(status=doubts_of(of_lake), reasons="")
        if recommended:  # Its interval carries the width of theirs, where that matters.
            logs = _on_the_log_scale(
                usable(of_lake.assign(status=without(of_lake["status"], "imprecise")))
            )
        else:
            logs = _on_the_log_scale(of_lake)
        fit: CommonScale | SurvivalFit = common_scale(logs, reference)
        used = logs[logs["source"].isin(fit.offsets.index)]
        shares = used["weight"] / used.groupby("year")["weight"].transform("sum")
        process_sds = pd.Series()
        if recommended and len(used):
            fit = fit_survival(_without_the_shared_error(used), reference)
            shares, process_sds = fit.shares, fit.process_sds
        link_doubts = _doubts_of_the_links(used)
        unlinked = "no_overlap" if len(fit.levels) else "no_transformer_tags"

        for year in np.unique(of_lake["year"]):
            row = {"lake": lake, "year": year, "sources": int((logs["year"] == year).sum())}
            if year in fit.levels.index:
                value, variance = fit.levels.loc[year]
                parts = used[used["year"] == year]
                doubts = _doubts_of_a_year(parts, shares[parts.index], link_doubts, reference)
                if _disagree(parts, fit.offsets):
                    doubts["status"] = joined([doubts["status"], SOURCES_DISAGREE])
                years.append(row | from_log(value, np.sqrt(variance)) | doubts)
            else:
                years.append(row | {"status": unlinked if row["sources"] else "no_estimate"})
        for source in of_lake["source"].unique():
            row = {"lake": lake, "source": source, "process_sd": process_sds.get(source)}
            if source in fit.offsets.index:
                value, variance = fit.offsets.loc[source]
                status = "ok" if source == reference else link_doubts[source]["status"]
                constants.append(row | from_log(-value, np.sqrt(variance)) | {"status": status})
            else:
                constants.append(row | {"status": unlinked})
    abundance = estimates_table(years, ["lake", "year"], ["sources", "in_doubt"])
    scaling = estimates_table(constants, ["lake", "source"], ["process_sd"])
    return Integration(with_interval_faults(abundance), with_interval_faults(scaling))


def by_method(fits: Mapping[str, Integration]) -> Integration:
    """The tables `integrated_abundance` and `scaling_constants`."""
    years = pd.concat([fit.abundance.assign(method=name) for name, fit in fits.items()])
    constants = pd.concat([fit.constants.assign(method=name) for name, fit in fits.items()])
    by_year, by_source = ["lake", "year", "method"], ["lake", "source", "method"]
    return Integration(
        estimates_table(years.sort_values(by_year), by_year, ["sources", "in_doubt"]),
        estimates_table(constants.sort_values(by_source), by_source, ["process_sd"]),
    )


def _disagree(parts: pd.DataFrame, offsets: pd.DataFrame) -> bool:
    """Whether two of a year's sources are far apart, once they are on one scale."""
    logs = (parts["log_value"] - parts["source"].map(offsets.iloc[:, 0])).to_numpy(float)
    variance = parts["variance"].to_numpy(float)
    by_chance = FAR_SDS * np.sqrt(variance[:, None] + variance)
    return bool((logs[:, None] - logs > np.maximum(by_chance, np.log(FAR_FACTOR))).any())


def _on_the_log_scale(estimates: pd.DataFrame) -> pd.DataFrame:
    known = estimates[(estimates["estimate"] > 0) & estimates["se"].notna()]
    variance = log_sd((known["se"] / known["estimate"]).clip(lower=SMALLEST_CV)) ** 2
    return known.assign(
        log_value=np.log(known["estimate"]),
        variance=variance,
        weight=1 / variance,
        stake=stakes_of(known).mask(has(known, BELOW_CATCH), USUAL_STAKE),
    )


def _without_the_shared_error(observed: pd.DataFrame) -> pd.DataFrame:
    """Most of a recommended lake total's error is the same every year, and the scaling constant
    takes that up. So only what a year has beyond the best year's counts as its sampling error, and
    the yearly part of the rest is fitted with the process error.
    """
    from_traps = observed["source"] == "spawner"
    shared = observed.loc[from_traps, "variance"].min()
    return observed.assign(variance=observed["variance"] - np.where(from_traps, shared, 0))


def _doubts_of_the_links(observed: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """What each source's constant inherits from the years that it shares with other sources.

    Such a year counts by the precision of its comparison, and both sides bear on that in full.
    """
    doubts = {}
    for source, own in observed.groupby("source"):
        others = observed[observed["source"] != source]
        pairs = own.merge(others, on="year", suffixes=("", "_other"))
        precision = 1 / (pairs["variance"] + pairs["variance_other"])
        shares = precision / precision.sum()
        doubts[source] = inherited(
            [*pairs["status"], *pairs["status_other"]],
            [*pairs["stake"] * shares, *pairs["stake_other"] * shares],
        )
    return doubts


def _doubts_of_a_year(
    parts: pd.DataFrame, shares: pd.Series, links: dict[str, dict[str, Any]], reference: str
) -> dict[str, Any]:
    """Each estimate passes on its own doubt, and its constant's, by its share of the weight."""
    statuses, stakes = list(parts["status"]), list(parts["stake"] * shares)
    for source, share in zip(parts["source"], shares, strict=True):
        if source != reference:
            statuses.append(links[source]["status"])
            stakes.append(links[source]["in_doubt"] * share)
    return inherited(statuses, stakes)
