"""The test for compensation, and the parts of its noise: Jones and others (2003)."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special

from sealamprey.recruitment.compensation.yearlings import CLASSES, Surveys
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.pairs import pairs_as_given, with_covariates
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.regression import least_squares
from sealamprey.stats.resampling import summarize

_PARAMETERS = ["log_alpha", "beta", "sigma"]
_HALF_CHI_SQUARE = special.chdtri(1, 0.05) / 2


def usable(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs that have a logarithm. All lakes count as one, as in the paper."""
    pairs = pairs[(pairs["stock"] > 0) & (pairs["recruits"] > 0)].assign(lake="")
    variance = pairs.get("measurement_variance", pd.Series(np.nan, pairs.index))
    return pairs.assign(measurement_variance=variance.fillna(variance.mean()))


def tests(pairs: pd.DataFrame, highest_stock: float = 10) -> pd.DataFrame:
    """Equation 5 on all pairs, and without the highest stocks. β's p-value is two-sided."""
    rows = []
    for scenario, own in {
        "all": pairs,
        "low_stocks": pairs[pairs["stock"] < highest_stock],
    }.items():
        fitted = parameters(fit_models(with_covariates(pairs_as_given(own), None, None)))
        found = fitted.set_index("parameter").to_dict("index")
        for name in _PARAMETERS:
            row = found.get(name, {"status": "few_pairs"}) | {
                "scenario": scenario,
                "parameter": name,
            }
            if name == "beta" and row.get("se", 0) > 0:
                row["p_value"] = 2 * special.stdtr(len(own) - 2, -abs(row["estimate"] / row["se"]))
            rows.append(row | {"pairs": len(own)})
    return estimates_table(rows, ["scenario", "parameter"], ["p_value", "pairs"])


