"""Movement up a river and past a dam, with imperfect detection: Holbrook (2015), chapter 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.posterior import CHECKS, Posterior, hpd_summary, mode_of, summary, tail_chance
from sealamprey.telemetry.passage.histories import Channels

#: Appendix 1C: beta priors for a detection that the main analysis takes as certain.
PRIORS = {"above_dam": [(69, 9), (1, 1)], "trap": [(90, 10), (1, 1)]}
HEADLINES = ["dam_passage", "trap_capture", "availability", "exploitation", "escapement_rate"]
NUMBERS = ["abundance", "escapement"]
#: Histories that no fish had are all checked where at most so many receivers can miss one.
_MOST_UNSURE = 6


@dataclass(frozen=True)
class Passage:
    """Encounter histories on the sites that fish reached, and those just above."""

    channels: Channels
    #: history, release_date and count.
    histories: pd.DataFrame
    #: False where the histories leave out the fish that were never detected.
    all_released: bool = True

    @property
    def status(self) -> str:
        if not self.channels.is_tree:
            return "braided_network"
        return "ok" if self.histories["count"].sum() and len(self.sites) > 1 else "no_fish"

    @cached_property
    def _highest(self) -> set[str]:
        had = self.histories.loc[self.histories["count"] > 0, "history"]
        return {(self.channels.read(history) or [""])[-1] for history in had}

    @cached_property
    def sites(self) -> list[str]:
        reached = {site for end in self._highest for site in self.channels.way_to(end)}
        below = self.channels.network.below
        return [s for s in self.channels.sites if s in reached or reached.intersection(below(s))]

    @cached_property
    def unsure(self) -> np.ndarray:
        """The sites whose detection can be estimated, since fish were seen beyond them."""
        passed = {site for end in self._highest for site in self.channels.way_to(end)[1:-1]}
        return np.isin(self.sites, list(passed))

    @cached_property
    def on_way(self) -> np.ndarray:
        """Whether each site (column) is on the way to each site (row)."""
        return np.array([np.isin(self.sites, self.channels.way_to(end)) for end in self.sites])

    @cached_property
    def parent(self) -> np.ndarray:
        """The position of the site below each; the release site has its own."""
        return np.array([self.sites.index(self.channels.way_to(s)[-2:][0]) for s in self.sites])

    def having(self, role: str) -> np.ndarray:
        return np.isin(self.sites, self.channels.network.having(role))

    def seen(self, histories: pd.Series) -> np.ndarray:
        read = [np.isin(self.sites, self.channels.read(history) or []) for history in histories]
        return np.array(read).reshape(len(histories), len(self.sites))

    @cached_property
    def dated(self) -> pd.DataFrame:
        """The fish with a release date, and its `day` from the first. Empty without a contrast."""
        dated = self.histories[
            (self.histories["release_date"] != "") & (self.histories["count"] > 0)
        ]
        if (
            self.status != "ok"
            or dated["release_date"].nunique() < 2
            or not self.having("trap").any()
        ):
            return dated.head(0).assign(day=0)
        dates = pd.to_datetime(dated["release_date"], format="ISO8601")
        day = dates.dt.day_of_year if dates.dt.year.nunique() > 1 else (dates - dates.min()).dt.days
        return dated.assign(day=day - day.min())


def chances(seen: np.ndarray, on_way: np.ndarray, values: dict[str, Any], xp: Any = np) -> Any:
    """Equations 2 to 4, summed over the sites at which a fish with each history may have ended.

    `values` has move, stop and detection, which broadcast against `seen`: history by site.
    """
    on_way, seen = 1.0 * on_way, 1.0 * seen
    possible = seen @ (1 - on_way).T == 0
    hit, miss = xp.log(values["detection"]), xp.log1p(1e-12 - values["detection"])
    ends = (xp.log(values["move"]) + miss) @ on_way.T + xp.log(values["stop"])
    found = ((hit - miss) * seen).sum(axis=-1)
    return (possible * xp.exp(ends + found[..., None])).sum(axis=-1)


def derived(river: Passage, draws: dict[str, np.ndarray], catch: int | None) -> dict[str, Any]:
    """Draws of every parameter by its name, or the status that says why there are none."""
    sites, parent = river.sites, river.parent
    reached = np.exp(np.log(draws["move"]) @ river.on_way.T)
    trap, dam = river.having("trap"), river.having("above_dam")

    def reaching(wanted: np.ndarray) -> np.ndarray:
        """A fish that reaches several of these sites counts at the first."""
        return reached[:, wanted & (river.on_way @ (1 * wanted) == 1)].sum(axis=1)

    def total(wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return reaching(wanted), reaching(np.isin(np.arange(len(sites)), parent[wanted]))

    values: dict[str, Any] = {"dam_passage": "no_dam", "escapement_rate": "no_dam"}
    values |= dict.fromkeys(["trap_capture", "availability", "exploitation"], "no_trap")
    if dam.any():
        values["escapement_rate"], at_dam = total(dam)
        values["dam_passage"] = values["escapement_rate"] / at_dam
    if trap.any():
        values["exploitation"], values["availability"] = total(trap)
        values["trap_capture"] = values["exploitation"] / values["availability"]
    # Equation 5.
    run: Any = "no_unmarked_catch" if trap.any() else "no_trap"
    if trap.any() and catch is not None:
        run = catch / values["exploitation"]
    known = not isinstance(run, str)
    values["abundance"] = run
    values["escapement"] = (
        "no_dam" if not dam.any() else run * values["escapement_rate"] if known else run
    )
    values = {name: values[name] for name in (*HEADLINES, *NUMBERS)}
    for i, site in enumerate(sites):
        if i:
            values[f"move_{sites[parent[i]]}_{site}"] = draws["move"][:, i]
            values[f"reached_{site}"] = reached[:, i]
        if i in parent[1:]:
            values[f"stop_{site}"] = draws["stop"][:, i]
        if river.unsure[i]:
            values[f"detection_{site}"] = draws["detection"][:, i]
        if i and known and not trap[i]:
            values[f"abundance_{site}"] = run * reached[:, i]
    return values


def parameters(river: Passage, fit: Posterior, catch: int | None) -> pd.DataFrame:
    """Medians, modes and HPD intervals. r_hat and ess are the worst among the model's own sites."""
    rows = [{"parameter": name, "status": river.status} for name in (*HEADLINES, *NUMBERS)]
    if fit.draws:
        status = fit.status if river.all_released else "detected_fish_only"
        checks = fit.checks.agg({"r_hat": "max", "ess": "min", "divergent_share": "max"}).to_dict()
        rows = [
            {"parameter": name, "status": draws}
            if isinstance(draws, str)
            else {"parameter": name, "status": status, "mode": mode_of(draws)}
            | hpd_summary(draws)
            | checks
            for name, draws in derived(river, fit.draws, catch).items()
        ]
    return estimates_table(rows, ["parameter"], ["mode", *CHECKS])


