"""Next year's treatments: the units that kill most large larvae within the money and crew days."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.inheritance import inherited
from sealamprey.doubts.reasons import joined, only, qualified
from sealamprey.lake_names import west_to_east
from sealamprey.stats.choice import CURVE, Knapsack, marginal_costs
from sealamprey.stats.estimates import critical_value, estimates_table, imprecise
from sealamprey.stats.posterior import summary
from sealamprey.tributaries.abundance import SURVIVORS_SD
from sealamprey.tributaries.units import UNIT

#: Behind the totals' intervals and the chances. A judgement: a chance is then good to 2 points.
DRAWS = 1000
#: Of the log of the parasites from a large larva, whose length at metamorphosis and survival differ
#: among streams. A judgement.
PARASITES_SD = 0.4
#: Cohorts fail more often than they boom, so an interval's lower arm is so much longer on the log
#: scale. It was chosen on simulated basins.
LOWER_ARM = 1.25
_OF_UNITS = ["name", "year", "rank", "treat", "cost_usd", "crew_days", "large_kill"]
_OF_UNITS += ["cost_per_larva_usd", "parasites_prevented", "parasites_lower", "parasites_upper"]
_OF_UNITS += ["chance_chosen", "survey_rank", "survey_treat", "habitat_ha", "lentic"]
_OF_UNITS += ["last_treated", "last_surveyed", "latitude", "longitude", "why"]
_OUTCOME = ["units", "cost_usd", "crew_days", "parasites_prevented"]


def limits(units: pd.DataFrame, log_mean: Any, variance: Any) -> dict[str, Any]:
    """The 95% interval of a skewed lognormal, which is 0 instead where a stream is barren."""
    barren, found = 1 - units["occupied"], {}
    for name, share in (("lower", 0.025), ("upper", 0.975)):
        within = ((share - barren) / units["occupied"].clip(lower=1e-9)).clip(0, 1)
        errors = special.ndtri(within) * np.where(within < 0.5, LOWER_ARM, 1)
        found[name] = np.exp(log_mean + np.sqrt(variance) * errors)
    return found


@dataclass(frozen=True)
class TributaryPlanner:
    """A unit's expected kill is the mean of its large larvae × the share that a treatment kills."""

    #: From `Basin.forecasts`, in the order of the choice.
    units: pd.DataFrame
    choice: Knapsack
    rng: np.random.Generator

    @cached_property
    def variance(self) -> pd.Series:
        return self.units[["own_variance", "gear_variance", "shared_variance"]].sum(axis=1)

    @cached_property
    def larvae(self) -> pd.Series:
        """The mean, with no value counted above the upper limit.

        Failed cohorts widen the lognormal, whose long tail would then overstate the best units.
        """
        sd, top = np.sqrt(self.variance), critical_value()
        within = np.exp(self.variance / 2) * special.ndtr(top - sd)
        return (
            self.units["occupied"]
            * np.exp(self.units["log_mean"])
            * (within + 0.025 * np.exp(top * sd))
        )

    @cached_property
    def kills(self) -> np.ndarray:
        """Less than one larva is no reason to treat."""
        kills = (self.larvae * self.units["kill"]).to_numpy()
        return np.where(kills >= 1, kills, 0)

    @cached_property
    def treat(self) -> np.ndarray:
        return self.choice.best(self.kills)

    @cached_property
    def prices(self) -> np.ndarray:
        return self.choice.prices(self.kills)

    @cached_property
    def _larvae_drawn(self) -> np.ndarray:
        """As (draws, units)."""
        units, shape = self.units, (DRAWS, len(self.units))
        own = np.sqrt(self.variance - units["shared_variance"]).to_numpy()
        errors = own * self.rng.normal(size=shape)
        errors += np.sqrt(units["shared_variance"].to_numpy()) * self.rng.normal(size=(DRAWS, 1))
        errors = np.minimum(errors, critical_value() * np.sqrt(self.variance.to_numpy()))
        is_occupied = self.rng.random(shape) < units["occupied"].to_numpy()
        return np.asarray(np.exp(units["log_mean"].to_numpy() + errors) * is_occupied)

    @cached_property
    def _draws(self) -> np.ndarray:
        """Of each unit's kill."""
        larvae = self._larvae_drawn
        luck = self.rng.lognormal(-(SURVIVORS_SD**2) / 2, SURVIVORS_SD, larvae.shape)
        killed = np.maximum(1 - (1 - self.units["kill"].to_numpy()) * luck, 0)
        return np.asarray(larvae * killed * (self.kills > 0))

    @cached_property
    def _by_surveys(self) -> tuple[pd.Series, np.ndarray]:
        """Today's practice: the kill for a dollar by this year's surveys alone, down the list."""
        seen = (self.units["surveyed_large"] * self.units["kill"]).fillna(0)
        costs = self.units["cost_usd"]
        ranks = (seen / costs).where(seen > 0).rank(method="first", ascending=False)
        return ranks, self.choice.by_value(seen.to_numpy()[None], costs.to_numpy())[0]

    def by_unit(self) -> pd.DataFrame:
        """Ranked by the kill for a dollar."""
        units, kills = self.units, pd.Series(self.kills, self.units.index)
        interval = limits(units, units["log_mean"], self.variance)
        of_parasites = (units["kill"] * units["parasite_share"]).clip(lower=1e-9)
        log_parasites = units["log_mean"] + np.log(of_parasites) - PARASITES_SD**2 / 2
        parasites = limits(units, log_parasites, self.variance + PARASITES_SD**2)
        prevented = kills * units["parasite_share"]
        table = units.assign(
            estimate=self.larvae,
            se=self._larvae_drawn.std(axis=0),
            # The mean of a stream that is very likely barren lies above nearly all its chances.
            lower=interval["lower"],
            upper=np.maximum(interval["upper"], self.larvae),
            rank=(kills / units["cost_usd"]).rank(method="first", ascending=False).astype(int),
            treat=self.treat,
            large_kill=kills,
            cost_per_larva_usd=units["cost_usd"] / kills.where(kills > 0),
            parasites_prevented=prevented,
            parasites_lower=np.minimum(parasites["lower"], prevented),
            parasites_upper=np.maximum(parasites["upper"], prevented),
            chance_chosen=self.choice.by_value(self._draws, self.prices).mean(axis=0),
            survey_rank=self._by_surveys[0],
            survey_treat=self._by_surveys[1],
        ).astype(dict.fromkeys(["survey_rank", "last_treated", "last_surveyed"], "Int64"))
        table = estimates_table(table.assign(why=self._why(table)), UNIT, _OF_UNITS)
        return qualified(table, "imprecise", imprecise(table)).sort_values("rank")

    def _why(self, table: pd.DataFrame) -> list[str]:
        worth = self.kills / self.prices
        free = ~(self.choice.must | self.choice.never)
        is_too_big = np.any([own.uses > own.available for own in self.choice.limits], axis=0)
        dearest = table["cost_per_larva_usd"][self.treat & free & (worth >= 1 - 1e-6)].max()
        decisions = {
            "Treat: it is on the list that must be treated": self.choice.must,
            "Leave: it is on the list that must not be treated": self.choice.never,
            "Treat: it fits what is left of the limits": self.treat & (worth < 1 - 1e-6),
            "Treat: it is among the best for the money": self.treat,
            "Leave: it should have no large larvae to kill": self.kills == 0,
            "Leave: it alone would pass the limits": is_too_big,
            "Leave: other whole units use the limits better": worth >= 1 - 1e-6,
            "Leave: it takes too many crew days": table["cost_per_larva_usd"] < dearest,
        }
        said = np.select(list(decisions.values()), list(decisions), "Leave: others kill for less")
        return [
            f"{own}. {_evidence(row)}" for own, row in zip(said, table.itertuples(), strict=True)
        ]

    def _outcome(self, treat: np.ndarray) -> dict[str, Any]:
        chosen, kills = self.units[treat], self.kills[treat]
        spread = summary(self._draws[:, treat].sum(axis=1))
        of_units = inherited(chosen["status"], kills / max(kills.sum(), 1))["status"]
        return spread | {
            "estimate": kills.sum(),
            "upper": max(spread["upper"], kills.sum()),
            "status": joined([of_units, *only(self.units["status"], ["no_catch"])]),
            "units": len(chosen),
            "cost_usd": chosen["cost_usd"].sum(),
            "crew_days": chosen["crew_days"].sum(skipna=False),
            "parasites_prevented": kills @ chosen["parasite_share"],
        }

    def totals(self) -> pd.DataFrame:
        rows = []
        for (lake, year), own in self.units.groupby(["lake", "year"]):
            in_lake = self.units.index.isin(own.index)
            row = {"lake": lake, "year": year, "budget_usd": self.choice.limits[0].available}
            theirs = self._by_surveys[1] & in_lake
            row |= {"survey_kill": self.kills[theirs].sum()}
            row |= {"survey_cost_usd": self.units["cost_usd"][theirs].sum()}
            rows.append(row | self._outcome(self.treat & in_lake))
        extras = [*_OUTCOME, "budget_usd", "survey_kill", "survey_cost_usd"]
        return estimates_table(rows, ["lake", "year"], extras)

    def budget_curve(self) -> pd.DataFrame:
        """The best plan for each budget, with the same crew days."""
        own = self.choice.limits[0].available
        rows = [
            {"budget_usd": budget}
            | self._outcome(
                self.treat if budget == own else self.choice.with_budget(budget).best(self.kills)
            )
            for budget in np.unique(CURVE * own)
        ]
        table = estimates_table(rows, ["budget_usd"], _OUTCOME)
        return table.assign(marginal_cost_usd=marginal_costs(table))