def with_cut_moved(
    data: Surveys, cut_mm: float, runs: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Refits with each survey's cut between ages 1 and 2 moved at random, by up to `cut_mm`."""
    rows = []
    if len(data.surveys):
        shifts = rng.uniform(-cut_mm, cut_mm, (runs, len(data.surveys)))
        yearlings, habitat = data.standardized(data.densities(shifts))
        used = (yearlings > 0) & (data.females > 0) & (habitat > 0)
        stock = 100 * data.females / np.where(used, habitat, 1)
        survival = np.where(used, yearlings, 1) / np.where(used, data.females, 1)
        fit = least_squares([-stock], np.log(survival), 1.0 * used)
        df = used.sum(axis=1) - 2
        fitted = np.where(df > 0, [*fit.coefficients.T, np.sqrt(fit.rss / df.clip(1))], np.nan)
        rows = [
            {"scenario": "cut_moved", "parameter": name}
            | (summarize(values) if (df > 0).any() else {"status": "few_pairs"})
            for name, values in zip(_PARAMETERS, fitted, strict=True)
        ]
    return estimates_table(rows, ["scenario", "parameter"])


def by_class(pairs: pd.DataFrame) -> pd.DataFrame:
    """Each class of stream's log α beside a common β, and the F test that they are equal.

    A factor counts if half of the classed pairs have it, and a pair if it has all that count.
    """
    given = pairs[CLASSES] != ""
    counted = given.sum() >= max(given.any(axis=1).sum() / 2, 1)
    known = pairs[given.loc[:, counted].all(axis=1)]
    known = known.assign(**{name: "" for name in CLASSES if not counted[name]})
    names = (known["temperature"] + " " + known["alkalinity"]).str.strip()
    classes, stock = pd.get_dummies(names, dtype=float), known["stock"].to_numpy(float)
    design, df = np.column_stack([classes, stock]), len(known) - classes.shape[1] - 1
    keys, extras = ["stream_class"], ["pairs", "f_ratio", "df", "p_value"]
    if classes.shape[1] < 2 or df < 1 or np.linalg.matrix_rank(design) < design.shape[1]:
        return estimates_table([{"stream_class": "", "status": "no_classes"}], keys, extras)
    survival = np.log(known["recruits"].to_numpy(float) / stock)
    coefficients, (rss,), *_ = np.linalg.lstsq(design, survival)
    common = least_squares([stock], survival, np.ones((1, len(known)))).rss[0]
    se = np.sqrt(rss / df * np.diag(np.linalg.inv(design.T @ design)))[:-1]
    between, margin = classes.shape[1] - 1, special.stdtrit(df, 0.975) * se
    f_ratio = max(common - rss, 0) / between / max(rss / df, 1e-300)
    table = pd.DataFrame({"stream_class": classes.columns, "estimate": coefficients[:-1], "se": se})
    table = table.assign(lower=table["estimate"] - margin, upper=table["estimate"] + margin)
    test = {"f_ratio": f_ratio, "df": between, "p_value": special.fdtrc(between, df, f_ratio)}
    return estimates_table(table.assign(pairs=classes.sum().to_numpy(int), **test), keys, extras)


def variance_split(pairs: pd.DataFrame, fitted: pd.DataFrame) -> pd.DataFrame:
    """Equation 12 by restricted maximum likelihood, with profile intervals.

    Where no stream repeats, the paper's guess stands: half of the variance is among streams.
    """
    sigma = fitted.query("scenario == 'all' and parameter == 'sigma'").iloc[0]
    total = dict(sigma[["estimate", "lower", "upper"]].astype(float) ** 2, status=sigma["status"])
    measured = pairs["measurement_variance"].mean()
    parts: dict[str, dict[str, Any]] = {
        "total": total | {"se": 2 * sigma["estimate"] * sigma["se"]}
    }
    parts["measurement"] = {"estimate": measured, "status": "no_cv" if np.isnan(measured) else "ok"}
    streams = pairs["stream"].where(pairs["stream"] != "")
    repeats, several = streams.count() - streams.nunique(), streams.nunique() > 2
    if not total["estimate"] > 0:
        status = "no_contrast" if total["estimate"] == 0 else sigma["status"]
        parts["within_streams"] = parts["among_streams"] = {"status": status}
    elif streams.nunique() == 1 and streams.notna().all():
        parts["within_streams"] = {"estimate": max(total["estimate"] - np.nan_to_num(measured), 0)}
        parts["among_streams"] = {"status": "few_streams"}
    elif repeats < 3 or not several:
        guess = {"estimate": total["estimate"] / 2, "status": "assumed_half"}
        parts["within_streams"] = parts["among_streams"] = guess
    else:
        parts |= _components(pairs, total["estimate"])
    return estimates_table(
        [row | {"component": name} for name, row in parts.items()], ["component"]
    )


def _components(pairs: pd.DataFrame, total: float) -> dict[str, dict[str, Any]]:
    stock = pairs["stock"].to_numpy(float)
    columns = np.column_stack(
        [np.ones(len(stock)), stock / stock.mean(), np.log(pairs["recruits"] / stock)]
    )
    named = pd.factorize(pairs["stream"])[0]
    stream = np.where(pairs["stream"] == "", len(pairs) + np.arange(len(pairs)), named)
    noise = pairs["measurement_variance"].fillna(0).to_numpy() + 1e-6 * total

    def deviance(within: float, among: float) -> float:
        weighted = columns / (within + noise)[:, None]
        sums = np.array([np.bincount(stream, column) for column in weighted.T])
        moments = columns.T @ weighted - (sums * among / (1 + among * sums[0])) @ sums.T
        fixed = np.linalg.slogdet(moments[:2, :2])[1]
        rss = np.linalg.det(moments) / np.exp(fixed)
        return (
            float(np.log(within + noise).sum() + np.log1p(among * sums[0]).sum() + fixed + rss) / 2
        )

    most = 50 * total

    def profile(value: float, position: int) -> float:
        def along(root: float) -> float:
            return deviance(*((value, root**2) if position == 0 else (root**2, value)))

        return float(optimize.minimize_scalar(along, bounds=(0, np.sqrt(most))).fun)

    best = optimize.minimize(lambda v: deviance(*v), [total / 2] * 2, bounds=[(0, most)] * 2)
    parts = {}
    for position, name in enumerate(["within_streams", "among_streams"]):

        def beyond(value: float, position: int = position) -> float:
            return profile(value, position) - best.fun - _HALF_CHI_SQUARE

        lower, upper = (
            optimize.brentq(beyond, best.x[position], end) if beyond(end) > 0 else end
            for end in (0, most)
        )
        parts[name] = {"estimate": best.x[position], "lower": lower, "upper": upper}
    return parts


def survival_points(pairs: pd.DataFrame) -> pd.DataFrame:
    """The points of Figure 5."""
    points = pairs.assign(log_survival=np.log(pairs["recruits"] / pairs["stock"]))
    return stacked([points], ["stream", "year", "stock", "recruits", "log_survival"])
