"""Which plots are current, and the plan for them."""

import json
import re
from dataclasses import replace

import docx
import numpy as np
import pandas as pd
import pytest
import shapely
from support import row

from benchmarks import plans
from sealamprey.larvae.planning import aims, hindcasts, pooled
from sealamprey.larvae.planning.assumed import assumed_treatments, past_hectares
from sealamprey.larvae.planning.history import History
from sealamprey.larvae.planning.limits import (
    Terms,
    conflicts,
    plot_choice,
    plot_costs,
    unknown_plots,
)
from sealamprey.larvae.planning.plan import Planner
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.larvae.survey.plot_fates import on_current_plots, plot_fates
from sealamprey.larvae.survey.ranking import plot_ranking
from sealamprey.larvae.survey.shapes import as_vertices
from sealamprey.larvae.survey.transformers import Growth, grown_catches
from sealamprey.larvae.survey.treatments import treatments_used

YEARS = range(2019, 2025)
#: A plot of ten hectares, in degrees.
HIGH, WIDE = 0.00284, 0.00402


def river(renamed=lambda ground, year: {1: "601", 2: "602"}.get(ground) if year > 2022 else None):
    """Twelve plots in a row, which touch. The last two are in a region that is seldom surveyed.

    The first four are dense. The third has only small larvae, and the fourth only large ones.
    """
    rng, samples, lengths = np.random.default_rng(1), [], []
    for year in YEARS:
        for ground in range(1, 13 if year in (2019, 2022) else 11):
            plot = renamed(ground, year)
            for _ in range(12 * (plot != "")):
                north, east = ground + rng.random(), rng.random()
                catch = rng.poisson({1: 3, 2: 3, 3: 2, 4: 1}.get(ground, 0.1))
                samples.append(
                    (
                        year,
                        str(len(samples)),
                        plot or str(ground),
                        "3" if ground > 10 else "1",
                        45 + HIGH * north,
                        -85 + WIDE * east,
                        catch,
                    )
                )
                sizes = {3: [45], 4: [125]}.get(ground, [45, 45, 125])
                lengths += [(year, samples[-1][1], size) for size in rng.choice(sizes, catch)]
    columns = ["year", "sample", "plot", "region", "latitude", "longitude", "catch"]
    samples = pd.DataFrame(samples, columns=columns)
    return {
        "larval_samples": samples,
        "larval_lengths": pd.DataFrame(lengths, columns=["year", "sample", "length_mm"]),
        "plots": samples[["year", "plot", "region"]].drop_duplicates().assign(area_ha=10),
    }


@pytest.fixture
def checked(read):
    def check(tables):
        reading = read(**{name: table.to_csv(index=False) for name, table in tables.items()})
        lengths = reading["larval_lengths"]
        catches = adjusted_catches(reading["larval_samples"], lengths)
        return reading["plots"], grown_catches(catches, lengths, Growth())

    return check


def retired(fates):
    return fates.plots.query("fate != 'current'").set_index("plot")["fate"].to_dict()


@pytest.mark.parametrize("listing", ["by year", "without years", "only today's"])
def test_redrawn_plots_are_retired_and_their_samples_count_for_the_new_ones(checked, listing):
    tables = river()
    if listing != "by year":
        tables["plots"] = tables["plots"].drop(columns="year").drop_duplicates()
    if listing == "only today's":
        tables["plots"] = tables["plots"].query("plot not in ('1', '2')")
    plots, catches = checked(tables)
    fates = plot_fates(plots, catches)
    assert retired(fates) == {"1": "redrawn", "2": "redrawn"}
    assert row(fates.plots, plot="602")["replaces"] == "2"
    now = on_current_plots(catches, fates.moved)["plot"]
    assert (now[catches["plot"] == "1"] == "601").mean() > 0.85
    assert now[~catches["plot"].isin(["1", "2"])].equals(
        catches["plot"][~catches["plot"].isin(["1", "2"])]
    )
    recorded = pd.DataFrame({"year": 2022, "plot": ["2", "2"]})
    assert (
        row(treatments_used(catches, fates.plots, recorded, heirs=fates.heirs), plot="602")["times"]
        == 2
    )


