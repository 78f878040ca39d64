from dataclasses import replace
from itertools import product

import docx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import public, row

from benchmarks import basins
from sealamprey.stats.choice import Knapsack, Limit
from sealamprey.synthetic.basin import SimulatedBasin, simulate_basin
from sealamprey.tributaries.outlook import MORE, PLAN, Outlook, present_lakes
from sealamprey.tributaries.plan import TributaryPlanner
from sealamprey.tributaries.surveys import survey_values
from sealamprey.tributaries.terms import TributaryTerms, budgets


@pytest.fixture(scope="module")
def tables():
    return simulate_basin(SimulatedBasin(units=60), np.random.default_rng(1)).tables


@pytest.fixture(scope="module")
def units(tables):
    return basins.forecast(tables)


def planner_of(units, *terms, **more):
    choice = TributaryTerms(*terms, **more).choice(units)
    return TributaryPlanner(units, choice, np.random.default_rng(1))


@settings(max_examples=40)
@given(st.integers(0, 10_000))
def test_the_choice_within_two_limits_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    gains, *uses = rng.lognormal(0, 1, (3, 10)).round(2) + 0.01
    must, never = np.arange(10) < rng.integers(2), np.arange(10) >= rng.integers(8, 11)
    limits = [Limit(own, own @ must + rng.random() * own.sum()) for own in uses]
    choice, every = Knapsack(limits, must, never), np.array(list(product([0, 1], repeat=10)), bool)
    allowed = [own for own in every if own[must].all() and not own[never].any()]
    best = max(gains @ own for own in allowed if all(limit.allows(own) for limit in limits))
    assert gains @ choice.best(gains) == pytest.approx(best, rel=1e-5)
    quick = choice.by_value(gains[None], choice.prices(gains))[0]
    assert all(limit.uses @ quick <= limit.available + 1e-6 for limit in limits)
    still_fit = np.all([own.uses <= own.available - own.uses @ quick for own in limits], axis=0)
    assert not (still_fit & ~quick & ~never).any()


def test_the_plan_keeps_its_limits_and_its_lists_and_says_why(units):
    free = planner_of(units, 300_000).by_unit()
    first, last = (f"{own.stream}/{own.reach}".upper() for own in free.iloc[[0, -1]].itertuples())
    plan = planner_of(units, 300_000, 250, [last], [first]).by_unit()
    treated = plan[plan["treat"]]
    assert treated["cost_usd"].sum() <= 300_000
    assert 235 < treated["crew_days"].sum() <= 250 < free["crew_days"][free["treat"]].sum()
    assert list(plan.iloc[[0, -1]]["chance_chosen"]) == [0, 1]
    assert plan["why"].iloc[0].startswith("Leave: it is on the list")
    assert list(plan["why"].str.startswith("Treat")) == list(plan["treat"])
    assert plan["cost_per_larva_usd"].dropna().is_monotonic_increasing
    assert (plan["parasites_prevented"] <= plan["large_kill"]).all()


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"must_treat": ["Creak 001"]}, "which treatment_units lacks. Did you mean Creek 0"),
        ({"must_treat": ["Creek 001"], "never_treat": ["creek001"]}, "is in both"),
        ({"must_treat": ["Creek 001"], "crew_days": 0.5}, "tributaries.crew_days is 0.5"),
    ],
)
def test_terms_that_no_plan_can_meet_are_named(units, terms, cause):
    own = TributaryTerms(1e9, **terms)
    assert cause in " ".join([*own.unknown_units(units), *own.conflicts(units)])


def test_the_value_of_a_survey_is_that_of_simulated_surveys(units):
    planner, rng = planner_of(units, 300_000), np.random.default_rng(1)
    values = survey_values(planner)
    position = values.index[0]
    unit, size = units.loc[position], 1 / np.expm1(units["sampling_variance"][position])
    sd = np.sqrt(unit.own_variance + unit.shared_variance)
    errors = rng.normal(0, sd, 400_000).clip(max=1.96 * sd)
    larvae = np.exp(unit.log_mean + errors) * (rng.random(len(errors)) < unit.occupied)
    catch = rng.poisson(larvae * unit.caught_share * rng.gamma(size, 1 / size, len(larvae)))
    known = pd.Series(larvae).groupby(catch).transform("mean") / larvae.mean()
    surplus = known * planner.kills[position] - planner.prices[position]
    gain = surplus.clip(lower=0).mean() - max(surplus.mean(), 0)
    assert values["estimate"].iloc[0] == pytest.approx(gain, rel=0.05)
    assert values["last_surveyed"].fillna(0).iloc[0] < 2025


