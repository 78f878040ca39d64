"""What the Commission's report of a survey holds: timing, regions, lengths, boats and ages."""

import numpy as np
import pandas as pd
import pytest
from support import row

from benchmarks import ages
from sealamprey.larvae.survey import coverage, record, timing
from sealamprey.larvae.survey.age_composition import age_composition
from sealamprey.larvae.survey.boats import boat_catches
from sealamprey.larvae.survey.gear import adjusted_catches, gear_correction
from sealamprey.larvae.survey.ranking import plot_ranking
from sealamprey.larvae.survey.regions import expansion_factors, region_density
from sealamprey.larvae.survey.river import river_abundance
from sealamprey.larvae.survey.river_lengths import river_lengths
from sealamprey.larvae.survey.transformers import Growth, grown_catches

#: Larvae a hectare, for one of 90 mm in every sample.
ONE = gear_correction(90) * 10_000 / 2.44
TREATED = pd.DataFrame({"year": 2010, "plot": ["1", "2", "2"]})


@pytest.fixture
def survey(read):
    """Plots 1 and 2 have a larva in each sample, and the outer river one in four."""

    def make(periods=("post", "post", "post")):
        first, second, outside = periods
        places = [("1", 1, first, 1)] * 2 + [("2", 1, second, 1)] * 2
        places += [("", 3, outside, catch) for catch in (1, 0, 0, 0)]
        rows = [
            f"2010,s{n},{p},{r},{when},{c},2010-08-01\n" for n, (p, r, when, c) in enumerate(places)
        ]
        tables = read(
            larval_samples="year,sample,plot,region,period,catch,date\n" + "".join(rows),
            larval_lengths="year,sample,length_mm\n" + "".join(f"2010,s{n},90\n" for n in range(5)),
            strata="region,in_plot,area_ha\n1,1,10\n3,0,100\n",
            plots="plot,area_ha\n1,4\n2,6\n",
        )
        return tables, adjusted_catches(tables["larval_samples"], tables["larval_lengths"])

    return make


@pytest.mark.parametrize(
    ("periods", "before", "after"),
    [
        (("post", "post", "post"), (4 + 16) / 2, 1),
        (("pre", "pre", "pre"), 1, (1 / 4 + 1 / 16) / 2),
        (("pre", "post", "post"), (1 + 16) / 2, (1 / 4 + 1) / 2),
    ],
)
def test_a_treatment_that_the_survey_did_not_see_kills_three_quarters(
    survey, periods, before, after
):
    tables, catches = survey(periods)
    totals = river_abundance(catches, tables["strata"], TREATED).query("method == 'commission'")
    for period, in_plots in (("pre", before), ("post", after)):
        total = row(totals, period=period)
        assert total["estimate"] == pytest.approx(ONE * (10 * in_plots + 100 / 4))
        assert (total["status"] == "assumed_kill") == (set(periods) != {period})


def test_a_survey_before_unlisted_treatments_says_what_it_lacks(survey):
    _, catches = survey(("pre", "pre", "pre"))
    assert "plot_treatments has none" in timing.caution(catches, None)[0]
    assert timing.caution(catches, TREATED) == []


def test_regions_ranking_lengths_and_factors_by_hand(survey):
    tables, catches = survey()
    regions = region_density(catches).set_index("region")
    assert regions["estimate"].tolist() == pytest.approx([ONE, ONE / 4])
    assert regions[["samples", "larvae"]].to_numpy().tolist() == [[4, 4], [4, 1]]

    grown = grown_catches(catches, tables["larval_lengths"], Growth())
    ranking = plot_ranking(grown, plots=tables["plots"])
    assert ranking["cumulative_area_ha"].tolist() == [6, 10]
    assert ranking["total_larvae"].tolist() == pytest.approx([6 * ONE, 4 * ONE])

    totals = river_abundance(catches, tables["strata"])
    lengths = tables["larval_lengths"].assign(length_mm=[90, 90, 90, 90, 40])
    surveys = timing.both_periods(catches, None, 0.75)
    expanded = river_lengths(surveys, lengths, tables["strata"], totals)
    ours = expanded.query("method == 'recommended'")["larvae"]
    weights = np.array([25 * gear_correction(40), 10 * gear_correction(90)])
    assert ours.tolist() == pytest.approx(35 * ONE * weights / weights.sum())

    uneven = catches.assign(adjusted_catch=catches["adjusted_catch"] * [2, 0, 1, 1, 1, 1, 1, 1])
    cells = coverage.survey_cells(uneven, tables["strata"], 2.44, None)
    factors = expansion_factors(cells, tables["strata"], ["1"], 2.44).iloc[0]
    assert factors[["factor", "whole_to_upper"]].tolist() == pytest.approx([35 / 110, 3.5])


