"""Koonce (1982). Table A1 is in the validation table."""

from math import exp, log

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from support import row

from sealamprey.figures.wounding import wounds as figures
from sealamprey.wounding import attacks, lake_trout, poisson, rates, sample_size, trend

RNG = np.random.default_rng


def listing(ti, e, s):
    """Table A2, a line at a time, with its own names. Arrays start at 1."""
    p = [0, 0.001, 0.001, 0.01, 0.8, 0.9, 0.9, 0.95, 1, 1, 1]
    tl = [0, 1524, 2692, 4039, 5080, 5867, 6477, 6934, 7290, 7544, 7874]
    q = [0, 0.001, 0.005, 0.05, 0.5, 1, 1, 1, 1, 1, 1]
    t, lam = [0] + [s * 0.6**i for i in range(10)], 500 + 10000 * ti
    lc = [3.28e-7 * tl[i] * p[i] for i in range(11)]
    sf, ah = [exp(-0.2 - e * q[i]) for i in range(11)], [lc[i] * 6e-6 * tl[i] for i in range(11)]
    la, sl, lm, m = ([0] * 11 for _ in range(4))
    for _ in range(16):
        kk = lam / (1 + sum(ah[i] * t[i] for i in range(1, 11)))
        for i in range(1, 11):
            la[i], j1 = 0.33 * lc[i] * kk, tl[i] / 3560
            j1 = j1 * 0.292 * (j1 < 3.42) + (j1 >= 3.42)
            sl[i], lm[i], z0 = exp(la[i] * (j1 - 1)), la[i] * (1 - j1), exp(-la[i])
            m[i] = -log(z0 / (sl[i] + (1 - sl[i]) * z0))
        t[10] = t[10] * sl[10] * sf[10] + t[9] * sl[9] * sf[9]
        ns, nl, nm, na = tl[10] * t[10], t[10], t[10] * m[10], la[10] * t[10]
        for i in range(9, 1, -1):
            t[i] = t[i - 1] * sf[i - 1] * sl[i - 1]
            if i >= 5:
                ns, nl, nm, na = ns + tl[i] * t[i], nl + t[i], nm + m[i] * t[i], na + la[i] * t[i]
        t[1] = s
    return [
        *m[4:],
        *lm[5:10:2],
        ns / nl,
        nm / nl,
        *la[5:10:2],
        lam,
        nl,
        nm,
        ns / nl - tl[5],
        na / nl,
    ]


@pytest.mark.parametrize(
    ("ti", "effort", "stocked"), [(0, 0.7, 1e6), (7, 0.3, 1e6), (20, 0.5, 2e6)]
)
def test_the_lake_trout_model_equals_the_listing(ti, effort, stocked):
    ours = row(
        lake_trout.responses(),
        method="published",
        stocked=stocked,
        fishing_effort=effort,
        lampreys=500 + 10000 * ti,
    )
    z = [
        *ours.filter(like="wounds_age"),
        *ours.filter(like="mortality_age"),
        10 * ours["mean_length_mm"],
    ]
    z += [
        ours["wounds_a_fish"],
        *ours.filter(like="attacks_age"),
        *ours[["lampreys", "assessed_trout", "total_wounds"]],
    ]
    z += [10 * ours["reference_length_mm"], ours["attacks_a_fish"]]
    assert z == pytest.approx(listing(ti, effort, stocked), rel=1e-9)


def test_single_fish_follow_the_recommended_relation_and_not_the_published():
    table = (
        attacks.curves(RNG(1))
        .query("attacks > 0")
        .set_index(["method", "attack_survival", "attacks"])
    )
    errors = {
        m: (table["estimate"][m] - table["estimate"]["simulated"]) / table["se"]["simulated"]
        for m in attacks.METHODS
    }
    assert errors["recommended"].abs().max() < 4 < errors["published"].min()


@pytest.mark.parametrize("method", attacks.METHODS)
def test_wounds_lead_back_to_their_attacks(method):
    true = np.array([0, 0.01, 1, 40])
    assert attacks.attacks_from(
        attacks.wounds_from(true, 0.3, method), 0.3, method
    ) == pytest.approx(true)


def test_the_sample_sizes_reach_their_power():
    assert sample_size.fish_needed(0.15, 0.3, "published") == pytest.approx(211, abs=1)
    table = sample_size.sample_sizes(RNG(1))
    assert table["power"].between(0.935, 0.985).all()
    assert table.query("method == 'published'")["power_in_practice"].median() < 0.93


def test_one_row_a_fish_gives_what_counts_do_and_a_trend_is_not_clumping(read):
    rng, year = RNG(1), np.repeat(np.arange(2000, 2010), 400)
    fish = pd.DataFrame(
        {"group": "trout", "year": year, "wounds": rng.poisson(1.5 * 0.75 ** (year - 2000))}
    )
    counts = fish.value_counts().reset_index(name="fish")
    one, other = (read(wounds=table.to_csv(index=False))["wounds"] for table in (fish, counts))
    pd.testing.assert_frame_equal(rates.rates(one), rates.rates(other))
    assert poisson.poisson_tests(poisson.frequencies(one))["status"].tolist() == ["ok"]
    glm = sm.GLM(fish["wounds"], sm.add_constant(year - 2000), sm.families.Poisson()).fit()
    assert trend.trends(rates.rates(one))["estimate"][0] == pytest.approx(
        np.exp(glm.params.iloc[1]), rel=1e-5
    )