def test_a_merged_plot_has_the_treatments_of_each_parent_by_its_share(checked):
    merged = river(lambda ground, year: "910" if year > 2022 and ground in (9, 10) else None)
    merged["plots"].loc[merged["plots"]["plot"] == "910", "area_ha"] = 20
    plots, catches = checked(merged)
    fates = plot_fates(plots, catches)
    assert set(row(fates.plots, plot="910")["replaces"].split(" and ")) == {"9", "10"}
    recorded = pd.DataFrame({"year": [2020, 2021, 2022, 2022], "plot": ["9", "10", "9", "10"]})
    used = treatments_used(catches, fates.plots, recorded, heirs=fates.heirs)
    assert used.query("plot == '910'")["times"].tolist() == pytest.approx([0.5, 0.5, 1], abs=0.06)


def test_without_positions_a_plot_that_may_have_been_renumbered_is_retired_at_once(checked):
    tables = river(lambda ground, year: "601" if (ground, year) == (1, 2024) else None)
    tables["larval_samples"] = tables["larval_samples"].drop(columns=["latitude", "longitude"])
    assert retired(plot_fates(*checked(tables))) == {"1": "dropped"}


def test_the_commissions_workbooks_list_the_plots_of_their_years(read):
    book = "Plot_09,AREA,Treat_2020,Treat_2021\n4,10,1,0\n5,12,0,1\n"
    assert read(plots=book)["plots"]["year"].tolist() == [2021, 2021]


def test_a_plot_is_dropped_after_two_lists_without_it_but_not_after_one(checked):
    gone = {5: 2023, 6: 2024}
    plots, catches = checked(
        river(lambda ground, year: "" if year >= gone.get(ground, 3000) else None)
    )
    fates = plot_fates(plots, catches)
    assert retired(fates) == {"5": "dropped"}
    assert fates.plots.query("years_missed == 1")["plot"].tolist() == ["6"]
    assert not retired(plot_fates(plots.drop(columns="year"), catches))  # The user lists them all.


def outlines_of(**boxes):
    """Each is given by the grounds at which it starts and ends."""
    shapes = [shapely.box(-85, 45 + HIGH * a, -85 + WIDE, 45 + HIGH * b) for a, b in boxes.values()]
    vertices = as_vertices(shapes)
    return vertices.assign(plot=np.array(list(boxes))[vertices["feature"]])


def test_outlines_show_a_new_plot_that_was_never_sampled_and_two_that_overlap(checked):
    plots, catches = checked(river(lambda ground, year: None))
    plots = pd.concat(
        [plots, pd.DataFrame({"plot": ["A", "B"], "area_ha": [20, 10], "region": "1"})]
    )
    fates = plot_fates(plots, catches, outlines_of(A=(1, 3), B=(2.9, 3.9)))
    assert retired(fates) == dict.fromkeys("123", "redrawn")
    now = on_current_plots(catches, fates.moved)["plot"]
    assert set(now[catches["plot"] == "1"]) == {"A"}
    costs = plot_costs(fates.plots.query("fate == 'current'"), Terms())
    treated = costs["plot"][
        plot_choice(costs, fates.overlaps, 1e9).best(costs["cost_usd"].to_numpy())
    ]
    assert set(costs["plot"]) - set(treated) == {"B"}
    (said,) = conflicts(fates.plots, fates.overlaps, Terms(1e9, must_treat=["a", "B"]))
    assert said == "treatment.must_treat names plots A and B, which share their ground."


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"never_treat": ["1"]}, "plot 1, which was redrawn after 2022. Its ground is now in 601."),
        ({"must_treat": ["99"]}, "plot 99, which the table of plots lacks."),
        ({"must_treat": ["3"], "never_treat": ["3"]}, "Plot 3 is in both"),
        (
            {"must_treat": ["3", "4"], "cost_per_plot_usd": 100, "budget_usd": 88_000},
            "(3, 4) cost $88,110.00, and treatment.budget_usd is $88,000.00.",
        ),
    ],
)
def test_limits_that_no_plan_can_meet_are_named(checked, terms, said):
    fates = plot_fates(*checked(river()))
    given = (fates.plots, fates.overlaps, Terms(**terms))
    (found,) = [*unknown_plots(*given), *conflicts(*given)]
    assert said in found


