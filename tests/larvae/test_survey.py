"""Age classes, river totals, transformers and inferred treatments."""

import numpy as np
import pandas as pd
import pytest
from support import row

from benchmarks import rivers
from benchmarks.measure import accuracy
from sealamprey.larvae.survey.density import age_density
from sealamprey.larvae.survey.gear import adjusted_catches
from sealamprey.larvae.survey.ranking import plot_ranking
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.transformers import (
    Growth,
    grown_catches,
    river_transformers,
)
from sealamprey.larvae.survey.treatments import caveat, treatments_used

A_HECTARE = 10_000 / 2.44
AT_40, AT_90 = 1 + np.exp(0.0229 * np.array([40, 90]) - 1.732)


@pytest.fixture
def survey(read):
    return read(
        larval_samples="year,sample,plot,region,catch,date\n"
        "2010,a,1,1,1,2010-08-15\n2010,b,1,1,0,\n2010,c,2,1,1,2010-10-15\n"
        "2010,d,,2,0,\n2010,e,,2,1,\n2010,f,,5,0,\n2010,g,,5,0,\n",
        larval_lengths="year,sample,length_mm\n2010,a,90\n2010,c,90\n2010,e,40\n",
        strata="region,in_plot,area_ha\n1,1,10\n2,0,100\n5,0,50\n3,0,900\n",
    )


@pytest.fixture
def catches(survey):
    return adjusted_catches(survey["larval_samples"], survey["larval_lengths"])


def test_both_gear_corrections_and_the_cut_between_ages(survey, catches):
    assert catches["other_correction"][0] == pytest.approx(1 + np.exp(0.0164 * 90 - 2.2429))
    assert row(age_density(catches), plot="2", age_class="older")["estimate"] == AT_90 * A_HECTARE
    other = adjusted_catches(survey["larval_samples"], survey["larval_lengths"], "bergstedt", 95)
    assert other["age_1"].tolist() == pytest.approx(catches["other_correction"].tolist())


def test_the_stratified_total_and_the_commissions_figures(survey, catches):
    treated = pd.DataFrame({"year": [2010, 2010], "plot": "1"})
    totals = river_abundance(catches, survey["strata"], treated).set_index(["period", "method"])
    total = A_HECTARE * (10 * 2 * AT_90 / 3 + 100 * AT_40 / 2)
    se = A_HECTARE * np.hypot(10 * AT_90 / 3, 100 * AT_40 / 2)
    before = total + A_HECTARE * 10 * (16 - 1) * AT_90 / 3
    for keys, values in {
        ("post", "surveyed"): [total, se, "ok"],
        ("post", "commission"): [0.560773 * total, 0.492926 * se, "ok"],
        ("post", "recommended"): [total, np.hypot(se, A_HECTARE * 50 / 2), "strata_never_sampled"],
    }.items():
        assert totals.loc[keys, ["estimate", "se", "status"]].tolist() == pytest.approx(values)
    assert totals.loc[("pre", "commission"), "estimate"] == pytest.approx(0.560773 * before)


@pytest.mark.slow
def test_the_whole_river_is_recovered_from_surveys_of_its_upper_part():
    rows = pd.concat([rivers.survey(seed) for seed in range(8)]).query("status == 'filled'")
    scores = accuracy(rows, ["method"]).loc["recommended"]
    assert abs(scores["bias_percent"]) < 12  # Eight rivers leave an error of about five points.
    assert scores["covers_percent"] > 88


def test_plots_are_ranked_by_the_larvae_that_will_exceed_100_mm(survey, catches):
    ranking = plot_ranking(grown_catches(catches, survey["larval_lengths"], Growth()))
    assert ranking[["plot", "rank"]].values.tolist() == [["1", 1], ["2", 2]]
    assert ranking["estimate"].tolist() == pytest.approx([AT_90 * A_HECTARE / 2, 0])
    chance = 1 / (1 + np.exp(19.22319 - 0.1343101 * (90 + 100 * 0.135)))
    assert ranking["transformers_per_ha"][0] == pytest.approx(chance * ranking["estimate"][0])


def test_what_cannot_be_known_is_left_empty(survey, catches):
    strata = pd.concat([survey["strata"], survey["strata"][:1].assign(in_plot=False)])
    assert row(river_abundance(catches, strata), method="commission")["status"] == "partial_survey"
    none = survey["larval_lengths"][:0]
    grown = grown_catches(adjusted_catches(survey["larval_samples"], none), none, Growth())
    assert set(plot_ranking(grown)["status"]) == {"no_lengths"}


def test_an_area_goes_to_the_plots_that_were_densest_before(catches):
    plots = pd.DataFrame({"plot": ["1", "2", "3"], "area_ha": [5, 4, 6]})
    areas = pd.DataFrame({"year": [2011, 2012, 2013, 2014], "area_ha": [5, 99, 0, 99]})
    used = treatments_used(catches, plots, pd.DataFrame({"year": [2014] * 2, "plot": "3"}), areas)
    assert used.groupby("year")["plot"].sum().to_dict() == {2011: "2", 2012: "123", 2014: "3"}
    assert used.iloc[-1][["times", "inferred"]].tolist() == [2, False]
    assert "inferred" in caveat(used)
    assert not caveat(used[-1:])


