"""Published and recomputed answers, through the command."""

import pandas as pd
import pytest
from support import ST_MARYS, adult_index_files, public, row, st_marys_files

PLOTS_2010 = {"1": 1554.1, "3": 17734.1, "5": 2360.7, "16": 2955.6, "18": 201.2, "20": 11485.7}
PLOTS_2010 |= {"24": 1438.1, "30": 3076.4, "31": 0, "40": 471.6, "172": 1819.2, "363": 2326.1}
PLOTS_2010 |= {"365": 653.9, "422": 407.7, "532": 787.9, "4001": 3953.9}


@pytest.fixture(scope="module")
def agencies(built_once, small_original):
    conne = {name: public("conne_1991", f"{name}.csv") for name in ("trap_catches", "recaptures")}
    inputs = {
        "conne": {name: str(path) for name, path in conne.items()},
        "streams": {"stock_recruit": str(public("stock_recruit", "SLampreyGL.csv"))},
        "index": {"stream_estimates": list(map(str, adult_index_files()))},
        "survey": {name: str(path) for name, path in st_marys_files().items()},
    }
    studies = {name: {"inputs": files} for name, files in inputs.items()}
    return built_once(
        "agencies",
        lambda folder: folder.configure(studies=studies),
    )


def test_the_26_plot_densities_of_robinson(example):
    density = example.table("st_marys", "plot_density").set_index(["year", "plot"])["estimate"]
    printed = pd.read_csv(ST_MARYS / "printed_table_3_1.csv", dtype={"plot": str})
    of_2011 = printed[printed["year"] == 2011].set_index("plot")["density"]
    assert density[2010].to_dict() == pytest.approx(PLOTS_2010, abs=0.05)
    assert density[2011].to_dict() == pytest.approx(of_2011.to_dict(), abs=0.5)
    checks = pd.read_csv(example / "results/st_marys/checks.csv")
    assert checks["detail"].str.contains("sample 201040386").sum() == 1


def test_validation_agrees_wherever_no_reason_is_known(example):
    table = pd.read_csv(example / "results/validation.csv")
    # Two mean kills and the dispersion line's intercept differ a little; their rows say so.
    differing = table.query("kind == 'recomputed' and not agrees").set_index("published")["ours"]
    allowed = {162_000: 6480, 170_000: 6800, 0.064: 0.005}
    assert all(abs(ours - value) < allowed[value] for value, ours in differing.items())
    assert table.loc[~table["agrees"], "note"].notna().all()
    for quantity, value, agrees in (("s_msy", 89_321, True), ("u_msy", 0.5502, False)):
        printed = row(table, quantity=f"Table 2.6 model A {quantity}", kind="printed")
        assert (printed["ours"], printed["agrees"]) == (pytest.approx(value, rel=1e-4), agrees)


def test_validation_covers_six_papers_and_jones_without_control(example):
    table = pd.read_csv(example / "results/validation.csv")
    assert table["source"].nunique() == 6
    uncontrolled = "Table 2 mean with no control and variance 3.03"
    assert row(table, quantity=uncontrolled, kind="printed")["ours"] == pytest.approx(
        27_425, rel=0.05
    )
    passage = table[table["quantity"].str.startswith(("chapter 1 ", "Table 1.1 p-value"))]
    # One limit is printed by another rule. The tolerances are Monte Carlo errors, estimated from a
    # few seeds, so among 59 values one may miss narrowly.
    missed = passage[~passage["agrees"] & (passage["quantity"] != "chapter 1 stop_1A upper limit")]
    assert len(missed) <= 1
    assert ((missed["ours"] - missed["published"]).abs() < 1.5 * missed["tolerance"]).all()
    found = row(example.table("cheboygan", "passage_parameters"), parameter="abundance")
    assert found["estimate"] == pytest.approx(25_359, rel=0.01)
    barrier = row(example.table("cheboygan", "barrier_test"), escapement_limit=500)
    assert barrier["chance_below"] == pytest.approx(0.95, abs=0.015)  # Table 1.3: up to 514.


def test_conne_river(agencies):
    runs = agencies.table("conne", "stream_runs").set_index("method")
    assert runs.loc["schaefer", "estimate"] == pytest.approx(66_693.7, abs=0.05)
    petersen = runs.loc["petersen", ["estimate", "se"]].tolist()
    assert petersen == pytest.approx([68_227.8, 3090.3], abs=0.05)


def test_stock_and_recruits_of_37_streams(agencies):
    fitted = agencies.table("streams", "ricker_parameters").set_index("parameter")
    assert fitted.loc[["alpha", "beta"], "estimate"].tolist() == pytest.approx(
        [123.02, 0.142446], rel=5e-5
    )
    assert set(fitted["pairs"]) == {72}


