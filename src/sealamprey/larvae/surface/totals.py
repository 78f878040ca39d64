"""Larvae in the whole river, from the spatial model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, doubts_of, has, qualified, without
from sealamprey.larvae.surface.model import BED, DRIFTING, LASTING, PLOT, SurfaceFit
from sealamprey.larvae.surface.support import shares_of_area
from sealamprey.larvae.survey.gear import SURVEY, in_order_of_time, initial_samples
from sealamprey.larvae.survey.locations import located
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import estimates_table, from_log, imprecise

METHOD = "spatial"
#: The CV of one larva's gear correction among those caught. The St. Marys survey has 0.6.
CORRECTION_CV = 0.6
#: A survey says so where more than these shares of it have no position. Both are judgements.
UNLOCATED_SAMPLES, UNLOCATED_LARVAE = 0.1, 0.05


@dataclass(frozen=True)
class Stratified:
    """The table `strata`, and the `river_abundance` that it gives."""

    strata: pd.DataFrame
    totals: pd.DataFrame


def spatial_totals(
    fit: SurfaceFit,
    draws: np.ndarray,
    strata: pd.DataFrame,
    plots: pd.DataFrame | None,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """For each survey, its catch × the larvae that the model puts in its strata for each that it
    expects in those samples.

    It covers the strata that the survey sampled, with the habitat, depth and places of all years.
    The variance of the log adds that of this ratio, over the `draws` and over resamples of those
    places; that of a negative binomial catch; and that of the mean gear correction.
    """
    samples = fit.samples.initial
    bed = samples.merge(strata, on=STRATUM).assign(adaptive=False)
    if bed.empty:
        return estimates_table([], SURVEY, ["samples", "area_ha"])
    # The first column is the mode.
    coefficients = np.column_stack([fit.coefficients, draws])
    unchanging = fit.at(bed, BED, LASTING) @ coefficients
    resampled = rng.exponential(size=unchanging.shape)
    resampled[:, 0] = 1
    stratum = bed.groupby(STRATUM).ngroup().to_numpy()
    of_stratum = 1.0 * (np.arange(stratum.max() + 1)[:, None] == stratum)
    areas = bed.groupby(STRATUM)["area_ha"].first()

    rows = []
    for (year, period), own in samples.groupby(SURVEY):
        hectares = areas.to_numpy() * areas.index.isin(own.set_index(STRATUM).index)
        row = {"year": year, "period": period, "samples": len(own), "area_ha": hectares.sum()}
        if not (catch := own["larvae"].sum()) or not hectares.any():
            continue
        then = bed.assign(year=year, period=period)
        density = np.exp(unchanging + fit.at(then, PLOT, DRIFTING) @ coefficients)
        spared = fit.samples.spared(bed["plot"], year, period == "post") * fit.holds_larvae(bed)
        weights = shares_of_area(bed, year, STRATUM, plots).to_numpy()[:, None] * resampled
        means = (of_stratum * spared) @ (weights * density) / (of_stratum @ weights)
        at_samples = np.exp(fit.at(own, BED, LASTING, PLOT, DRIFTING) @ coefficients)
        expected = (own["exposure"].to_numpy() * fit.holds_larvae(own))[:, None] * at_samples
        log_ratio = np.log(hectares @ means / expected.sum(axis=0))

        shares = expected[:, 0] / expected[:, 0].sum()
        of_catch = 1 / catch + shares @ shares / fit.settings.size
        variance = log_ratio[1:].var(ddof=1) + of_catch + CORRECTION_CV**2 / catch
        rows.append(row | from_log(np.log(catch) + log_ratio[0], np.sqrt(variance)))
    table = estimates_table(rows, SURVEY, ["samples", "area_ha"])
    return qualified(table, "not_converged", not fit.converged)


def beside_the_others(
    totals: pd.DataFrame, spatial: pd.DataFrame | None, catches: pd.DataFrame
) -> pd.DataFrame:
    """`river_abundance`, with a row after each survey's `recommended` one.

    It takes that row's fill of the strata without samples, where the fields would keep the level of
    the nearest catch; and its doubts about the survey, since both rest on the same samples.
    """
    if spatial is None or spatial.empty:
        return totals
    others = totals[totals["method"] == "recommended"].dropna(subset="estimate")
    of_survey = others[SURVEY].assign(doubt=without(doubts_of(others), "imprecise"))
    rows = of_survey[~has(others, "no_catch")].merge(spatial, "left", SURVEY)
    every = initial_samples(catches)
    lost = every.drop(located(catches).index, errors="ignore")
    sums = [own.groupby(SURVEY)["larvae"].agg(["size", "sum"]) for own in (lost, every)]
    shares = rows.join(sums[0] / sums[1], on=SURVEY)
    unlocated = (shares["size"] > UNLOCATED_SAMPLES) | (shares["sum"] > UNLOCATED_LARVAE)
    surveyed = (
        rows[SURVEY].merge(totals[totals["method"] == "surveyed"], "left").set_axis(rows.index)
    )
    unlocated |= rows["area_ha"] < 0.999 * surveyed["area_ha"]
    whole = rows[SURVEY].merge(others, "left").set_axis(rows.index)
    cv, of_whole, of_part = (part["se"] / part["estimate"] for part in (rows, whole, surveyed))
    fill = (whole["estimate"] / surveyed["estimate"]).clip(lower=1)
    from_fill = (of_whole**2 - of_part**2).clip(lower=0).where(fill > 1, 0)
    filled = from_log(np.log(rows["estimate"] * fill), np.sqrt(cv**2 + from_fill))
    rows = rows.assign(**filled, area_ha=whole["area_ha"])
    rows = qualified(rows, rows["doubt"])
    rows = qualified(
        rows, applying({"imprecise": imprecise(rows), "samples_not_located": unlocated})
    )
    rows = rows.assign(method=METHOD, origin="").reindex(columns=totals.columns)
    both = pd.concat([totals, rows.astype(totals.dtypes)], ignore_index=True)
    return in_order_of_time(both)


def anchored(
    density: np.ndarray, regions: pd.Series, samples: pd.DataFrame, survey: Stratified
) -> np.ndarray:
    """The density in cells of these regions, held to the latest survey's stratified totals.

    The regions that it left out get the share of the larvae that `recommended` gives them.
    """
    latest = survey.totals[survey.totals["estimate"] > 0]
    latest = latest.merge(latest.loc[latest["method"] == "surveyed", SURVEY].tail(1))
    total = latest.set_index("method")["estimate"]
    in_strata = regions.isin(survey.strata["region"]).to_numpy()
    sampled = regions.isin(samples.merge(latest[SURVEY].head(1))["region"]).to_numpy() & in_strata
    left_out = in_strata & ~sampled
    if not left_out.any() or not sampled.any() or total["recommended"] <= total["surveyed"]:
        return density
    due = density[sampled].sum() * (total["recommended"] / total["surveyed"] - 1)
    return np.where(left_out, density * due / density[left_out].sum(), density)
