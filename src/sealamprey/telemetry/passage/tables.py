"""The fits of passage, as tables of estimates."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import CHECKS, Posterior, hpd_summary, mode_of
from sealamprey.telemetry.passage.courses import Courses
from sealamprey.telemetry.passage.quantities import (
    FEW_TRAPPED,
    HEADLINES,
    derive,
    status_of,
    why_no,
)

_WORST = {"r_hat": "max", "ess": "min", "divergent_share": "max"}


def parameters(river: Courses, fit: Posterior, catch: int | None) -> pd.DataFrame:
    """Medians, modes and HPD intervals. r_hat and ess are the worst among the model's own sites."""
    quantities = derive(river, fit.draws, catch)
    checks = fit.checks.agg(_WORST).to_dict()
    rows = []
    for name in quantities.names:
        if name in quantities.missing:
            rows.append({"parameter": name, "status": quantities.missing[name]})
        else:
            draws = quantities.draws[name]
            values = hpd_summary(draws) | {"mode": mode_of(draws)}
            status = quantities.status(name, river, fit)
            rows.append({"parameter": name, "status": status} | values | checks)
    return estimates_table(rows, ["parameter"], ["mode", *CHECKS])


def named_draws(river: Courses, fit: Posterior, catch: int | None) -> pd.DataFrame:
    """A column for each quantity of `parameters` that has an estimate."""
    draws, _ = Posterior(derive(river, fit.draws, catch).draws, fit.checks).to_frames()
    return draws


def sensitivity(river: Courses, fits: dict[str, Posterior], catch: int | None) -> pd.DataFrame:
    """The headlines under each prior of Appendix 1C."""
    tables = [parameters(river, fit, catch).assign(scenario=name) for name, fit in fits.items()]
    table = estimates_table(pd.concat(tables), ["scenario", "parameter"], ["mode", *CHECKS])
    return table[table["parameter"].isin(HEADLINES)].reset_index(drop=True)


def capture_by_date(river: Courses, fit: Posterior) -> pd.DataFrame:
    """Trap capture for a fish released on each day, with the fish released and trapped that day."""
    keys, extras = ["day"], ["release_date", "released", "trapped"]
    if not fit.draws:
        return estimates_table([], keys, extras)
    dated = river.dated
    days = np.arange(dated["day"].max() + 1)
    logit = fit.draws["intercept"][:, None] + fit.draws["slope"][:, None] * days
    capture = 1 / (1 + np.exp(-logit))
    table = pd.DataFrame(hpd_summary(capture)).assign(day=days, status=_dated_status(river, fit))

    by_day = dated.assign(released=dated["count"]).groupby("day")
    table = table.join(by_day[["released", "trapped"]].sum().reindex(days, fill_value=0))
    table["release_date"] = by_day["release_date"].first().reindex(days, fill_value="")
    return estimates_table(table, keys, extras)


def capture_trend(river: Courses, fit: Posterior) -> pd.DataFrame:
    """The logit of trap capture on the first day of release, and its change a day."""
    rows = []
    for name in ("intercept", "slope"):
        row: dict[str, Any] = {"parameter": name, "status": _dated_status(river, fit)}
        if fit.draws:
            draws = fit.draws[name]
            row |= hpd_summary(draws) | {"chance_below_zero": np.mean(draws < 0)}
            row |= fit.checks.loc[name].to_dict()
        rows.append(row)
    return estimates_table(rows, ["parameter"], ["chance_below_zero", *CHECKS])


def _dated_status(river: Courses, fit: Posterior) -> str:
    """The status of the fit by date, or why there is none."""
    if fit.draws:
        trapped = river.dated["trapped"].sum()
        return status_of(river, fit, "few_recaptures" if trapped < FEW_TRAPPED else OK)
    if river.status != OK:
        return river.status
    return "no_dates" if river.having("trap").any() else why_no(river, "trap")
