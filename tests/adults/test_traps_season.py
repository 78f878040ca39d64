"""The model of a season: its mathematics, its fills and doubts, and real and simulated truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from exact_seasons import RUN, in_weeks, season_of
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from support import public, row

from benchmarks import real_seasons, seasons
from benchmarks.measure import accuracy
from sealamprey.adults.traps.mark_recapture import Season
from sealamprey.adults.traps.season.likelihood import Observed
from sealamprey.adults.traps.season.model import estimate_seasons
from sealamprey.adults.traps.season.records import TrapSeason, trap_seasons
from sealamprey.adults.traps.weekly import weekly_results
from sealamprey.synthetic.trapping import Trapping, as_tables, trapped


def results_of(*trap_seasons, **columns):
    catches, recaptures = as_tables(trap_seasons)
    return weekly_results(catches.assign(**columns), recaptures)


def recommended(results, **keys):
    return row(results.runs, method="recommended", **keys)


def holds(estimate, truth):
    return estimate["lower"] < truth < estimate["upper"]


def test_the_score_is_the_slope_of_the_log_likelihood():
    rng = np.random.default_rng(3)
    season = trapped(3000, -1, Trapping(return_delay=(0.9, 0.07, 0.03), closures=1), rng)
    effort = season.effort * in_weeks([3], 0.4) * in_weeks([7], 1.5)
    observed = Observed.of([replace(season, effort=effort)])
    size = observed.layout.size
    assert observed.timing_gain.any()
    latent, certain = rng.normal(0, 0.5, size), np.zeros((1, size, size))
    slope = optimize.approx_fprime(
        latent, lambda x: observed.at(x[None], certain).log_likelihood[0]
    )
    assert observed.at(latent[None], certain).score[0] == pytest.approx(slope, abs=1e-3)


def test_recaptures_have_their_binomial_probability():
    observed, chance = Observed.of([season_of()]), np.linspace(0.05, 0.15, len(RUN))
    expected = stats.binom.logpmf(40, 400, chance)
    assert observed.log_chance_of_totals(chance[None])[0] == pytest.approx(expected)


def test_a_clean_season_is_ok_and_its_weeks_add_up():
    results = results_of(season_of())
    run = recommended(results)
    assert (run["estimate"], run["status"], run["note"]) == (pytest.approx(20_000, 0.02), "ok", "")
    assert results.weeks["estimate"].sum() == pytest.approx(run["estimate"])
    assert results.weeks["estimate"].tolist() == pytest.approx(RUN, rel=0.05, abs=45)
    assert results.weeks["efficiency"].tolist() == pytest.approx([0.1] * 10, rel=0.06)
    assert results.timing["estimate"].tolist()[::2] == [3, 8]


@pytest.mark.parametrize("deleted", [False, True], ids=["blank", "absent"])
def test_weeks_that_were_not_fished_are_filled(deleted):
    catches, recaptures = as_tables([season_of(effort=in_weeks([5, 6], 0))])
    results = weekly_results(catches.dropna() if deleted else catches, recaptures)
    run, whole = recommended(results), recommended(results_of(season_of()))
    assert (run["estimate"], run["status"]) == (pytest.approx(20_000, 0.05), "weeks_filled")
    assert run["se"] > 1.2 * whole["se"]
    assert "not fished in weeks 5, 6" in run["note"]
    assert results.weeks.query("status == 'weeks_filled'")["week"].tolist() == [5, 6]
    # The marks that went out while the trap was shut do not count against it.
    petersen = row(results.runs, method="petersen")
    assert petersen["estimate"] == pytest.approx(3201 * 1571 / 321 - 1)
    assert petersen["status"] == "weeks_missing"


def test_hours_count_against_the_streams_usual_week():
    part = in_weeks([4, 5], 0.5)
    run = recommended(results_of(season_of(effort=part), hours_fished=336 * part))
    assert (run["estimate"], run["status"]) == (pytest.approx(20_000, 0.06), "weeks_filled")
    nearly = recommended(results_of(season_of(), hours_fished=np.linspace(165, 171, 10)))
    assert nearly["status"] == "ok"


def test_a_season_with_one_trap_of_the_usual_two_is_measured_by_its_own_marks():
    years = [replace(season_of(effort=e), year=year) for year, e in enumerate([1, 1, 0.5])]
    run = recommended(results_of(*years, hours_fished=np.repeat([336, 336, 168], 10)), year=2)
    assert run["estimate"] == pytest.approx(20_000, rel=0.03)


def test_the_day_that_ends_a_year_is_not_filled_up_to_a_week():
    weeks, short = np.array([49, 50, 51, 52, 53, 1, 2, 3, 4, 5]), in_weeks([5], 1 / 7)
    season = replace(season_of(run=RUN * short), weeks=weeks)
    results = results_of(season, week_of_season=range(1, 11), hours_fished=168 * short)
    run = recommended(results)
    assert (run["estimate"], run["status"]) == (pytest.approx(RUN @ short, 0.03), "ok")
    assert results.weeks["week"].tolist() == weeks.tolist()
    assert results.timing["estimate"].tolist() == [51, 1, 3]


def test_a_gear_that_stops_is_filled_but_one_that_takes_over_is_not():
    def effort(*weeks_of_gears):
        rows = [
            (week, gear, 50 * (3 if gear == "1" else 1))
            for gear, weeks in zip("01", weeks_of_gears, strict=True)
            for week in weeks
        ]
        catches = pd.DataFrame(rows, columns=["week", "gear", "caught"])
        (season,) = trap_seasons(catches.assign(lake="", stream="A", year=1, marked=0), None)
        return season.effort.tolist()

    assert effort([1, 2, 3], [1, 3]) == pytest.approx([1, 0.25, 1], abs=0.01)
    assert effort([1, 2], [3, 4]) == [1, 1, 1, 1]


@pytest.mark.parametrize("survival", [0, 0.05, 8], ids=["dead", "dying", "misrecorded"])
def test_one_release_far_out_of_line_is_discounted_and_named(survival):
    results = results_of(season_of(survival=in_weeks([5], survival)))
    run = recommended(results)
    assert (run["estimate"], run["status"]) == (pytest.approx(20_000, 0.04), "doubtful_week")
    assert run["doubtful_weeks"] == "5"
    assert "release of week 5" in run["note"]
    assert row(results.runs, method="petersen")["status"] == "doubtful_week"


def test_a_closure_written_as_zeros_and_a_wild_count_are_doubted():
    zeros = recommended(
        results_of(season_of(efficiency=in_weeks([5, 6], 0, 0.1), marked=in_weeks([5, 6], 0, 400)))
    )
    assert (zeros["status"], zeros["doubtful_weeks"]) == ("doubtful_week", "5 and 6")
    wild = recommended(results_of(season_of(run=RUN * in_weeks([4], 30))))
    assert (wild["status"], wild["doubtful_weeks"]) == ("doubtful_week", "4")
    assert "check its counts" in wild["note"]


def test_two_dead_batches_do_not_hide_each_other():
    run = recommended(results_of(season_of(survival=in_weeks([4, 7], 0.05))))
    assert (run["estimate"], run["doubtful_weeks"]) == (pytest.approx(20_000, 0.04), "4 and 7")


@pytest.mark.parametrize("weeks", [[5], [5, 6], [6, 7, 8, 9, 10], [1, 2, 3]], ids=str)
def test_a_real_fall_in_efficiency_is_followed(weeks):
    results = results_of(season_of(efficiency=in_weeks(weeks, 0.05, 0.25)))
    run = recommended(results)
    assert (run["estimate"], run["status"]) == (pytest.approx(20_000, 0.06), "ok")
    assert row(results.weeks, week=weeks[0])["efficiency"] == pytest.approx(0.05, rel=0.3)


@pytest.mark.parametrize(
    ("fished", "cut_short"),
    [(slice(3, 10), "start"), (slice(0, 6), "end"), (slice(3, 7), "start and end")],
)
def test_a_season_that_meets_the_run_in_full_flow_says_so(fished, cut_short):
    run = recommended(results_of(season_of(effort=in_weeks(np.arange(1, 11)[fished], 1, 0))))
    assert (run["status"], run["cut_short"]) == ("run_cut_short", cut_short)
    assert run["estimate"] == pytest.approx(RUN[fished].sum(), rel=0.03)


def test_the_middle_of_a_long_closure_gets_no_invented_run():
    run, effort = np.concatenate([RUN, np.zeros(30), [100]]), np.repeat([1, 0, 1], [10, 30, 1])
    results = results_of(season_of(run=run, effort=effort))
    assert recommended(results)["estimate"] == pytest.approx(run.sum(), rel=0.08)
    assert recommended(results)["upper"] < 1.5 * run.sum()
    assert "No fish are counted in weeks 15 to 36" in recommended(results)["note"]
    assert (results.weeks["status"] == "weeks_missing").sum() == 22


def test_a_season_without_a_week_of_trapping_keeps_its_rows():
    assert set(results_of(season_of(effort=0)).runs["status"]) == {"not_fished"}


def test_too_few_recaptures_borrow_from_other_years_of_the_same_gear():
    good = [replace(season_of(), year=year) for year in range(5)]
    thin = replace(season_of(marked=in_weeks([5], 10, 0)), year=5)
    run = recommended(results_of(*good, thin), year=5)
    assert (run["estimate"], run["status"]) == (pytest.approx(20_000, 0.2), "borrowed_efficiency")
    assert run["borrowed_share"] > 0.5
    other_gear = recommended(results_of(*good, replace(thin, gear="weir")), year=5)
    assert (other_gear["status"], pd.isna(other_gear["estimate"])) == ("few_recaptures", True)


def test_a_year_whose_own_marks_contradict_the_others_is_not_pulled_to_them():
    good = [replace(season_of(efficiency=0.5), year=year) for year in range(8)]
    broken = replace(season_of(efficiency=0.02, marked=50), year=8)
    assert holds(recommended(results_of(*good, broken), year=8), 20_000)


@pytest.mark.slow
def test_other_years_sharpen_a_season_with_few_marks():
    alone, together = (
        accuracy(seasons.few_marks(150, together=together), ["kind"]).iloc[0]
        for together in (False, True)
    )
    assert together["log_rmse"] < 0.85 * alone["log_rmse"]
    assert together["covers_percent"] >= 90


def test_discharge_explains_the_efficiency_of_weeks_without_marks():
    blind, gauged = (
        accuracy(seasons.freshets(20, gauged=gauged), ["kind"]).iloc[0] for gauged in (False, True)
    )
    assert gauged["log_rmse"] < 0.6 * blind["log_rmse"]


def test_conditions_that_explain_nothing_change_little():
    noise = np.random.default_rng(1).normal(12, 3, 10)
    run = recommended(results_of(season_of(), temperature_c=noise, discharge_m3s=7.0))
    assert run["estimate"] == pytest.approx(recommended(results_of(season_of()))["estimate"], 0.01)


@pytest.mark.parametrize("kind", seasons.KINDS)
@pytest.mark.slow
def test_simulated_runs_are_recovered(kind):
    runs = seasons.simulate(kind, 500)
    scores = accuracy(runs, ["method"])
    assert abs(scores.loc["recommended", "bias_percent"]) < 5
    # The aim is 90 to 98%, and 500 seasons measure that to about a point.
    assert 90 <= scores.loc["recommended", "covers_percent"] <= 99
    assert scores.loc["recommended", "log_rmse"] < 1.05 * scores.loc["darroch", "log_rmse"]
    if kind in seasons.CLEAN:
        assert (runs["status"] == "doubtful_week").sum() < 0.04 * len(runs)


def test_the_interval_covers_where_every_mark_often_comes_back():
    rng = np.random.default_rng(1)
    drawn = (trapped(100, 1.4, Trapping(marked_share=0.08), rng) for _ in range(400))
    enough = [season for season in drawn if season.counts.recaptured.sum() >= 3]
    runs = [found.totals.run for found in estimate_seasons(enough, borrow=False)]
    assert np.mean([run.lower <= 100 <= run.upper for run in runs]) > 0.9


def test_a_season_does_not_depend_on_what_is_fitted_beside_it():
    rng = np.random.default_rng(1)
    drawn = [trapped(5000, -1, Trapping(dead_batches=0.5, floods=0.5), rng) for _ in range(20)]
    (alone,), together = (estimate_seasons(part, borrow=False) for part in (drawn[7:8], drawn))
    assert vars(alone.totals.run) == pytest.approx(vars(together[7].totals.run), rel=1e-12)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 1, 30, 5000, 10**6]),
            st.sampled_from([0, 0, 2, 400]),
            st.sampled_from([0, 0.1, 1]),
            st.sampled_from([1, 1, 0, 0.2, 3]),
        ),
        min_size=1,
        max_size=12,
    )
)
@pytest.mark.slow
def test_any_counts_give_a_finite_run_that_holds_the_fish_handled(weeks):
    unmarked, marked, came_back, effort = np.array([(5, 5, 1, 1), *weeks], float).T
    recaptured = np.floor(marked * came_back) * (effort > 0)
    counts = Season(unmarked * (effort > 0) + recaptured, marked, np.diag(recaptured))
    (found,) = estimate_seasons([TrapSeason.of(counts, effort)])
    run = found.totals.run
    assert found.season.unmarked.sum() <= run.lower <= run.estimate <= run.upper < np.inf


def public_tables(read, name):
    tables = ("trap_catches", "recaptures")
    reading = read(**{table: public(name, f"{table}.csv") for table in tables})
    return {table: reading[table] for table in tables}


def test_junction_city_agrees_with_btspas_unaided(read):
    run = recommended(weekly_results(*public_tables(read, "junction_city").values()))
    assert 5.09e6 < run["estimate"] < 6.95e6
    assert run["status"] == "doubtful_week"
    assert "release of week 41" in run["note"]


@pytest.mark.slow
def test_real_seasons_with_two_weeks_blanked(read):
    runs = real_seasons.against_whole_seasons(public_tables(read, "unfished_weeks"), every=2)
    scores = accuracy(runs.assign(method="recommended"), ["method"]).iloc[0]
    assert abs(scores["bias_percent"]) < 5
    assert scores["log_rmse"] < 0.16
    assert scores["covers_percent"] >= 90