def named_draws(river: Passage, fit: Posterior, catch: int | None) -> pd.DataFrame:
    values = derived(river, fit.draws, catch) if fit.draws else {}
    draws = {name: each for name, each in values.items() if not isinstance(each, str)}
    return Posterior(draws, fit.checks).to_frames()[0]


def sensitivity(river: Passage, fits: dict[str, Posterior], catch: int | None) -> pd.DataFrame:
    tables = [parameters(river, fit, catch).assign(scenario=name) for name, fit in fits.items()]
    table = estimates_table(pd.concat(tables), ["scenario", "parameter"], ["mode", *CHECKS])
    return table[table["parameter"].isin([*HEADLINES, *NUMBERS])].reset_index(drop=True)


def history_checks(river: Passage, fit: Posterior, rng: np.random.Generator) -> pd.DataFrame:
    """Each history's count beside replicated counts.

    The paper compares it with the rounded expected count instead, which has no chance of its own
    and so gives more extreme values: that is `published_p_value`.
    """
    extras = ["observed", "p_value", "published_p_value"]
    if not fit.draws:
        return estimates_table([], ["history"], extras)
    observed = river.histories.groupby(river.histories["history"].str.upper())["count"].sum()
    observed = observed[observed > 0]
    observed = observed.reindex(sorted({*observed.index, *_possible(river)}), fill_value=0)
    values = {name: draws[:, None] for name, draws in fit.draws.items()}
    chance = chances(river.seen(observed.index), river.on_way, values).clip(0, 1)
    replicated, counts = rng.binomial(observed.sum(), chance), observed.to_numpy()
    table = pd.DataFrame(summary(replicated)).assign(
        history=observed.index,
        status=fit.status,
        observed=counts,
        p_value=tail_chance(replicated, counts),
        published_p_value=tail_chance((observed.sum() * chance).round(), counts),
    )
    return estimates_table(table, ["history"], extras)


def _possible(river: Passage) -> Iterator[str]:
    for way in river.on_way if river.unsure.sum() <= _MOST_UNSURE else []:
        sites = np.array(river.sites)
        may_miss = sites[way & river.unsure]
        for missed in (m for n in range(len(may_miss) + 1) for m in combinations(may_miss, n)):
            yield river.channels.written(set(sites[way]) - set(missed))


def capture_by_date(river: Passage, fit: Posterior) -> pd.DataFrame:
    """Trap capture for a fish released on each day, with the fish released and trapped that day."""
    keys, extras = ["day"], ["release_date", "released", "trapped"]
    if not fit.draws:
        return estimates_table([], keys, extras)
    dated, days = river.dated, np.arange(river.dated["day"].max() + 1)
    trapped = river.seen(dated["history"])[:, river.having("trap")].any(axis=1)
    counts = dated.assign(released=dated["count"], trapped=dated["count"] * trapped).groupby("day")
    logit = fit.draws["intercept"][:, None] + fit.draws["slope"][:, None] * days
    table = pd.DataFrame(hpd_summary(1 / (1 + np.exp(-logit)))).assign(day=days, status=fit.status)
    table = table.join(counts[["released", "trapped"]].sum().reindex(days, fill_value=0))
    table["release_date"] = counts["release_date"].first().reindex(days, fill_value="")
    return estimates_table(table, keys, extras)


def capture_trend(fit: Posterior) -> pd.DataFrame:
    """The logit of trap capture on the first day of release, and its change a day."""
    rows = [
        {"parameter": name, "status": fit.status, "chance_below_zero": np.mean(fit.draws[name] < 0)}
        | hpd_summary(fit.draws[name])
        | fit.checks.loc[name].to_dict()
        if fit.draws
        else {"parameter": name, "status": "no_dates"}
        for name in ("intercept", "slope")
    ]
    return estimates_table(rows, ["parameter"], ["chance_below_zero", *CHECKS])
