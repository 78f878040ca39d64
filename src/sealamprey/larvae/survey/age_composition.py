"""The ages of each survey's larvae, from their lengths and a key. The method is the project's own.

    √length ~ Normal(the age's mean + the survey's growth, one SD)
    share of an age ∝ exp(the age's effect + its year class's effect + the survey's own departure)

The surveys share strength through the ages' means and effects, and through year classes, which
are seen at several ages. A key is often chosen by length, so an aged larva counts only by the
chance of its age given its length. Larvae of one sample are alike, and count for less than one.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, special

from sealamprey.doubts.reasons import doubts_of, qualified
from sealamprey.larvae.survey.gear import (
    CLASS_MM,
    SAMPLE,
    SURVEY,
    gear_correction,
    in_order_of_time,
    initial_samples,
    measured_larvae,
)
from sealamprey.stats import latent_gaussian
from sealamprey.stats.estimates import critical_value, estimates_table

#: Those that the table always gives. Its last holds any older larvae too.
AGES = np.arange(1, 8)
#: The model has every age of the key up to this, since each has its own lengths.
OLDEST = 12
KEYS = [*SURVEY, "age"]
#: The middles of the length classes. The first and last are open-ended.
MIDDLES_MM = np.arange(17.5, 185, CLASS_MM)
#: The priors are judgements. On the scale of √mm, where the ages lie about 1.5 apart: the SD of
#: an age's mean about that in the key, and the step to an age that the key lacks.
MEAN_SD, STEP_TO_NEXT_AGE = 0.5, 0.3
#: The SDs of the log of the lengths' SD about that in the key, and of an age's effect.
LOG_SD_SD, AGE_EFFECT_SD = 0.2, 1.5
#: The typical SDs of year classes, of departures and of growth, and the SD of their logarithms.
TYPICAL_SDS, SPREAD_OF_SDS = (0.5, 0.5, 0.3), 0.7
#: An age with fewer larvae in the key is known mostly from its prior.
FEWEST_IN_KEY = 5


@dataclass(frozen=True)
class _Counts:
    """The likelihood. The latent values are each group's log shares and growth, and then the ages'
    means and the log SD. Arrays have a first axis of one, for `latent_gaussian`.
    """

    #: By group and length class, and for the aged larvae also by age.
    measured: np.ndarray
    aged: np.ndarray

    def at(self, latent: np.ndarray, covariance: np.ndarray) -> latent_gaussian.Evaluated:
        size = latent.shape[1]
        log_likelihood, score, information = 0.0, np.zeros(size), np.zeros((size, size))
        for group, (measured, aged) in enumerate(zip(self.measured[0], self.aged[0], strict=True)):
            own = _places(group, size, aged.shape[1])
            log_joint, slopes = _log_joint(latent[0, own])
            log_length = special.logsumexp(log_joint, axis=1)
            log_age = log_joint - log_length[:, None]
            length_slopes = np.einsum("la,lap->lp", np.exp(log_age), slopes)
            age_slopes = slopes - length_slopes[:, None]
            for counts, trials, log_chance, slope in (
                (measured, measured.sum(), log_length, length_slopes),
                (aged, aged.sum(axis=1, keepdims=True), log_age, age_slopes),
            ):
                slope, expected = slope.reshape(-1, len(own)), (trials * np.exp(log_chance)).ravel()
                log_likelihood += np.vdot(counts, log_chance)
                score[own] += counts.ravel() @ slope
                information[np.ix_(own, own)] += slope.T @ (expected[:, None] * slope)
        return latent_gaussian.Evaluated(np.array([log_likelihood]), score[None], information[None])


def _places(group: int, size: int, ages: int) -> np.ndarray:
    """Where a group's own latent values are, and then those that all groups share."""
    width = ages + 1
    return np.r_[group * width : (group + 1) * width, size - width : size]