def _evidence(unit: Any) -> str:
    treated = "No treatment is on record"
    if pd.notna(unit.last_treated):
        treated = f"It was last treated in {unit.last_treated}"
    if pd.isna(unit.last_surveyed):
        return f"{treated}. It has no survey, so it is judged by units like it."
    caught = f"{unit.caught:,.0f} larva{'e' * (unit.caught != 1)}"
    plots = f"{unit.plots:.0f} plot{'s' * (unit.plots != 1)}"
    is_before = unit.last_surveyed == unit.year - 1 and pd.isna(unit.surveyed_large)
    when = f"{unit.last_surveyed}{', before that treatment,' * bool(is_before)}"
    return f"{treated}. The survey of {when} caught {caught} in {plots}."


def crew_list(plan: pd.DataFrame) -> pd.DataFrame:
    """The units to treat, lake by lake, in the order of their ranks."""
    own = plan[plan["treat"].astype(bool)].sort_values(
        "lake", key=lambda lake: lake.map(west_to_east), kind="stable"
    )
    columns = ["year", *UNIT, "name", "rank", "lentic", "habitat_ha", "cost_usd", "crew_days"]
    columns += ["large_kill", "last_treated", "latitude", "longitude", "why"]
    return own[columns].round({"large_kill": 0, "habitat_ha": 2})