def test_without_the_record_old_years_say_that_they_were_recomputed(survey):
    tables, catches = survey()
    both = pd.concat([catches, catches.assign(year=2011)], ignore_index=True)
    totals = river_abundance(both, tables["strata"])
    assert totals.query("method == 'commission'")["origin"].tolist() == ["recomputed", ""]
    assert "List its RiverEstsALL" in record.note(totals)


def boats(hits_of_second):
    samples = pd.DataFrame({"boat": ["A"] * 100 + ["B"] * 100, "plot": list("1234567890") * 20})
    catch = np.r_[np.arange(100) < 30, np.arange(100) < hits_of_second].astype(int)
    return samples.assign(
        year=2010, period="post", region="1", in_plot=True, adaptive=False, catch=catch
    )


def test_a_boat_that_catches_a_tenth_of_the_others_is_named():
    found = boat_catches(boats(3)).set_index("boat")
    assert found["status"].to_dict() == {"A": "ok", "B": "low_boat"}
    assert found.loc["B", "expected_hits"] == pytest.approx(30)
    assert set(boat_catches(boats(22))["status"]) == {"ok"}


def test_a_low_boat_puts_the_rivers_total_in_doubt(survey):
    tables, catches = survey()
    samples = boats(3).eval("larvae = catch").eval("adjusted_catch = 2.0 * catch")
    samples = samples.eval("listed = larvae").eval("listed_catch = adjusted_catch")
    samples = samples.reindex(columns=catches.columns).assign(sample=samples.index.astype(str))
    assert set(river_abundance(samples, tables["strata"][:1])["status"]) == {"low_boat"}


@pytest.mark.parametrize(
    ("dense", "sparse", "targeted"),
    [(10, 10, False), (1, 1, False), (50, 1, True), (1, 0, True), (0, 10, True)],
)
def test_samples_that_lean_to_dense_or_sparse_plots_do_not_stand_for_them_all(
    dense, sparse, targeted
):
    """Four of twenty equal plots are dense, as an even survey of the year before shows."""
    plots = pd.DataFrame({"plot": [str(n) for n in range(20)], "area_ha": 5.0, "region": "1"})
    designs = {2010: [10] * 20, 2011: [dense] * 4 + [sparse] * 16}
    samples = pd.concat(
        pd.DataFrame({"year": year, "plot": plots["plot"].repeat(n)}) for year, n in designs.items()
    )
    catch = np.where(samples["plot"].astype(int) < 4, 8, np.arange(len(samples)) % 2)
    samples = samples.assign(period="post", region="1", in_plot=True, adaptive=False)
    samples = samples.assign(larvae=catch, adjusted_catch=1.0 * catch).reset_index(drop=True)
    strata = pd.DataFrame({"region": ["1"], "in_plot": True, "area_ha": 100.0})
    cells = coverage.survey_cells(samples, strata, 2.44, plots)
    assert cells["targeted"].tolist() == [False, targeted]


def test_a_period_keeps_its_sign_however_it_is_written(read):
    def periods(*cells):
        rows = "".join(f"2010,s{n},0,{cell}\n" for n, cell in enumerate(cells))
        return read(larval_samples="year,sample,catch,period\n" + rows)

    found = periods("-1.0", "\N{MINUS SIGN}1", "1.0", "Pre-treatment")["larval_samples"]
    assert found["period"].tolist() == ["pre", "pre", "post", "pre"]
    periods("(1)").only("error", "choices")


def test_a_boat_that_works_poorer_water_is_not():
    samples = boats(0)
    samples.loc[110:, "region"] = "2"
    samples.loc[100:102, "catch"] = 1
    assert set(boat_catches(samples)["status"]) == {"ok"}


@pytest.mark.parametrize(
    ("table", "text", "saying"),
    [
        ("plots", "plot,area_ha\n1,125000\n", "square metres"),
        ("strata", "region,in_plot,area_ha\n1,0,35000000\n", "square metres"),
        ("aged_larvae", "length_mm,age\n4.3,1\n6.6,2\n", "not in mm"),
    ],
)
def test_another_unit_is_an_error(read, table, text, saying):
    assert read(**{table: text}).only("error", saying)["row"] == 2


@pytest.mark.slow
def test_ages_are_nearer_the_truth_than_those_of_any_key():
    rows = pd.concat(ages.trial("70 larvae a year", seed) for seed in range(4))
    ours, *rivals = (ages.scores(own) for _, own in rows.groupby("method", sort=False))
    assert ours["misplaced"] < min(rival["misplaced"] for rival in rivals)
    assert 0.88 < ours["covers"] < 1
    shares = rows.query("method == 'recommended'").groupby(["seed", "year"])["estimate"].sum()
    assert shares.tolist() == pytest.approx([1] * len(shares))


def test_a_key_of_one_age_gives_no_ages(survey):
    tables, catches = survey()
    key = pd.DataFrame({"length_mm": [40], "age": 1, "larvae": 30, "year": np.nan})
    table = age_composition(catches, tables["larval_lengths"], key)
    assert (len(table), set(table["status"])) == (7, {"few_aged"})