@pytest.mark.parametrize("size", [1e6, 0.3])
def test_intervals_cover_whether_or_not_wounds_are_clumped(size):
    wounds = RNG(1).negative_binomial(size, size / (size + 0.4), 60_000)
    fish = pd.DataFrame(
        {"group": "a", "year": np.arange(300).repeat(200), "wounds": wounds, "fish": np.nan}
    )
    table = rates.rates(fish)
    assert set(table["status"]) == {"clumped" if size < 1 else "ok"}
    assert 0.92 < ((table["lower"] < 40) & (table["upper"] > 40)).mean() < 0.99


def test_stages_add_up_and_a_sum_of_unknown_groups_is_an_error(read):
    text = "group,wounds,fish\nA1,0,90\nA1,1,10\nA2,0,100\n"
    table = rates.rates(read(wounds=text)["wounds"], {"both": ["A1", "A2"]}).set_index("group")
    assert table["estimate"].to_dict() == {"A1": 10, "A2": 0, "both": 10}
    assert table["upper"]["A2"] == pytest.approx(-np.log(0.025))
    assert read({"wounds.sums": {"all": ["A1", "A9"]}}, wounds=text).only("error")["value"] == "A9"


def test_a_group_of_wounds_becomes_the_fourth_index(empty):
    empty.write("wounds.csv", "group,year,wounds,fish\nA1,2001,0,96\nA1,2001,1,4\nB,2001,1,9\n")
    empty.write("streams.csv", "lake,stream,watershed_km2\nHuron,a,10\n")
    settings = {"wounding_index": {"group": "A1", "years_to_spawning": 1}}
    empty.write("runs.csv", "stream,year,estimate\na,2002,100\n")
    empty.study(
        "s", settings, wounds="wounds.csv", streams="streams.csv", stream_estimates="runs.csv"
    )
    planned = empty("run", "results/s/tables/bayesian_abundance.csv", "--dry-run").said
    assert "s: wounding_index" in planned
    empty("run", "results/s/tables/wounding_rates.csv")
    assert empty.table("s", "wounding_rates").to_numpy().tolist() == [["Huron", 2002, 4, 2]]


def samples(read, *given):
    """Each is a group, a year, its fish, and those of them with one wound."""
    rows = (f"{g},{year},0,{fish - hurt}\n{g},{year},1,{hurt}\n" for g, year, fish, hurt in given)
    return read(wounds="group,year,wounds,fish\n" + "".join(rows))["wounds"]


def test_the_trend_of_a_sum_follows_its_rates_and_an_empty_sample_keeps_its_row(read):
    given = [("a", 2000 + n, 100, 10) for n in range(5)] + [("b", 2003, 0, 0)]
    given += [("b", 2000 + n, 100 * 10**n, 10 * 10**n) for n in range(3)]
    given += [("none", 2000 + n, 50, 0) for n in range(3)]
    table = rates.rates(samples(read, *given), {"sum": ["a", "b"]})
    empty = table[table["status"] == "no_fish"]
    assert empty[["group", "year"]].to_numpy().tolist() == [
        ["b", 2003],
        ["sum", 2003],
        ["sum", 2004],
    ]
    assert empty[["estimate", "se", "lower", "upper"]].isna().all(axis=None)
    assert attacks.mortality(empty)["estimate"].isna().all()
    assert rates.as_index(table, "sum", "")["year"].tolist() == [2000, 2001, 2002]
    trends = trend.trends(table).set_index("group")
    assert (trends["estimate"]["sum"], trends["status"]["none"]) == (pytest.approx(1), "few_wounds")


def test_classes_that_expect_no_fish_do_not_decide_the_chi_square(read):
    def tested(more):
        text = f"group,wounds,fish\na,0,259\na,1,84\na,2,11\na,3,5\n{more}"
        return poisson.poisson_tests(poisson.frequencies(read(wounds=text)["wounds"])).iloc[0]

    assert tested("a,20,0\n")["chi_square_p"] == pytest.approx(tested("")["chi_square_p"], abs=0.02)
    assert tested("a,200,1\n")["chi_square"] < 1000


def test_the_figure_shows_samples_without_a_year_and_tells_long_names_apart(read):
    name = "Lake trout over 533 mm in the northern refuge of unit MH-"
    given = [(f"{name}1", 2000, 90, 9), (f"{name}1", 2001, 90, 9), (f"{name}2", "", 90, 9)]
    table = rates.rates(samples(read, *given))
    panels = figures.rates(table, trend.trends(table)).figure.axes
    assert [axes.get_title("left")[-4:] for axes in panels] == ["MH-1", "MH-2"]
    assert panels[1].lines[0].get_ydata() == pytest.approx([10, 10])


@pytest.mark.slow
def test_a_sum_of_poisson_stages_is_seldom_called_clumped_and_a_clumped_one_is():
    rng, sums = np.random.default_rng(1), {"all": ["A1", "A2", "A3"]}

    def called_clumped(draw):
        wounds = pd.concat(
            pd.DataFrame({"group": stage, "year": 2000, "wounds": draw(mean), "fish": 1})
            for stage, mean in zip(sums["all"], (0.05, 0.3, 0.9), strict=True)
        )
        tested = poisson.poisson_tests(poisson.frequencies(wounds, sums), sums)
        return row(tested, group="all")["status"] == "clumped"

    assert sum(called_clumped(lambda mean: rng.poisson(mean, 400)) for _ in range(40)) <= 5
    assert called_clumped(lambda mean: rng.poisson(rng.exponential(mean, 400)))
