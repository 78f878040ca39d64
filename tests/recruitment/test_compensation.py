"""Jones and others (2003), against hand calculations, statsmodels and simulated truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import anova_lm
from support import public, row

from benchmarks import streams
from sealamprey.recruitment.compensation import control
from sealamprey.recruitment.compensation.cohort_growth import growth
from sealamprey.recruitment.compensation.control_lake import Chance, Control, Dynamics, parasites
from sealamprey.recruitment.compensation.curve import compensation_tests, usable
from sealamprey.recruitment.compensation.length_cut import with_cut_moved
from sealamprey.recruitment.compensation.matching_cut import matching_cuts
from sealamprey.recruitment.compensation.stream_classes import by_class
from sealamprey.recruitment.compensation.variance import variance_split
from sealamprey.recruitment.compensation.yearlings import TABLES, Surveys, recruitment
from sealamprey.stats.resampling import substream

RNG = np.random.default_rng


def test_a_survey_by_hand(read):
    tables = read(
        recruitment_surveys="stream,year,length_m,females,sterile_males,yearling_max_mm\nA,2000,100,8,24,50\n",
        habitat_transects="stream,year,transect,width_m,type_1_m,type_2_m\nA,2000,1,4,1,2\nA,2000,2,4,3,0\n",
        backpack_plots="stream,year,sample,habitat\nA,2000,1,I\nA,2000,2,1\nA,2000,3,II\nA,2000,4,2\n",
        backpack_lengths="stream,year,sample,length_mm\n"
        + "".join(
            f"A,2000,{s},{mm}\n"
            for s, mm in [(1, 40)] * 6 + [(2, 50)] * 2 + [(2, 51), (3, 30), (3, 31)]
        ),
    )
    surveys = Surveys(*(tables[name] for name in TABLES))
    found = recruitment(surveys).iloc[0]
    # 200 m² at 0.8 a m², and 100 m² at 0.2; so type 2 is worth a quarter.
    assert found[["estimate", "habitat_m2", "effective_females"]].tolist() == pytest.approx(
        [180, 225, 2]
    )
    variance = 400**2 * (0.8**2 * 0.0625 + 0.5**2 * 0.16 + 0.2**2 * 0.0625 + 0.25**2 * 0.04)
    assert (found["se"], found["recruits"]) == pytest.approx((np.sqrt(variance), 80))
    # Each of the four terms of that variance has one degree of freedom.
    terms = np.array([0.8**2 * 0.0625, 0.5**2 * 0.16, 0.2**2 * 0.0625, 0.25**2 * 0.04])
    t = stats.t.ppf(0.975, terms.sum() ** 2 / (terms**2).sum())
    assert found["upper"] == pytest.approx(180 * np.exp(t * np.log1p(variance / 180**2) ** 0.5))
    assert found["status"] == "few_plots"
    assert found["measurement_variance"] == pytest.approx(np.log(variance / 180**2 + 1))
    assert surveys.densities(np.array([[1], [-1]]))[:, 0, 0] == pytest.approx([0.9, 0.6])


@pytest.mark.slow
def test_simulated_surveys_recover_their_recruitment_and_its_variance():
    scored = streams.simulate(1, streams=60)
    yearlings = scored[scored["result"] == "yearlings"].dropna()
    assert (yearlings["estimate"] / yearlings["truth"]).mean() == pytest.approx(1, abs=0.06)
    assert yearlings["truth"].between(yearlings["lower"], yearlings["upper"]).mean() > 0.88
    others = scored[scored["result"] != "yearlings"]
    assert others["truth"].between(others["lower"], others["upper"]).tolist() == [True] * 4


def test_the_tests_and_the_variance_split_match_statsmodels():
    rng, stream = RNG(1), np.arange(80) % 20
    stock = rng.lognormal(1, 1, 80)
    y = 4.5 - 0.13 * stock + rng.normal(0, 1, 20)[stream] + rng.normal(0, 1.2, 80)
    data = pd.DataFrame({"stock": stock, "y": y, "recruits": stock * np.exp(y), "year": np.nan})
    data["stream"], data["alkalinity"] = stream.astype(str), np.where(stream % 2, "low", "high")
    pairs = usable(data.assign(temperature=np.where(stream < 9, "warm", "cool")))
    fitted, common = compensation_tests(pairs), smf.ols("y ~ stock", pairs).fit()
    low = smf.ols("y ~ stock", pairs[pairs["stock"] < 10]).fit()
    p_values = fitted["p_value"].dropna().tolist()
    assert p_values == pytest.approx([common.pvalues["stock"], low.pvalues["stock"]])
    classes = anova_lm(common, smf.ols("y ~ stock + temperature * alkalinity", pairs).fit())
    assert by_class(pairs)["p_value"][0] == pytest.approx(classes["Pr(>F)"][1])
    mixed = smf.mixedlm("y ~ stock", pairs, groups="stream").fit()
    parts = variance_split(pairs, fitted)["estimate"][2:].tolist()
    assert parts == pytest.approx([mixed.scale, mixed.cov_re.iloc[0, 0]], rel=2e-3)


def test_the_real_streams_compensate_and_keep_the_papers_guess(read):
    pairs = usable(read(stock_recruit=public("stock_recruit", "SLampreyGL.csv"))["stock_recruit"])
    fitted = compensation_tests(pairs)
    beta = row(fitted, scenario="all", parameter="beta")
    assert (beta["estimate"], beta["p_value"] < 0.001) == (pytest.approx(0.142446, rel=1e-5), True)
    parts = variance_split(pairs, fitted).set_index("component")
    assert parts["status"]["within_streams"] == "assumed_half"
    assert parts["estimate"]["within_streams"] == parts["estimate"]["total"] / 2


@pytest.mark.parametrize(
    ("day", "older_mm", "larvae", "status"),
    [
        (20, 90, 25, "ok"),
        (22, 90, 25, "dates_apart"),
        (1, 50, 99, "cohorts_overlap"),
        (1, 90, 24, "few_larvae"),
    ],
)
def test_the_papers_rules_for_which_surveys_count(day, older_mm, larvae, status):
    groups = [("1991-06-01", 55), (f"1992-06-{day:02}", 45), (f"1992-06-{day:02}", older_mm)]
    spread = np.linspace(-6, 6, larvae) + RNG(1).normal(0, 3, larvae)
    lengths = pd.concat(pd.DataFrame({"date": d, "length_mm": mm + spread}) for d, mm in groups)
    found = growth(lengths.assign(stream="A", treatment_year=1989, cohort=np.nan)).iloc[0]
    assert found["status"] == status
    if status == "ok":
        assert (found["estimate"], found["age"], found["larger"]) == (pytest.approx(10), 1, "first")


def test_the_lake_settles_at_the_equilibrium_of_its_equations():
    transformers = 0.3**2 * (0.2 + 0.3 * 0.8 * (0.4 + 0.3 * 0.6 * (0.7 + 0.3 * 0.3)))
    for cut in (0, 0.3):
        females = (
            (6.2 + np.log(transformers * 0.75**2 * 0.5 * (1 - cut))) / 0.129 * 300 * 10 / (1 - cut)
        )
        found = parasites(Dynamics(log_alpha=6.2, variance=0), Control(cut=cut), Chance.none())
        assert found == pytest.approx(females / (0.75 * 0.5), rel=0.01)


def test_variation_helps_lampricide_and_hurts_alternative_control():
    lakes = control.PUBLISHED
    runs = control.simulation(lakes, control.Options().controls()).run(500, RNG(1))
    table = control.outcomes(lakes, runs)
    for _, own in table.groupby("lake"):
        varied, steady = (
            own[own["sd"].isna() == s].set_index("option")["estimate"] for s in (0, 1)
        )
        assert steady["no control"] == pytest.approx(varied["no control"])
        assert varied["lampricide"] < steady["lampricide"] / 2
        assert varied["alternative"] > 2 * steady["alternative"]
        assert varied["lampricide, poor surveys"] > varied["lampricide"]
    cut = row(matching_cuts(table), lake="published", option="lampricide")["estimate"]
    chance = Chance.drawn(500, substream(RNG(1), "published"))
    both = [parasites(Dynamics(), c, chance).mean() for c in (Control(cut=cut), Control(1))]
    assert both[0] == pytest.approx(both[1], rel=0.15)


@pytest.mark.parametrize(
    ("name", "means", "sds"),
    [
        ("inferred", [27425, 27425, 361, 1820, 4080, 1675], [4700, 205, 2085]),
        ("inferred, half the variance", [23000, 23000, 281, 826, 1849, 667], [2900, 131, 826]),
    ],
)
def test_three_departures_from_the_text_give_table_2(name, means, sds):
    lakes = {name: control.lakes()[name]}
    runs = control.simulation(lakes, control.Options().controls()[:3]).run(1000, RNG(1))
    table = control.outcomes(lakes, runs)
    assert table["estimate"].tolist() == pytest.approx(means, rel=0.12)
    assert table["sd"].dropna().tolist() == pytest.approx(sds, rel=0.2)
    assert set(table["status"]) == {"inferred_lake"}


def test_a_lake_without_variation_has_each_option_once():
    lakes = {"fitted": Dynamics(log_alpha=6, variance=0)}
    runs = control.simulation(lakes, control.Options().controls()[:3]).run(2, RNG(1))
    assert control.outcomes(lakes, runs)["option"].tolist() == control.TABLE_2


@pytest.mark.parametrize(
    "more",
    [
        ("1991-10-01", 75, 30),  # A second survey in the first year.
        ("1992-10-01", 65, 90),
        ("1989-10-01", 110, 3),  # The survey that checks the treatment.
        ("1992-06-01", 160, 15),  # Its survivors.
    ],
)
def test_other_surveys_and_survivors_do_not_change_the_cohorts(more):
    groups = [("1991-06-01", 50, 40), ("1992-06-01", 45, 40), ("1992-06-01", 65, 40), more]
    lengths = pd.concat(
        pd.DataFrame({"date": date, "length_mm": RNG(1).normal(mm, 3, n)}) for date, mm, n in groups
    )
    found = growth(lengths.assign(stream="A", treatment_year=1989, cohort=np.nan))
    assert found["estimate"].tolist() == pytest.approx([5])


def small_surveys(read, habitat, males=(5, 5)):
    def table(header, line):
        rows = (f"{stream},2000,{line(n)}\n" for n, stream in enumerate("AB"))
        return f"stream,year,{header}\n{''.join(rows)}"

    tables = read(
        recruitment_surveys=table(
            "length_m,females,fertile_males,yearling_max_mm", lambda n: f"100,{5 + n},{males[n]},50"
        ),
        habitat_transects=table("transect,width_m,type_1_m,type_2_m", lambda _: "1,4,1,2"),
        backpack_plots=table("sample,habitat", lambda _: f"1,{habitat}"),
        backpack_lengths=table("sample,length_mm", lambda _: "1,30"),
    )
    return tables, Surveys(*(tables[name] for name in TABLES))


def test_surveys_that_allow_no_estimate_say_why(read):
    found = recruitment(small_surveys(read, habitat=2)[1])
    assert (found["estimate"].count(), set(found["status"])) == (0, {"no_plots"})
    moved = with_cut_moved(small_surveys(read, habitat=1)[1], 8, 5, RNG(1))
    assert (moved["estimate"].count(), set(moved["status"])) == (0, {"few_pairs"})
    tables, surveys = small_surveys(read, habitat=1, males=(0, 2))
    assert (surveys.females.tolist(), tables.only("warning", "fertile")["row"]) == ([0, 6], 2)


def test_a_blank_is_no_class_and_a_perfect_fit_has_no_parts():
    stock = np.arange(1.0, 13)
    pairs = pd.DataFrame({"stock": stock, "recruits": 50 * stock, "stream": "", "year": np.nan})
    pairs["temperature"], pairs["alkalinity"] = ["warm", "cool"] * 6, ["low", "high", ""] * 4
    pairs = usable(pairs)
    assert by_class(pairs)["pairs"].tolist() == [2] * 4
    rare = pairs.assign(alkalinity=["low"] + [""] * 11)
    assert by_class(rare)["stream_class"].tolist() == ["cool", "warm"]
    parts = variance_split(pairs, compensation_tests(pairs))
    assert parts["status"][2:].tolist() == ["no_contrast"] * 2


@pytest.mark.parametrize(("treated", "status"), [(1989, "ok"), (1988, "long_after_treatment")])
def test_growth_is_compared_only_soon_after_the_treatment(treated, status):
    groups = [("1991-06-01", 50), ("1992-06-01", 45), ("1992-06-01", 65)]
    lengths = pd.concat(
        pd.DataFrame({"date": date, "length_mm": RNG(1).normal(mm, 3, 40)}) for date, mm in groups
    )
    found = growth(lengths.assign(stream="A", treatment_year=treated, cohort=np.nan))
    assert found["status"].tolist() == [status]


@pytest.mark.parametrize(("first_mm", "status"), [(40, "ok"), (103, "cohort_shrank")])
def test_a_first_cohort_cannot_be_shorter_a_year_later(first_mm, status):
    means, rng = np.repeat([first_mm, 28, 60], 60), np.random.default_rng(1)
    lengths = pd.DataFrame({"date": np.repeat(["2017-06-10", "2018-06-12"], [60, 120])})
    lengths = lengths.assign(stream="A", treatment_year=2016, cohort=np.nan)
    found = growth(lengths.assign(length_mm=rng.normal(means, 3))).iloc[0]
    assert (found["status"], np.isnan(found["estimate"])) == (status, status != "ok")
