"""Growth, the units' larvae, and the tables that they come from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import CHECKOUT

from benchmarks import basins
from sealamprey.stats.grouped_counts import fit_groups
from sealamprey.synthetic.basin import simulate_basin
from sealamprey.tributaries import growth
from sealamprey.tributaries.abundance import unit_forecasts
from sealamprey.tributaries.plan import TributaryPlanner
from sealamprey.tributaries.terms import TributaryTerms
from sealamprey.validation import johnson

UNITS = "stream,reach,habitat_ha,cost_usd,lentic\nA,,2,9,\nB,upper,1,9,\nB,lower,1,9,\nC,,1,9,\n"
UNITS += "C,bay,1,9,yes\n"
PLOT, LARVA = "stream,reach,year,sample,habitat\n", "stream,year,sample,length_mm\n"


def test_table_7_of_johnson_and_others_is_reproduced():
    printed = pd.read_csv(CHECKOUT / "resources/published_values.csv").set_index("quantity")
    ours = pd.Series(dict(johnson.values()))
    assert len(ours) == 18
    assert (
        (ours - printed["published"][ours.index]).abs() <= printed["tolerance"][ours.index]
    ).all()


def test_growth_follows_the_published_curve():
    assert growth.grown(60, 0.003, 0.5) == pytest.approx(60 + 99 * (1 - np.exp(-0.282)))
    assert growth.grown(170, 0.003, 1) == 170


def test_the_grouped_fit_finds_its_variances_and_its_barren_groups():
    rng, groups = np.random.default_rng(1), 1500
    rows = pd.DataFrame({"group": np.arange(groups).repeat(4), "exposure": 4.0, "offset": 0.0})
    truth = 0.5 + rng.normal(0, 1, groups).repeat(4) + rng.normal(0, 0.5, len(rows))
    rows["count"] = rng.poisson(4 * np.exp(truth)) * (rows["group"] % 5 > 0)
    rows["row"] = rows.index
    kernels = [(lambda pairs, n=name: np.equal(*pairs(n)), 0.5) for name in ("group", "row")]
    fit = fit_groups(
        rows, np.ones((len(rows), 1)), np.array([9.0]), kernels, lambda p: 0 * np.add(*p("row"))
    )
    assert list(fit.variances) == pytest.approx([1, 0.25], rel=0.12)
    assert 1 - fit.occupied.mean() == pytest.approx(0.2, abs=0.01)
    errors = ((fit.mean - truth) / np.sqrt(fit.variance))[rows["group"] % 5 > 0]
    assert (errors.mean(), errors.std()) == pytest.approx((0, 1), abs=0.06)


def another_world(rng, count=200):
    """It shares no code with the simulator: ages have fixed lengths, and one year is surveyed."""
    units = pd.DataFrame({"stream": [f"S{n}" for n in range(count)]})
    units["habitat_ha"] = rng.lognormal(1, 1, count)
    units["cost_usd"] = 9000 * units["habitat_ha"] ** 0.8 * rng.lognormal(0, 0.3, count)
    since, ages = rng.integers(0, 7, count), np.arange(6)
    density = rng.lognormal(-0.5, 1, (count, 1)) * rng.lognormal(0, 1, (count, 6)) * 0.55**ages
    density *= np.where(ages < since[:, None], 1, 0.05)
    sizes = np.array([25, 55, 80, 102, 120, 133])[:, None] + np.linspace(-15, 15, 11)
    large = density @ (sizes > 100).mean(axis=1) * units["habitat_ha"] * 1e4
    plots, lengths = [], []
    for unit in rng.permutation(count)[: count // 2]:
        for sample in range(12):
            about = (f"S{unit}", 2025, sample)
            plots.append((*about, 1, 10, "2025-11-05"))
            catch = rng.poisson(0.5 * 10 * density[unit] * rng.gamma(2, 0.5))
            lengths += [(*about, rng.choice(sizes[age])) for age in ages.repeat(catch)]
    survey = ["stream", "year", "sample"]
    return large, {
        "treatment_units": units,
        "stream_treatments": units[["stream"]].assign(year=2025 - since),
        "backpack_plots": pd.DataFrame(plots, columns=[*survey, "habitat", "area_m2", "date"]),
        "backpack_lengths": pd.DataFrame(lengths, columns=[*survey, "length_mm"]),
    }


@pytest.mark.slow
def test_the_plan_and_its_intervals_hold_in_a_world_of_another_kind():
    rng, scores = np.random.default_rng(1), []
    for _ in range(4):
        truth, tables = another_world(rng)
        units = basins.forecast(tables)
        choice = TributaryTerms(0.2 * units["cost_usd"].sum()).choice(units)
        plan = TributaryPlanner(units, choice, rng).by_unit().sort_index()
        best = truth[choice.best(truth.to_numpy())].sum()
        covered = truth.between(plan["lower"], plan["upper"]).mean()
        kills = (truth[plan[name]].sum() / best for name in ("treat", "survey_treat"))
        scores.append([*kills, covered, plan["estimate"].sum() / truth.sum()])
    plan, by_surveys, covered, total = np.mean(scores, axis=0)
    assert plan > 0.8 > by_surveys, scores
    assert 0.9 < covered < 0.98
    assert total == pytest.approx(1, abs=0.25)


@pytest.mark.slow
@pytest.mark.parametrize("world", ["as assumed", "failed cohorts and barren streams"])
def test_the_plan_kills_most_of_what_perfect_knowledge_would(world):
    scores = pd.DataFrame([basins.scored(basins.WORLDS[world], seed) for seed in range(6)]).mean()
    assert scores["plan"] > max(0.8, scores["surveys alone"] + 0.1)
    assert 0.9 < scores["coverage"] < 0.98


def larvae_of(tables, **changed):
    units = basins.forecast(tables | changed)
    return TributaryPlanner(units, TributaryTerms(0).choice(units), None).larvae


def test_a_survey_in_the_year_of_a_treatment_is_before_or_after_it_by_its_catch_or_its_date():
    _, tables = another_world(np.random.default_rng(2), 80)
    untreated, history = larvae_of(tables), tables["stream_treatments"]
    caught = tables["backpack_lengths"].query("length_mm > 100")["stream"].value_counts().idxmax()
    unit, again = int(caught[1:]), pd.DataFrame({"stream": [caught], "year": 2025})
    for day, share in (("", 0.075), ("2025-11-20", 0.075), ("2025-05-01", 1)):
        found = larvae_of(
            tables, stream_treatments=pd.concat([history, again.assign(treated_on=day)])
        )
        assert 0.4 < found[unit] / untreated[unit] / share < 2.5, day


def test_an_earlier_survey_is_grown_further_and_the_gear_scales_every_unit():
    _, tables = another_world(np.random.default_rng(3), 60)
    in_autumn, plots = larvae_of(tables), tables["backpack_plots"]
    in_june = larvae_of(tables, backpack_plots=plots.assign(date="2025-06-01"))
    assert in_june.sum() > 1.5 * in_autumn.sum()
    slow = basins.forecast(tables | {"backpack_plots": plots.assign(date="2025-06-01")}, 0.5, 0.001)
    assert slow["surveyed_large"].sum() < 0.7 * in_june[slow["surveyed_large"].notna()].sum()
    halved, usual = (basins.forecast(tables, own)["log_mean"] for own in (0.25, 0.5))
    assert np.allclose(halved - usual, np.log(2))
    assert all("assumed_efficiency" in own for own in basins.forecast(tables, None)["status"])


def test_an_unknown_growth_widens_all_units_together_unless_the_season_is_over():
    _, tables = another_world(np.random.default_rng(3), 60)
    middle = np.mean(growth.STREAM.growth_rates)
    for day, widened in (("2025-05-01", 0.4**2), ("2025-11-20", 0)):
        dated = tables | {"backpack_plots": tables["backpack_plots"].assign(date=day)}
        unknown, known = (basins.forecast(dated, 0.5, rate) for rate in (None, middle))
        assert np.allclose(unknown["shared_variance"] - known["shared_variance"], widened)
        means = (own["log_mean"] + own["shared_variance"] / 2 for own in (unknown, known))
        assert np.allclose(*means)


def forecasts_of(found, *more):
    names = ("treatment_units", "backpack_plots", "backpack_lengths", *more)
    tables = [found[name] if name else None for name in names]
    return unit_forecasts(*tables).set_index(["stream", "reach"])


def test_a_row_without_a_reach_is_of_the_whole_stream_but_not_of_its_lentic_area(read):
    found = read(
        treatment_units=UNITS,
        stream_treatments="stream,reach,year\nb,,2020\nC,,2021\nA,east,2019\nB,upper,2022\n",
        backpack_plots=f"{PLOT}C,,2023,1,1\nB,upper,2023,1,1\n",
        backpack_lengths=f"{LARVA}B,2023,1,120\n",
    )
    units = forecasts_of(found, "stream_treatments")
    assert list(units["last_treated"].fillna(0)) == [2019, 2020, 2022, 2021, 0]
    assert list(units["caught"].fillna(-1)) == [-1, -1, 1, 0, -1]
    assert list(units["kill"]) == [0.925] * 4 + [0.75]


def test_transects_replace_the_habitat_of_a_unit_whose_length_is_known(read):
    found = read(
        treatment_units="stream,habitat_ha,cost_usd,length_m\nA,9,1,1000\nB,9,1,\n",
        backpack_plots=f"{PLOT}A,,2023,1,1\n",
        backpack_lengths=f"{LARVA}A,2023,1,120\n",
        habitat_transects="stream,year,transect,width_m,type_1_m,type_2_m\n"
        "A,2023,1,9,2,0\nA,2023,2,9,4,0\nA,2020,1,9,9,0\nB,2023,1,9,1,0\n",
    )
    assert list(forecasts_of(found, "", "habitat_transects")["habitat_ha"]) == [0.3, 9]
    assert found.only("warning", "no length")["row"] == 3


@pytest.mark.parametrize(
    ("tables", "level", "cause", "row"),
    [
        ({"backpack_plots": f"{PLOT}A,,2023,1,1\nB,,2023,1,1\n"}, "error", "several units", 3),
        ({"backpack_plots": f"{PLOT}D,,2023,1,1\n"}, "warning", "no such stream or reach", 2),
        (
            {"stream_treatments": "stream,reach,year\nB,middle,2020\n"},
            "warning",
            "no such stream",
            2,
        ),
        (
            {"backpack_plots": "stream,year,date,sample,habitat\nA,2023,2022-08-01,1,1\n"},
            *("error", "not in the row's year", 2),
        ),
        (
            {
                "backpack_plots": f"{PLOT}B,upper,2023,1,1\nB,lower,2023,1,1\n",
                "backpack_lengths": f"{LARVA}B,2023,1,120\n",
            },
            *("error", "plots of several reaches", 2),
        ),
        ({"backpack_lengths": f"{LARVA}A,2023,1,11.5\n"}, "error", "too short", 2),
    ],
)
def test_a_fault_has_its_row_and_its_cause(read, tables, level, cause, row):
    assert read(treatment_units=UNITS, **tables).only(level, cause)["row"] == row


def test_a_kill_is_a_share_or_a_percentage_with_its_sign(read):
    header = "stream,habitat_ha,cost_usd,kill\n"
    units = read(treatment_units=f"{header}A,1,1,95%\n")["treatment_units"]
    assert units["kill"][0] == pytest.approx(0.95)
    assert read(treatment_units=f"{header}A,1,1,95\n").only("error")["column"] == "kill"


def test_without_surveys_after_treatments_the_survivors_are_what_the_kill_leaves():
    world, rng, sums = replace(basins.USUAL, evaluated=0), np.random.default_rng(1), []
    for _ in range(4):
        simulation = simulate_basin(world, rng)
        treated = basins.forecast(simulation.tables)["last_treated"] == world.last_year
        truth = simulation.truth["truth_units"]["large"]
        sums.append([larvae_of(simulation.tables)[treated].sum(), truth[treated].sum()])
    found, truth = np.sum(sums, axis=0)
    assert 0.6 < found / truth < 1.5


def test_larvae_that_were_counted_but_not_measured_are_like_the_rest():
    _, tables = another_world(np.random.default_rng(4), 60)
    lengths, plots = tables["backpack_lengths"], tables["backpack_plots"]
    catch = lengths.groupby(["stream", "sample"]).size().rename("catch")
    counted = plots.join(catch, on=["stream", "sample"]).fillna({"catch": 0})
    of_half = larvae_of(tables, backpack_plots=counted, backpack_lengths=lengths[::2])
    assert of_half.sum() == pytest.approx(larvae_of(tables).sum(), rel=0.15)


def test_a_year_whose_lengths_were_left_out_is_refused_unless_it_caught_none(read):
    plots = [f"{stream},,{year},1,1" for year in (2022, 2023) for stream in "ACDE"]
    tables = {"treatment_units": UNITS, "backpack_lengths": LARVA + "A,2022,1,90\n" * 40}
    found = read(backpack_plots=PLOT + "\n".join(plots), **tables)
    assert found.only("error", "no larva of this year")["row"] == 6
    counted = PLOT.replace("\n", ",catch\n") + "".join(f"{plot},0\n" for plot in plots)
    assert len(read(backpack_plots=counted, **tables)["backpack_plots"]) == 8


@pytest.mark.parametrize("cost", [',"$60,000.50"', ";60 000,50 $", ",US$ 60000.5"])
def test_a_cost_may_have_its_dollar_sign(read, cost):
    text = "stream,habitat_ha,cost_usd\nA,1".replace(",", cost[0]) + cost
    assert read(treatment_units=text)["treatment_units"]["cost_usd"][0] == 60_000.5
