"""Each lake's chance of meeting its target, under a few budgets and ways of ranking."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import applying, joined, only
from sealamprey.lake_names import plain
from sealamprey.stats.choice import Knapsack
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import summary
from sealamprey.stats.resampling import Replicates, Sampler, SamplerPart, each_quantity
from sealamprey.tributaries.future import YEARS, Anchor, Future, Practice

PLAN, MORE = "plan", "plan, half as much again"
#: The plan's ranking is run with these multiples of its money and crew days.
BUDGETS = {"plan, half the budget": 0.5, PLAN: 1, MORE: 1.5, "plan, twice the budget": 2}
#: The shares of adults beyond reach that are tried beside the study's own.
OTHER_SHARES = (0.1, 0.6)
#: A unit that was treated in so many years before the plan is part of recent practice.
LATELY = 12
#: A lake is judged on the mean of so many years.
JUDGED_YEARS = 3
#: The SD of the log of a year's index about its level, and the years that it counts for. It is
#: about the error of the index's forecasts in the three public lakes.
USUAL_SCATTER, PRIOR_YEARS = 0.3, 4
_KEYS = ["lake", "beyond_reach", "strategy", "budget_usd", "year"]
_EXTRAS = ["chance_met", "cost_usd", "target", "present", "past_budget_usd"]
_LAKES = ["lake", "present", "before", "latest", "target", "spawners", "scatter", "status"]


def present_lakes(index: pd.DataFrame, units: pd.DataFrame) -> pd.DataFrame:
    """The lakes that have units and an index, with the mean of its last three years."""
    rows, names = [], {plain(lake): lake for lake in units["lake"]}
    for lake, own in index.dropna(subset="estimate").groupby("lake"):
        target = own.sort_values("method", key=lambda m: m == "recommended", kind="stable")[
            "target"
        ].dropna()
        own = own.sort_values("method", key=lambda method: method != "recommended", kind="stable")
        own = own.drop_duplicates("year").sort_values("year")
        last, steps = (
            own.tail(JUDGED_YEARS),
            np.diff(np.log(own["estimate"].tail(16).clip(lower=1))),
        )
        if plain(lake) in names and last["estimate"].sum() > 0:
            squares = steps @ steps / 2 + PRIOR_YEARS * USUAL_SCATTER**2
            is_old = units["year"].iloc[0] - last["year"].max() > JUDGED_YEARS
            rows.append(
                {
                    "lake": names[plain(lake)],
                    "present": last["estimate"].mean(),
                    "before": last["estimate"].tail(2).iloc[0],
                    "latest": last["estimate"].iloc[-1],
                    "target": [np.nan, *target][-1],
                    "spawners": last["lake_wide"].fillna(last["estimate"]).mean(),
                    "scatter": np.sqrt(squares / (len(steps) + PRIOR_YEARS)),
                    "status": joined(["assumed_response", applying({"out_of_date": is_old})]),
                }
            )
    return stacked([pd.DataFrame(rows)], _LAKES)


@dataclass(frozen=True)
class Outlook:
    """A lake is assumed to stay at its present index if recent spending goes on as it has."""

    #: From `Basin.forecasts`, and from `present_lakes`.
    units: pd.DataFrame
    lakes: pd.DataFrame
    choice: Knapsack
    recent_usd: float
    beyond_reach: float

    def _scaled(self, multiple: float) -> Knapsack:
        limits = [replace(own, available=multiple * own.available) for own in self.choice.limits]
        return replace(self.choice, limits=limits)

    @property
    def cases(self) -> list[tuple[float, Practice]]:
        """Each with its share of adults beyond reach."""
        plans = {name: Practice(name, "plan", self._scaled(own)) for name, own in BUDGETS.items()}
        others = [Practice("surveys alone", "surveys", self.choice)]
        others.append(Practice("rotation", "rotation", self.choice))
        shares = [share for share in OTHER_SHARES if share != self.beyond_reach]
        return [
            *((self.beyond_reach, strategy) for strategy in (*plans.values(), *others)),
            *((share, plans[name]) for share in shares for name in (PLAN, MORE)),
        ]

    def sampler(self) -> Sampler:
        first = int(self.units["year"].iloc[0]) if len(self.lakes) else 0
        quantities = [
            (lake, share, strategy.name, strategy.choice.limits[0].available, year, what)
            for share, strategy in self.cases
            for what in ("index", "cost_usd")
            for year in range(first, first + YEARS)
            for lake in self.lakes["lake"]
        ]
        table = pd.DataFrame(quantities, columns=[*_KEYS, "what"])
        return Sampler([SamplerPart("basin", table, self._draw)] * bool(quantities), list(table))

    def _draw(self, runs: int, rng: np.random.Generator) -> np.ndarray:
        names = list(dict.fromkeys([*self.lakes["lake"], *self.units["lake"]]))
        in_lake = (self.units["lake"].to_numpy()[:, None] == np.array(names, object)).astype(float)
        count, scatter = len(self.lakes), self.lakes["scatter"].to_numpy()
        spawners = np.pad(self.lakes["spawners"].to_numpy(float), (0, len(names) - count))
        # The present level is known only as well as a mean of three years.
        level = rng.lognormal(0, scatter / np.sqrt(JUDGED_YEARS), (runs, count))
        seen = level * rng.lognormal(0, scatter, (YEARS, runs, count))
        future, money = Future(self.units, in_lake, spawners, runs, rng), self.choice.limits[0]
        # What has lately been treated was not barred then.
        never = (
            self.choice.never
            & ~(self.units["last_treated"] > self.units["year"] - LATELY).to_numpy()
        )
        as_lately = Knapsack([replace(money, available=self.recent_usd)], never & False, never)
        escaped, _ = future.lived(Practice("", "surveys", as_lately), None)
        # Each run's own level, on the course that all runs take from the first year's larvae.
        of_run = escaped.mean(axis=0)
        usual = of_run * (escaped / of_run.clip(1e-9)).mean(axis=1, keepdims=True)
        drawn = []
        for share, strategy in self.cases:
            adults, costs = future.lived(strategy, Anchor(share, usual))
            drawn += [
                self.lakes["present"].to_numpy() * seen * adults[..., :count],
                costs[..., :count],
            ]
        return np.concatenate(drawn).transpose(1, 0, 2).reshape(runs, -1)

    def tables(self, runs: Replicates) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The outlook, and its last year under each share of adults beyond reach.

        `chance_met` is that of the mean of three years, of which the first two may be real.
        """
        lakes = self.lakes.set_index("lake")
        rows: dict[tuple[Any, ...], dict[str, Any]] = {}
        recent: dict[tuple[Any, ...], list[Any]] = {}
        of_units = joined(only(self.units["status"], ["not_converged", "mostly_prior", "no_catch"]))
        for keys, values in each_quantity(runs):
            case, lake = tuple(keys[name] for name in _KEYS), lakes.loc[keys["lake"]]
            if keys["what"] == "cost_usd":
                rows[case]["cost_usd"] = values.mean()
                continue
            years = recent[case[:3]] = [
                *recent.get(case[:3], [lake.before, lake.latest])[-2:],
                values,
            ]
            is_met = sum(years) / JUDGED_YEARS <= lake.target
            rows[case] = keys | summary(values) | {"status": joined([lake.status, of_units])}
            rows[case] |= {"target": lake.target, "present": lake.present}
            rows[case]["past_budget_usd"] = self.recent_usd
            rows[case]["chance_met"] = np.mean(is_met) if lake.target > 0 else np.nan
        table = stacked(
            [pd.DataFrame(rows.values())],
            [*_KEYS, "estimate", "se", "lower", "upper", "status", *_EXTRAS],
        )
        table = table.sort_values("lake", kind="stable")
        last = table[(table["year"] == table["year"].max()) & table["strategy"].isin([PLAN, MORE])]
        return (
            estimates_table(
                table[table["beyond_reach"] == self.beyond_reach],
                ["lake", "strategy", "year"],
                [*_EXTRAS, "budget_usd"],
            ),
            estimates_table(last.sort_values(_KEYS[:3]), _KEYS[:3], ["year", "chance_met"]),
        )