def test_years_without_a_record_go_to_the_top_of_the_ranking_before(checked):
    plots, catches = checked(river(lambda ground, year: None))
    ranking = plot_ranking(catches)
    assumed = assumed_treatments(ranking, plots, 24, recorded_years={2021, 2023})
    for year in (2020, 2024):
        first = ranking.query(f"year == {year - 1} and rank <= 2")["plot"]
        assert assumed[assumed["year"] == year]["plot"].tolist() == first.tolist()
    assert set(assumed["year"]) == {2020, 2024}
    assert (past_hectares(plots, None, 1000), past_hectares(plots, 9e4, 1000)) == (30, 90)


def forecasts_of(history, hectares=0):
    ranking = plot_ranking(history.catches)
    assumed = assumed_treatments(ranking, history.plots, hectares, ())
    return aims.aim_forecasts(history, assumed, hindcasts.rolling_forecasts(history), ranking)


def planner_of(history, objective="large_larvae", **terms):
    ahead = forecasts_of(history).query("year == @history.next_year").reset_index(drop=True)
    choice = plot_choice(plot_costs(history.plots, Terms(**terms)), None, 135_000)
    return Planner(ahead, choice, objective, 0.51, np.random.default_rng(1))


@pytest.fixture
def history(checked):
    return History(*checked(river(lambda ground, year: None)))


def test_the_aim_decides_the_rank_and_the_curve_holds_the_plan(history):
    for aim, left in (("large_larvae", "3"), ("transformers", "3")):
        plan = planner_of(history, aim).by_plot()
        assert set(plan["plot"][plan["treat"]]) == set("1234") - {left}
    planner = planner_of(history, "larvae")
    plan, total = planner.by_plot(), planner.total().iloc[0]
    assert plan["estimate"].is_monotonic_decreasing
    assert plan["expected_kill"].tolist() == pytest.approx((5.1 * plan["estimate"]).tolist())
    assert total["estimate"] == pytest.approx(plan["expected_kill"][plan["treat"]].sum())
    curve = planner.budget_curve().set_index("budget_usd")
    assert (curve.index[0], curve.index[-1], curve["estimate"].iloc[0]) == (0, 270_000, 0)
    assert (
        curve.loc[135_000, ["estimate", "upper"]].tolist() == total[["estimate", "upper"]].tolist()
    )
    third = plan.iloc[2]
    assert curve["marginal_cost_usd"][135_000] == pytest.approx(43_955 / third["expected_kill"])
    share = total["estimate"] / (10 * plan["estimate"].sum())
    assert curve["share_of_river"][135_000] == pytest.approx(share)


def test_no_forecast_sees_its_own_year_and_a_treated_plot_recovers_with_small_larvae(history):
    catches = history.catches.copy()
    catches.loc[catches["year"] == 2023, ["larvae", "adjusted_catch", "large"]] *= 7
    before, after = (forecasts_of(h, 20) for h in (history, replace(history, catches=catches)))
    changed = (before["large_larvae"] != after["large_larvae"]).groupby(before["year"]).any()
    assert changed[changed].index.tolist() == [2024, 2025]
    treated = pd.DataFrame({"year": [2025], "plot": "1", "times": 1, "inferred": False})
    plain, thinned = (
        row(forecasts_of(replace(history, treatments=t)).query("year == year.max()"), plot="1")
        for t in (None, treated)
    )
    assert thinned["large_larvae"] / plain["large_larvae"] == pytest.approx(0.49)
    assert thinned["larvae"] / plain["larvae"] == pytest.approx(0.62, abs=0.01)


