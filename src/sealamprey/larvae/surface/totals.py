"""Larvae in the whole river, from the spatial model."""

import numpy as np
import pandas as pd

from sealamprey.larvae.surface.model import BED, DRIFTING, LASTING, PLOT, Fit
from sealamprey.larvae.surface.support import shares_of_area
from sealamprey.larvae.survey.gear import SURVEY, initial_samples
from sealamprey.larvae.survey.locations import located
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import OK, estimates_table, from_log, imprecise

METHOD = "spatial"
#: The CV of one larva's gear correction among those caught. The St. Marys survey has 0.6.
CORRECTION_CV = 0.6
#: A survey says so where more than these shares of it have no position. Both are judgements.
UNLOCATED_SAMPLES, UNLOCATED_LARVAE = 0.1, 0.05


def spatial_totals(
    fit: Fit,
    draws: np.ndarray,
    strata: pd.DataFrame,
    plots: pd.DataFrame | None,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """For each survey, its catch × the larvae that the model puts in the river for each that it
    expects in those samples.

    The river is the strata, whose habitat, depth and places are those of the samples of all years.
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
    hectares = bed.groupby(STRATUM)["area_ha"].first().to_numpy()

    rows = []
    for (year, period), own in samples.groupby(SURVEY):
        row = {"year": year, "period": period, "samples": len(own), "area_ha": hectares.sum()}
        if not (catch := own["larvae"].sum()):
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
    whole = len(hectares) == len(strata)
    status = "not_converged" if not fit.converged else OK if whole else "strata_never_sampled"
    return table.assign(status=status)


def beside_the_others(
    totals: pd.DataFrame, spatial: pd.DataFrame | None, catches: pd.DataFrame
) -> pd.DataFrame:
    """`river_abundance`, with a row after each survey's `recommended` one.

    It takes that row's doubts about the survey, since both rest on the same samples.
    """
    if spatial is None or spatial.empty:
        return totals
    others = totals[totals["method"] == "recommended"].dropna(subset="estimate")
    rows = others[[*SURVEY, "status"]].merge(spatial, "left", SURVEY, suffixes=("_of_survey", ""))
    rows = rows[rows["status_of_survey"] != "no_catch"].fillna({"status": OK})
    every = initial_samples(catches)
    lost = every.drop(located(catches).index, errors="ignore")
    sums = [own.groupby(SURVEY)["larvae"].agg(["size", "sum"]) for own in (lost, every)]
    shares = rows.join(sums[0] / sums[1], on=SURVEY)
    unlocated = (shares["size"] > UNLOCATED_SAMPLES) | (shares["sum"] > UNLOCATED_LARVAE)
    status = rows["status_of_survey"].replace("imprecise", OK)
    status = status.mask(status.isin([OK, "filled"]) & imprecise(rows), "imprecise")
    status = status.mask(unlocated, "samples_not_located").where(
        rows["status"] == OK, rows["status"]
    )
    rows = rows.assign(method=METHOD, status=status, origin="").reindex(columns=totals.columns)
    both = pd.concat([totals, rows.astype(totals.dtypes)], ignore_index=True)
    return both.sort_values(SURVEY, ascending=[True, False], kind="stable", ignore_index=True)