def test_one_empty_sample_does_not_show_a_large_stratum_to_be_empty(survey, catches):
    lone = catches[catches["sample"] == "g"].assign(sample="h", region="3")
    totals = river_abundance(pd.concat([catches, lone], ignore_index=True), survey["strata"])
    assert totals["status"].tolist() == ["thin_stratum"] * 3
    ours, surveyed = (row(totals, method=name) for name in ("recommended", "surveyed"))
    assert ours["se"] > 900 * A_HECTARE
    assert ours["lower"] == surveyed["lower"]


def test_a_survey_of_the_densest_plot_says_so_and_spoils_no_other(read):
    whole = [("a", 5)] * 2 + [("b", 0), ("b", 1)] * 9 + [("", 0)] * 59 + [("", 1)]
    surveys = {(2020, "post"): whole, (2021, "pre"): [("a", 5)] * 10, (2021, "post"): whole}
    lines = [
        f"{year},{period}{n},{period},{plot},1,{catch}\n"
        for (year, period), samples in surveys.items()
        for n, (plot, catch) in enumerate(samples)
    ]
    survey = read(
        larval_samples="year,sample,period,plot,region,catch\n" + "".join(lines),
        larval_lengths="year,sample,length_mm\n2020,post0,90\n2021,post0,90\n",
        plots="plot,area_ha\na,10\nb,90\n",
        strata="region,in_plot,area_ha\n1,1,100\n1,0,1000\n",
    )
    catches = adjusted_catches(survey["larval_samples"], survey["larval_lengths"])
    totals = river_abundance(catches, survey["strata"], plots=survey["plots"])
    chosen = totals[totals["period"] == "pre"].set_index("method")
    assert set(chosen.loc[["surveyed", "recommended"], "status"]) == {"targeted_survey"}
    sound = totals.query("period == 'post' and method == 'recommended'")
    assert sound["status"].tolist() == ["ok", "ok"]
    assert sound["estimate"].tolist() == pytest.approx([A_HECTARE * AT_90 * (95 + 1000 / 60)] * 2)

    # The other plot is known only by its area, since it was never sampled and has no region.
    alone = catches[catches["period"] == "pre"]
    assert "targeted_survey" in set(
        river_abundance(alone, survey["strata"], plots=survey["plots"])["status"]
    )
    grown = grown_catches(catches, survey["larval_lengths"], Growth())
    transformers = river_transformers(grown, survey["strata"], 2.44, survey["plots"])
    assert row(transformers, period="pre")["status"] == "targeted_survey"


def test_an_assumed_date_does_not_hide_that_nothing_was_caught(read):
    survey = read(
        larval_samples="year,sample,region,catch\n2010,a,1,1\n2010,b,1,2\n2011,a,1,0\n",
        larval_lengths="year,sample,length_mm\n2010,a,130\n2010,b,130\n2010,b,120\n",
        strata="region,in_plot,area_ha\n1,0,10\n",
    )
    catches = adjusted_catches(survey["larval_samples"], survey["larval_lengths"])
    grown = grown_catches(catches, survey["larval_lengths"], Growth())
    statuses = river_transformers(grown, survey["strata"], 2.44)["status"]
    assert statuses.tolist() == ["no_dates", "no_catch"]


def test_a_total_from_one_larva_is_not_ok(read):
    samples = "".join(f"2010,{n},1,{int(n == 0)}\n" for n in range(50))
    survey = read(
        larval_samples="year,sample,region,catch\n" + samples,
        larval_lengths="year,sample,length_mm\n2010,0,90\n",
        strata="region,in_plot,area_ha\n1,0,10\n",
    )
    catches = adjusted_catches(survey["larval_samples"], survey["larval_lengths"])
    total = row(river_abundance(catches, survey["strata"]), method="recommended")
    assert total[["estimate", "status"]].tolist() == [
        pytest.approx(10 * A_HECTARE * AT_90 / 50),
        "imprecise",
    ]


@pytest.mark.slow
def test_surveys_of_the_densest_plots_are_scaled_to_their_strata():
    ratios = []
    for seed in range(8):
        river, catches = rivers.simulate(seed, surveyed_share=1 / 3, in_plot_share=0.9)
        totals = river_abundance(catches, river.tables["strata"], plots=river.tables["plots"])
        rows = totals.query("period == 'post' and status == 'targeted_survey'")
        rows = rows.merge(river.truth["truth_river"])
        ratios.append(rows.assign(ratio=rows["estimate"] / rows["larvae"]))
    ratio = pd.concat(ratios).groupby("method")["ratio"].median()
    assert ratio["surveyed"] > 1.2
    assert ratio["recommended"] == pytest.approx(1, abs=0.15)
