"""Where one more survey would most improve the plan."""

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.stats.estimates import estimates_table
from sealamprey.tributaries.plan import TributaryPlanner
from sealamprey.tributaries.units import UNIT

#: Equally likely standard normal values. As in the plan, none counts above the upper limit.
_POINTS = special.ndtri(np.minimum((np.arange(100) + 0.5) / 100, 0.975))
#: The catches of large larvae at which the survey's outcomes are divided.
_CATCHES = np.unique(np.geomspace(1, 3000, 28).round()) - 1


def survey_values(planner: TributaryPlanner) -> pd.DataFrame:
    """What a survey of the usual size would add to the kill, on average over what it might catch.

    A unit is worth treating if its kill is above its price: what its money and days kill elsewhere.

        value = mean over catches of max(kill given the catch − price, 0) − max(kill − price, 0)

    The catch is negative binomial, with the clumping of the surveys so far.
    """
    units, choice = planner.units, planner.choice
    is_open = ~(choice.must | choice.never)
    is_open &= np.all([own.uses <= own.available for own in choice.limits], axis=0)
    value, changes = np.zeros((2, len(units)))
    for position, unit in zip(np.flatnonzero(is_open), units[is_open].itertuples(), strict=True):
        larvae = np.exp(unit.log_mean + np.sqrt(unit.own_variance + unit.shared_variance) * _POINTS)
        size = 1 / max(np.expm1(unit.sampling_variance), 1e-6)
        at_most = special.betainc(
            size, _CATCHES[:, None] + 1, size / (size + larvae * unit.caught_share)
        )
        chances = np.diff(at_most, axis=0, prepend=0, append=1) / len(_POINTS)
        of_catch = unit.occupied * chances.sum(axis=1)
        of_catch[0] += 1 - unit.occupied
        kills = planner.kills[position] * (chances @ larvae) / larvae.mean()
        surplus = kills - planner.prices[position] * of_catch
        is_worth_it = surplus.sum() > 0
        reversed_ = (surplus > 0) != is_worth_it
        value[position], changes[position] = (
            np.abs(surplus[reversed_]).sum(),
            of_catch[reversed_].sum(),
        )
    table = units.assign(estimate=value, chance_changed=changes, treat=planner.treat)
    table["rank"] = table["estimate"].rank(method="first", ascending=False).astype(int)
    extras = ["name", "rank", "chance_changed", "treat", "last_surveyed"]
    return estimates_table(table.astype({"last_surveyed": "Int64"}), UNIT, extras).sort_values(
        "rank"
    )