def _log_joint(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The log chance of each length class and age, and its slopes in a group's latent values."""
    ages = len(values) // 2 - 1
    log_shares, (growth,), means, (log_sd,) = np.split(values, np.cumsum([ages, 1, ages]))
    log_shares, sd = special.log_softmax(log_shares), np.exp(log_sd)
    z = (np.sqrt(MIDDLES_MM)[:, None] - means - growth) / sd
    # On the scale of √mm, a class is the narrower the longer its larvae.
    log_lengths = special.log_softmax(-(z**2) / 2 - np.log(MIDDLES_MM)[:, None] / 2, axis=0)

    def centred(slope: np.ndarray) -> np.ndarray:
        return (slope - np.sum(np.exp(log_lengths) * slope, axis=0))[:, :, None]

    own_age, in_mean = np.eye(ages), centred(z / sd)
    in_shares = np.broadcast_to(own_age - np.exp(log_shares), (*z.shape, ages))
    slopes = np.concatenate([in_shares, in_mean, in_mean * own_age, centred(z**2)], axis=2)
    return log_lengths + log_shares, slopes


def age_composition(
    catches: pd.DataFrame, lengths: pd.DataFrame, aged: pd.DataFrame, correction: str = "st_marys"
) -> pd.DataFrame:
    """The share of each age among a survey's larvae, corrected for the gear."""
    larvae = measured_larvae(lengths).merge(initial_samples(catches)[[*SAMPLE, "period"]])
    surveys = larvae.groupby(SURVEY, as_index=False).agg(measured=("length_mm", "size"))
    surveys = in_order_of_time(surveys)
    key = aged[aged["larvae"] > 0]
    key = key.assign(age=key["age"].clip(upper=OLDEST).astype(int))
    ages = np.arange(min([*key["age"], AGES[0]]), max([*key["age"], AGES[-1]]) + 1)
    in_key = key["larvae"].groupby(key["age"].clip(upper=AGES[-1])).sum()
    in_key = in_key.reindex(ages[ages <= AGES[-1]], fill_value=0).rename("aged")
    table = surveys.merge(in_key.rename_axis("age").reset_index(), how="cross")
    if surveys.empty or (key.groupby("age")["larvae"].sum() >= FEWEST_IN_KEY).sum() < 2:
        return estimates_table(table.assign(status="few_aged"), KEYS, ["measured", "aged"])

    counts, years = _counts(larvae, surveys, key, ages)
    prior = _prior(years, key, ages)
    fit = latent_gaussian.fit(counts, prior, prior.mean, prior.typical_log_sds)
    covariance = fit.covariance[0] + fit.covariance_from_sds[0]
    places = [_places(group, len(covariance), len(ages)) for group in surveys.index]
    in_row = 1.0 * (in_key.index.to_numpy()[:, None] == ages.clip(max=AGES[-1]))
    shares = [
        _shares(fit.latent[0, at], covariance[np.ix_(at, at)], in_row, correction) for at in places
    ]
    table = table.join(pd.concat(shares, ignore_index=True))
    table = estimates_table(table, KEYS, ["measured", "aged"])
    table = qualified(table, "not_converged", not fit.converged[0])
    return qualified(table, "few_aged", table["aged"] < FEWEST_IN_KEY)


def _counts(
    larvae: pd.DataFrame, surveys: pd.DataFrame, key: pd.DataFrame, ages: np.ndarray
) -> tuple[_Counts, np.ndarray]:
    """The counts and the year of each group: the surveys, and then the key's other years."""
    group_of = {year: group for group, year in surveys["year"].items()}
    # A key without years is that of the survey, if all were in one year.
    key_years = key["year"].astype(float).fillna(min(group_of) if len(group_of) == 1 else 0)
    other_years = sorted(set(key_years) - set(group_of))
    group_of |= {year: len(surveys) + n for n, year in enumerate(other_years)}
    years = np.append(surveys["year"].to_numpy(float), other_years)

    measured = np.zeros((len(years), len(MIDDLES_MM)))
    groups = larvae.merge(surveys[SURVEY].reset_index(), how="left")["index"].to_numpy()
    np.add.at(measured, (groups, _class_of(larvae)), 1 / _design_effects(larvae).to_numpy())
    aged = np.zeros((*measured.shape, len(ages)))
    cells = key_years.map(group_of).to_numpy(int), _class_of(key), key["age"].to_numpy() - ages[0]
    np.add.at(aged, cells, key["larvae"].to_numpy(float))
    return _Counts(measured[None], aged[None]), years


def _class_of(larvae: pd.DataFrame) -> np.ndarray:
    return np.digitize(larvae["length_mm"].to_numpy(float), MIDDLES_MM[1:] - CLASS_MM / 2)


def _design_effects(larvae: pd.DataFrame) -> pd.Series:
    """For each larva, Kish's 1 + (the larvae of its sample − 1) × their correlation in length."""
    root = np.sqrt(larvae["length_mm"].astype(float))
    departure = root - root.groupby([larvae[name] for name in SURVEY]).transform("mean")
    by_sample = departure.groupby([larvae[name] for name in SAMPLE])
    others = by_sample.transform("size") - 1
    mean_of_others = (by_sample.transform("sum") - departure) / others.where(others > 0)
    variance = np.square(departure[others > 0]).mean()
    correlation = (departure * mean_of_others).mean() / variance if variance > 0 else 0
    return 1 + others * np.clip(correlation, 0, 1)


def _prior(years: np.ndarray, key: pd.DataFrame, ages: np.ndarray) -> latent_gaussian.Prior:
    """The ages' effects start from a decline that halves each age, after the key's commonest."""
    age = np.tile(np.append(ages, -1), len(years))  # −1 is the place of a group's growth.
    hatched, is_share = np.repeat(years, len(ages) + 1) - age, age >= 0
    both_shares = np.outer(is_share, is_share)
    shared = np.zeros((len(ages) + 1, len(ages) + 1))
    components = [
        linalg.block_diag(component, shared)
        for component in (
            both_shares * np.equal.outer(hatched, hatched),
            np.diag(is_share),
            np.diag(~is_share),
        )
    ]
    of_ages = AGE_EFFECT_SD**2 * both_shares * np.equal.outer(age, age)
    of_lengths = np.diag(np.append(np.full(len(ages), MEAN_SD**2), LOG_SD_SD**2))
    means, sd = _lengths_in_key(key, ages)
    commonest = max(key.groupby("age")["larvae"].sum().idxmax(), 2)
    mean = np.r_[np.log(0.5) * (age - commonest).clip(min=0), means, np.log(sd)]
    return latent_gaussian.Prior(
        mean=mean[None],
        fixed=linalg.block_diag(of_ages, of_lengths)[None],
        components=np.array(components, float)[None],
        typical_log_sds=np.log([TYPICAL_SDS]),
        log_sd_spread=np.full((1, len(TYPICAL_SDS)), SPREAD_OF_SDS),
    )


def _lengths_in_key(key: pd.DataFrame, ages: np.ndarray) -> tuple[np.ndarray, float]:
    """The mean √length of each age, made to rise with age, and the SD within an age."""
    root, weight = np.sqrt(key["length_mm"].astype(float)), key["larvae"].astype(float)
    in_key = weight.groupby(key["age"]).sum()
    mean = (root * weight).groupby(key["age"]).sum() / in_key
    variance = np.average(np.square(root - key["age"].map(mean)), weights=weight)
    known = mean[in_key >= FEWEST_IN_KEY]
    beyond = ages - ages.clip(known.index[0], known.index[-1])
    means = np.interp(ages, known.index, known.cummax()) + STEP_TO_NEXT_AGE * beyond
    return means, max(np.sqrt(variance), STEP_TO_NEXT_AGE)


def _shares(
    values: np.ndarray, covariance: np.ndarray, in_row: np.ndarray, correction: str
) -> pd.DataFrame:
    """Of the ages `in_row` for each row, with intervals on the logit scale, by the delta method."""
    log_joint, slopes = _log_joint(values)
    in_river = np.exp(log_joint) * gear_correction(MIDDLES_MM, correction)[:, None]
    in_river /= in_river.sum()
    share = in_row @ in_river.sum(axis=0)
    of_age = in_row @ np.einsum("la,lap->ap", in_river, slopes)
    gradient = of_age - share[:, None] * of_age.sum(axis=0)
    se = np.sqrt(np.einsum("ap,pq,aq->a", gradient, covariance, gradient))
    margin = critical_value() * se / (share * (1 - share))
    lower, upper = (special.expit(special.logit(share) + sign * margin) for sign in (-1, 1))
    return pd.DataFrame({"estimate": share, "se": se, "lower": lower, "upper": upper})


def with_numbers(shares: pd.DataFrame, totals: pd.DataFrame | None) -> pd.DataFrame:
    """Add each age's larvae in the river: its share of the `recommended` total.

    Each arm of the interval adds those of the share and of the total in quadrature, as logarithms.
    """
    names = ["larvae", "larvae_lower", "larvae_upper", "larvae_status"]
    if totals is None:
        return shares.reindex(columns=[*shares, *names])
    own = totals[(totals["method"] == "recommended") & (totals["estimate"] > 0)]
    total = shares[SURVEY].merge(own, how="left", on=SURVEY)
    larvae = shares["estimate"] * total["estimate"]

    def arm(limit: str) -> pd.Series:
        return np.exp(
            np.hypot(*(np.log(part[limit] / part["estimate"]) for part in (shares, total)))
        )

    of_total = doubts_of(total).mask(total["estimate"].isna(), "no_estimate")
    status = qualified(shares, of_total)["status"]
    values = larvae, larvae / arm("lower"), larvae * arm("upper"), status
    return shares.assign(**dict(zip(names, values, strict=True)))
