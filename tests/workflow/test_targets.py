"""What the targets of `sealamprey run` mean."""

import contextlib
from pathlib import Path

import pandas as pd
import pytest
from support import ST_MARYS, Assessment

from sealamprey.commands.goals import goals_of, with_companions
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.pipeline.errors import InputFault

RIVER = {name: f"{name}.csv" for name in ("larval_samples", "larval_lengths", "plots")}


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """A plan needs no files."""
    folder = Assessment(tmp_path_factory.mktemp("targets"))
    inputs = {
        "north": RIVER,
        "south": RIVER,
        "lakes": {"stream_estimates": "runs.csv"},
        "wound_rates": {"wounds": "wounds.csv", "tag_releases": "tags.csv"},
    }
    folder.configure(studies={name: {"inputs": own} for name, own in inputs.items()})
    with contextlib.chdir(folder.folder):
        return load_plan()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("treatment_plan", "north/tables/treatment_plan.csv south/tables/treatment_plan.csv"),
        ("Adult-Index.CSV", "lakes/tables/adult_index.csv"),
        ("adult_index.svg", "lakes/figures/adult_index.svg"),
        ("plan_map", "north/figures/plan_map.png south/figures/plan_map.png"),
        ("treatment_plan.gpx", "north/maps/treatment_plan.gpx south/maps/treatment_plan.gpx"),
        ("lake_pages", "lakes/lake_pages.pdf"),
        ("Report", "report.html"),
        ("validation", "validation.csv"),
        ("wound_rates", "wound_rates/report.html"),
        ("wound_rates.csv", "wound_rates/tables/wound_rates.csv"),
    ],
)
def test_a_bare_name_means_that_result_in_every_study_unless_a_study_has_it(plan, typed, meant):
    assert goals_of(plan, typed, Path()) == [f"results/{path}" for path in meant.split()]


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("tag_abundance", "lakes would need tag_recoveries \\+ tag_releases\n"),
        ("tag_abundance", "wound_rates would need tag_recoveries$"),
        ("larval_hold_outs", "effort: full"),
        ("treatment_plna", "Did you mean treatment_plan\\?"),
        ("breifing", "Did you mean briefing\\?"),
        ("?", "The studies are north, south"),
    ],
)
def test_a_name_that_no_study_has_gets_advice(plan, typed, said):
    with pytest.raises(InputFault, match=said):
        goals_of(plan, typed, Path())


@pytest.mark.parametrize(
    "typed", ["briefing", "results/briefing.html", "results/briefing.docx", "results/report.docx"]
)
def test_the_briefing_comes_with_all_that_is_handed_over(plan, typed):
    goals = with_companions(plan, goals_of(plan, typed, Path()))
    jobs = plan.upstream(plan.maker[path] for path in goals)
    for path in (
        "briefing.docx",
        "south/maps/treatment_plan.kml",
        "north/commission/CatchALL.csv",
        "lakes/commission/AdultStreamThru2015.csv",
        "lakes/lake_pages.pdf",
    ):
        assert plan.writer_of(f"results/{path}") in jobs
    assert (plan.maker["results/north/tables.xlsx"] in jobs) == ("report" in typed)


@pytest.mark.system
def test_the_crews_file_follows_the_plan_when_only_the_briefing_is_asked_for(empty):
    samples, lengths, plots = (pd.read_csv(ST_MARYS / file, dtype=str) for file in RIVER.values())
    samples = samples[samples["plot"].isin(["1", "3", "20"])]
    lengths = lengths[lengths["sample"].isin(samples["sample"])]
    plots = plots[plots["plot"].isin(samples["plot"])]
    for file, table in zip(RIVER.values(), (samples, lengths, plots), strict=True):
        table.to_csv(empty / file, index=False)
    settings = {"bootstrap": {"replicates": 100, "shards": 1}, "treatment": {"budget_usd": 10**7}}
    empty.study("river", settings, **RIVER)("run", "treatment_plan.gpx")
    route = empty / "results/river/maps/treatment_plan.gpx"
    before = route.read_text("utf-8").count("<type>treat")

    empty.edit("config.yaml", str(10**7), "30000")
    empty("run", "briefing")
    assert 0 < route.read_text("utf-8").count("<type>treat") < before
    assert not (empty / "results/report.html").exists()