@pytest.mark.parametrize(
    ("lake", "index", "target"),
    [
        ("Superior", [14_743.8, 14_226.7, 15_261.0], 9664),
        ("Michigan", [14_695, 13_870.7, 15_519.3], 24_874),
        ("Huron", [23_968, 22_497.6, 25_438.4], 24_113),
    ],
)
def test_the_adult_index_of_2015(agencies, lake, index, target):
    ours = row(agencies.table("index", "adult_index"), lake=lake, year=2015, method="commission")
    assert ours[["estimate", "lower", "upper"]].tolist() == pytest.approx(index, abs=0.05)
    assert ours["target"] == pytest.approx(target, abs=0.5)
    assert f">{index[0]:,.0f}<" in (agencies / "results/report.html").read_text("utf-8")


def test_the_adult_index_of_earlier_years(agencies):
    record = pd.read_csv(public("adult_index", "AdultLakeThru2014.csv")).dropna(subset="index")
    record["lake"] = record["lake"].map({1: "Superior", 2: "Michigan", 3: "Huron"})
    ours = agencies.table("index", "adult_index").query("method == 'commission'")
    both = record.merge(ours, how="left")
    assert both["estimate"].tolist() == pytest.approx(both["index"].tolist())


@pytest.mark.parametrize(
    ("year", "total", "se"),
    [
        (2013, 1_422_527, 251_069),
        (2017, 2_315_097, 517_626),
        (2019, 2_004_285, 478_889),
        (2021, 1_253_858, 363_551),
    ],
)
def test_the_st_marys_totals(agencies, year, total, se):
    totals = agencies.table("survey", "river_abundance").set_index("method").query("year == @year")
    assert totals.loc["surveyed", ["estimate", "se"]].tolist() == pytest.approx([total, se], abs=1)
    expanded = [total, se] if year == 2017 else [0.560773 * total, 0.492926 * se]
    assert totals.loc["commission", ["estimate", "se"]].tolist() == pytest.approx(expanded, abs=1)


def test_the_whole_river_never_holds_less_than_the_part_surveyed(agencies):
    totals = agencies.table("survey", "river_abundance")
    chosen = totals.query("method == 'surveyed' and status == 'targeted_survey'")["year"]
    totals = totals.pivot_table("estimate", ["year", "period"], "method")
    # Where crews chose the plots, the part surveyed is those plots, and not their whole strata.
    plots = pd.read_csv(agencies / "results/survey/inputs/plots.csv", dtype={"plot": str})
    sampled = agencies.table("survey", "plot_density").merge(plots[["plot", "area_ha"]])
    in_plots = (sampled["estimate"] * sampled["area_ha"]).groupby(sampled["year"]).sum()
    years = totals.index.get_level_values("year")
    least = totals["surveyed"].mask(years.isin(chosen), years.map(in_plots))
    assert chosen.tolist() == [1994, 1995, 2001, 2003]
    assert (totals["recommended"] >= least).all()
    assert (totals["recommended"] / totals["surveyed"]).loc[2013:].between(1, 1.6).all()


def test_the_agencys_plot_densities_large_larvae_and_transformers(agencies):
    theirs = pd.read_csv(public("st_marys", "BPlotEstsALL.csv"), dtype={"new.numb": str})
    theirs = theirs.rename(columns={"new.numb": "plot"}).drop(columns="period")
    # For these two plots the agency left out a sample.
    theirs = theirs[~((theirs["year"] == 2011) & theirs["plot"].isin(["44", "532"]))]
    density, ranked = (
        theirs.merge(agencies.table("survey", t)) for t in ("plot_density", "plot_ranking")
    )
    assert density["estimate"].tolist() == pytest.approx(theirs["meannperha"].tolist(), rel=1e-4)
    large = ranked["estimate"] * ranked["area.ha"]
    assert large.tolist() == pytest.approx(theirs["bigpe"].fillna(0).tolist(), rel=1e-3)
    recent = ranked[ranked["year"] > 2012]
    transformers = recent["transformers_per_ha"] * recent["area.ha"]
    assert transformers.tolist() == pytest.approx(recent["tranpe"].fillna(0).tolist(), rel=0.02)


def test_on_the_real_history_the_plan_finds_more_larvae_than_the_last_survey(agencies):
    test, plan = (agencies.table("survey", t) for t in ("forecast_test", "treatment_plan"))
    assert row(test, chosen=True)["times_last_survey"] > 1.1
    assert plan["rank"].tolist() == list(range(1, 74))
    assert 480_000 < plan.loc[plan["treat"], "cost_usd"].sum() <= 500_000


def test_the_larval_model_converges_and_recovers_the_simulated_river(example):
    fitted = example.table("river_simulated", "larval_parameters")
    assert (fitted["r_hat"] < 1.01).all()
    assert (fitted["ess"] >= 400).all()
    mortality = row(fitted, method="recommended", parameter="treatment_mortality")
    assert mortality["lower"] < 0.55 < mortality["upper"] < mortality["lower"] + 0.2
    truth = pd.read_csv(example / "results/river_simulated/raw/truth_river.csv")
    both = example.table("river_simulated", "larval_abundance").merge(truth)
    ratio = (both["estimate"] / both["larvae"]).groupby(both["method"]).mean()
    assert ratio["published"] < 0.9 < ratio["recommended"] < 1.1