def test_the_plan_says_what_it_rests_on(history, monkeypatch):
    def statuses(history):
        planner = planner_of(history)
        return planner.by_plot().set_index("plot")["status"], planner.total()["status"].item()

    plots, total = statuses(history)
    assert (set(plots), total) == ({"ok"}, "ok")
    guess = pd.DataFrame({"year": [2023], "plot": "1", "times": 1, "inferred": True})
    assert statuses(replace(history, treatments=guess))[1] == "inferred_treatments"
    assert statuses(replace(history, treatments=guess.assign(year=2019)))[1] == "ok"
    neglected = history.catches.query("plot != '5' and not (plot == '11' and year > 2019)")
    plots, _ = statuses(replace(history, catches=neglected))
    assert plots[["5", "11"]].tolist() == ["never_sampled", "old_survey"]
    monkeypatch.setattr(pooled, "MOST_ROUNDS", 1)
    assert statuses(history)[1] == "not_converged"


@pytest.mark.slow
def test_a_simulated_river_loses_no_plot_to_redrawing_and_keeps_no_old_one():
    found = plans.simulated_plan("not recorded, and plots redrawn", 1).iloc[0]
    assert (found["stale"], found["lost"]) == (0, 0)
    assert found["ours"] > found["theirs"]


def test_the_plan_for_redrawn_plots_from_the_files_to_the_crews(empty):
    for name, table in river().items():
        empty.write(f"{name}.csv", table.to_csv(index=False))
    inputs = {name: f"{name}.csv" for name in river()}
    empty.study("s", {"treatment": {"budget_usd": 180_000}}, **inputs)("run", "briefing")
    plan = empty.table("s", "treatment_plan").set_index("plot")
    assert set(plan.index) == {"601", "602", *map(str, range(3, 13))}
    assert plan["rank"]["4"] < plan["rank"]["3"]
    assert (plan["why"].str.startswith("Treat") == plan["treat"]).all()
    ranking = empty.table("s", "plot_ranking").query("year == 2024").set_index("plot")["rank"]
    assert plan["commission_rank"].dropna().to_dict() == ranking.to_dict()

    treated = list(plan.index[plan["treat"]])
    features = json.loads((empty / "results/s/maps/treatment_plan.geojson").read_text())["features"]
    assert {f["properties"]["plot"]: f["properties"]["treat"] for f in features} == plan[
        "treat"
    ].to_dict()
    gpx = (empty / "results/s/maps/treatment_plan.gpx").read_text()
    assert re.findall(r"<trk>\s*<name>(.*)</name>", gpx) == treated
    briefing = docx.Document(empty / "results/briefing.docx")
    assert [cell.text for cell in briefing.tables[0].column_cells(0)[1:]] == treated
    text = " ".join(paragraph.text for paragraph in briefing.paragraphs)
    assert (
        "the ground was redrawn: plots 1 and 2. Their samples now count towards plots 601" in text
    )
    assert "A quarter more, $225,000, would kill" in text

    before = empty.hashes()
    empty.edit("config.yaml", "budget_usd: 180000", "{budget_usd: 40000, must_treat: [11]}")
    assert (
        "treatment.must_treat (11) cost $43,955.00" in empty("run", "treatment_plan", expect=2).said
    )
    path = "results/s/tables/treatment_plan.csv"
    assert empty.hashes()[path] == before[path]
    empty.edit("config.yaml", "40000", "90000, never_treat: [601]")
    assert empty("run", "treatment_plan").steps == {"s: plot_costs", "s: treatment_plan"}
    other = empty.table("s", "treatment_plan").set_index("plot")
    assert other["estimate"].to_dict() == plan["estimate"].to_dict()  # History is not rewritten.
    assert other["treat"][["11", "601"]].tolist() == [True, False]