@pytest.fixture(scope="module")
def outlook(tables, units):
    index = pd.DataFrame({"lake": units["lake"][0], "year": range(2016, 2026), "estimate": 9000.0})
    index = index.assign(method="recommended", target=9000.0, lake_wide=30_000.0)
    history = basins.as_checked("stream_treatments", tables["stream_treatments"])
    spent = budgets(units, history, None, None)[0]
    choice = TributaryTerms(spent).choice(units)
    return Outlook(units, present_lakes(index, units), choice, spent, 0.3)


def simulated(outlook, runs=100):
    return outlook.tables(outlook.sampler().run(runs, np.random.default_rng(1)))


def test_recent_practice_holds_the_lake_and_more_money_lowers_it(outlook):
    table, sensitivity = simulated(outlook)
    late = table[table["year"] > 2035].groupby("strategy")[["estimate", "chance_met"]].mean()
    as_lately = table[table["strategy"] == "surveys alone"]["estimate"]
    assert list(as_lately) == pytest.approx([9000] * 20, rel=0.2)
    by_budget = late.loc[["plan, half the budget", PLAN, MORE, "plan, twice the budget"]]
    assert by_budget["estimate"].is_monotonic_decreasing
    assert by_budget["chance_met"].is_monotonic_increasing
    assert late["estimate"][PLAN] < late["estimate"]["rotation"]
    assert (table["cost_usd"] <= table["budget_usd"]).all()
    # Those that spawn in the first two years are beyond any treatment.
    assert table[table["year"] < 2028].groupby("year")["estimate"].nunique().max() == 1
    assert sensitivity[sensitivity["strategy"] == MORE]["estimate"].is_monotonic_increasing
    assert set(table["use"]) == {"with_care"}


def test_giving_up_streams_that_were_treated_raises_the_index(outlook):
    barred = replace(outlook.choice, never=outlook.units["last_treated"].notna().to_numpy())
    table, _ = simulated(replace(outlook, choice=barred), 20)
    assert row(table, strategy=PLAN, year=2035)["estimate"] > 2 * 9000


def test_money_does_nothing_where_every_adult_is_beyond_reach(outlook):
    table, _ = simulated(replace(outlook, beyond_reach=1), 200)
    assert table.groupby("year")["estimate"].nunique().max() == 1
    assert table[table["year"] > 2028]["chance_met"].mean() == pytest.approx(0.5, abs=0.12)


def test_a_basin_from_its_files_to_the_briefing_with_a_scenario_and_in_any_shards(tables, empty):
    for name, table in tables.items():
        table.to_csv(empty / f"{name}.csv", index=False)
    own = {"tributaries": {"budget_usd": 300_000}, "simulation": {"runs": 120}}
    own["adult_index"] = {"lakes": {"Simulated basin": {"target": 9000}}}
    study = {"inputs": {name: f"{name}.csv" for name in tables}, "settings": own}
    study["scenarios"] = {"less": {"settings": {"tributaries": {"budget_usd": 100_000}}}}
    empty.configure(studies={"basin": study})("run", "briefing")
    plan = empty.table("basin", "tributary_plan").query("treat")
    kill = row(empty.table("basin", "headlines"), quantity="tributary_kill", year=2026)
    assert kill["estimate"] == pytest.approx(plan["large_kill"].sum())
    crews = pd.read_csv(empty / "results/basin/maps/tributaries_to_treat.csv")
    assert list(crews["rank"]) == list(plan["rank"])
    less = row(empty.table("basin", "scenarios"), scenario="less", quantity="tributary_kill")
    assert "Creek" in less["leaves"]
    text = " ".join(own.text for own in docx.Document(empty / "results/briefing.docx").paragraphs)
    for said in ("Which tributaries to", "circle's area", "that is assumed", "half of the larvae"):
        assert said in text
    before = empty.hashes()["results/basin/tables/control_outlook.csv"]
    (empty / "results/basin/tables/control_outlook.csv").unlink()
    steps = empty.configure(settings={"bootstrap": {"shards": 3}})("run", "control_outlook").steps
    assert "basin: outlook_runs 3-of-3" in steps
    assert empty.hashes()["results/basin/tables/control_outlook.csv"] == before


def test_a_history_alone_gives_the_streams_due_and_says_what_else_to_supply(empty):
    empty.study("lakes", stream_treatments=public("tributaries", "stream_treatments.csv"))
    said = empty("run", "streams_due").said
    assert "supply each unit's habitat and cost (treatment_units)" in said
    assert len(empty.table("lakes", "streams_due").query("year == 2009")) == 425
