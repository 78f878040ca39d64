"""Traps against tags: Young's chapter 3."""

from dataclasses import replace

import numpy as np
import pytest
from support import row

from sealamprey.adults.design import allocation
from sealamprey.adults.traps.runs import stream_runs


@pytest.fixture(scope="module")
def cohort(lake):
    runs = stream_runs(lake["trap_catches"], lake["recaptures"])
    tables = (lake[name] for name in allocation.TABLES[1:])
    return allocation.cohorts(runs, *tables)[-1]


def test_the_designs_of_young_table_3_1(cohort):
    of_1993 = allocation.Cohort({}, cohort.year, 907, np.ones(12), np.ones(12), 2.1, 0.49)
    designs = of_1993.designs(allocation.Budget())
    assert (len(designs), designs[6], designs[16], designs[22]) == (17, 1357, 607, 157)


def test_equations_8_and_9_where_every_stream_is_fixed_but_one(cohort):
    traps = len(cohort.examined)
    budget = allocation.Budget(75, traps, traps, fixed_streams=traps - 1)
    ((spawners, tags, _, integrated, _),) = allocation._simulate(
        cohort, budget, 1, np.random.default_rng(0)
    )
    total = cohort.year.estimates()["spawners"]
    c, r = cohort.examined.sum(), cohort.recovered.sum()
    assert (spawners, tags) == pytest.approx(
        (total["estimate"], (cohort.released + 1) * (c + 1) / (r + 1))
    )
    weights = [total["se"] ** -2, (c + 1) * (r + 2) / (tags**2 * (c - r))]
    scaled = np.multiply([cohort.spawner_constant, cohort.tag_constant], [spawners, tags])
    assert integrated == pytest.approx(np.average(scaled, weights=weights))


@pytest.mark.parametrize(("tags_a_trap", "best"), [(0.01, range(19, 23)), (20_000, [6, 7, 8])])
def test_the_best_design_follows_the_price_of_a_trap(cohort, tags_a_trap, best):
    budget = allocation.Budget(tags_a_trap)
    runs = allocation.simulation([cohort], budget).run(1000, np.random.default_rng(1))
    designs = allocation.precision([cohort], budget, runs)
    chosen = row(allocation.best_designs(designs), method="recommended")
    assert chosen["traps"] in best
    assert chosen["estimate"] < chosen["current_cv"]
    assert chosen["current_tags"] == cohort.released


def test_streams_alike_in_size_and_doubtful_runs_reach_the_status(cohort):
    """A design that draws only the alike streams extrapolates their chance slope."""
    budget = allocation.Budget(75, 6, 6)

    def statuses(**year):
        tagged = [replace(cohort, year=replace(cohort.year, **year))]
        runs = allocation.simulation(tagged, budget).run(1000, np.random.default_rng(1))
        return set(allocation.precision(tagged, budget, runs).query("traps == 6")["status"])

    assert statuses(doubt="ok") == {"ok"}
    assert statuses(doubt="doubtful_week") == {"doubtful_week"}
    log_area = cohort.year.log_area
    alike = log_area.mean() + 0.05 * (log_area - log_area.mean())
    assert statuses(doubt="ok", log_area=alike) == {"wild_trials"}
