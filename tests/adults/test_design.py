"""Next year's survey: Young's chapters 4 and 5."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sealamprey.adults.design import survey_design
from sealamprey.adults.design.trap_advice import Traps, advice

RNG = np.random.default_rng


@pytest.mark.slow
def test_the_advice_is_what_the_true_runs_give(simulated, fit):
    table = advice([fit], RNG(1)).set_index(["quantity", "more_traps"])
    runs = simulated.truth["truth_streams"].query("year > 1999").groupby("stream")["run"].sum()
    trapped = [*fit.lake.seasons["stream"].unique(), *table["stream_added"]["cv"][1:]]
    share = table.loc["share_trapped", 10]
    assert share["lower"] < runs[trapped].sum() / runs.sum() < share["upper"]
    assert table["estimate"]["cv", 10] < 0.8 * table["estimate"]["cv", 0]
    tags = fit.lake.indices.query("source == 'transformer'")
    by_hand = 25 * (tags["marked"] / tags["recaptured"]).median()
    assert table["estimate"]["tags_needed", 0] == pytest.approx(by_hand, rel=0.35)


@pytest.mark.slow
def test_a_trap_that_lost_the_last_season_is_still_one_of_todays(fit):
    seasons = fit.lake.seasons
    lost = seasons[seasons["year"] == 2003].nlargest(1, "catch")["stream"].item()
    kept = seasons[(seasons["stream"] != lost) | (seasons["year"] < 2004)].reset_index(drop=True)
    traps = Traps.of(replace(fit, lake=replace(fit.lake, seasons=kept)))
    assert traps.today == kept.loc[kept["year"] > 2001, "stream"].nunique()
    assert lost in set(fit.lake.streams[traps.streams[: traps.today]])


def test_the_designs_are_those_of_table_4_2():
    designs = survey_design.DesignBudget().designs(70)
    assert (len(designs), designs[6], designs[16], designs[19]) == (14, 1290, 390, 120)


def test_the_power_of_a_design_is_that_of_the_t_test():
    estimates = RNG(1).normal(12, 0.15, (20_000, 10))
    cv, error, power = survey_design.scores(estimates, np.full(20_000, 12.1), 0.2).mean(axis=0)
    shift = -np.log(0.8) / (0.15 * np.sqrt(2 / 5))
    assert power == pytest.approx(stats.nct.sf(stats.t.ppf(0.95, 8), 8, shift), abs=0.01)
    assert (cv, error) == pytest.approx((0.15 * 0.9727, 0.15**2 + 0.1**2), rel=0.02)
