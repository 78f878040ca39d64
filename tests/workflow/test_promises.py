"""What users rely on from one release to the next: stored folders, the library and the manual."""

import re
import shutil
import textwrap
from pathlib import Path

import docx
import pandas as pd
import pytest
from support import CHECKOUT, TEXT_COLUMNS, Assessment, blocks, row, shell

from sealamprey import api
from sealamprey.pipeline.configuration.config import load_config


@pytest.mark.parametrize(
    "stored", sorted((CHECKOUT / "tests/formats").iterdir()), ids=lambda p: p.name
)
@pytest.mark.workflow
def test_a_folder_of_each_format_version_opens_and_rebuilds_to_the_same_values(stored, tmp_path):
    folder = Assessment(Path(shutil.copytree(stored, tmp_path / "kept")))
    shutil.copytree(folder / "results", folder / "before")
    assert "releases.csv" in folder("trace", "results/tags/tables/tag_abundance.csv").said
    folder("run", "tags")
    old = pd.read_csv(folder / "before/tags/tables/tag_abundance.csv", dtype=TEXT_COLUMNS)
    pd.testing.assert_frame_equal(folder.table("tags", "tag_abundance")[list(old)], old)
    assert "No estimate moved" in folder("diff", "before", "results").said


def test_the_manuals_commands(example, tmp_path):
    copy = example.copy_to(tmp_path / "example")
    said = shell(
        "".join(blocks("docs/audit.md", "sh") + blocks("docs/annual-rebuild.md", "sh")), copy.folder
    )
    assert "larval_lengths.csv" in said
    assert (copy / "assessment.zip").stat().st_size > 1e6


def test_the_manuals_settings_are_real_ones(empty):
    pages = sorted((CHECKOUT / "docs").glob("*.md"))
    examples = [
        "",
        *(b for page in pages for b in blocks(page, "yaml") if b.startswith("settings:")),
    ]
    found = set()
    for settings in examples:
        empty.write("config.yaml", settings + "studies: {a: {simulate: lake}}\n")
        found.add(str(load_config(empty.folder).studies["a"].settings))
    assert len(found) == len(examples) > 3


def test_the_configuration_for_glfcs_users_is_a_real_one(empty):
    page = (CHECKOUT / "docs/from-glfc.md").read_text(encoding="utf-8")
    empty.write("config.yaml", textwrap.dedent(page.split("```yaml\n")[1].split("```")[0]))
    studies = load_config(empty.folder).studies
    assert [len(study.inputs) for study in studies.values()] == [6, 7]


@pytest.mark.workflow
def test_the_first_assessment_of_the_manual(tmp_path):
    start, commands = blocks("docs/first-assessment.md", "sh")
    shell(start, tmp_path)
    huron = Assessment(tmp_path / "huron")
    huron.write("config.yaml", *blocks("docs/first-assessment.md", "yaml"))
    huron.write("data/history.csv", "stream,year,week,caught,marked\nA,2025,1,500,100\n")
    season = {"stream": ["A"], "year": 2026}
    for name, sheet, columns in (
        ("streams", "Sheet1", {"watershed_km2": 50}),
        ("2026 catch", "Sheet1", {"week": 1, "caught": 420, "marked": 50}),
        ("marking", "Recaptures", {"release_week": 1, "recovery_week": 1, "recaptured": 20}),
    ):
        pd.DataFrame(season | columns).to_excel(
            huron / f"data/{name}.xlsx", sheet_name=sheet, index=False
        )
    shell(commands.replace("run --directory", "run huron --directory"), tmp_path)
    runs = huron.table("huron", "stream_runs").query("year == 2026").set_index("method")
    assert runs["estimate"]["schaefer"] == 420 * 50 / 20


def test_the_tutorial(small_original, tmp_path):
    page = "docs/tutorial.md"
    start, check, run, again, hand_over, second_year = blocks(page, "sh")
    config, correction, both_files, second_config = blocks(page, "yaml")
    error, caution, answer, why = (text.strip() for text in blocks(page, "text"))
    shell(start, tmp_path)
    lake = Assessment(tmp_path / "practice")
    names = ("history", "catches", "recaptures", "early", "2027")
    names += ("samples", "lengths", "plots", "treated")
    for name, text in zip(names, blocks(page, "csv"), strict=True):
        lake.write(f"data/{name}.csv", text)

    def mill_creek():
        runs = lake.table("lake", "stream_runs")
        return row(runs, stream="Mill Creek", year=2026, method="recommended")["status"]

    lake.write("config.yaml", config)
    assert error in shell(f"{check.strip()} 2>&1 || test $? = 2", lake.folder)
    lake.write("config.yaml", config + correction)
    said = shell(run, lake.folder)
    assert caution in said
    assert "AdultStreamThru cannot be next year's history" in said
    assert mill_creek() == "borrowed_timing"
    lake.write("config.yaml", re.sub(r" +trap_catches: .*\n", both_files, config) + correction)
    assert "stream_runs" in shell(again, lake.folder).rpartition("Report:")[2]
    assert mill_creek() == "ok"
    assert answer in (lake / "results/briefing.html").read_text("utf-8")
    paragraphs = [p.text for p in docx.Document(lake / "results/report.docx").paragraphs]
    (made,) = (text for text in paragraphs if "figures/adult_index.png" in text)
    assert "made by scripts/adults/index/index_figures.py" in made
    assert "The field book says 280" in shell(hand_over, lake.folder)

    lake.write("config.yaml", second_config)
    of_run, _, of_diff = shell(second_year, lake.folder).partition("Briefing:")
    briefing = (lake / "results/briefing.html").read_text("utf-8")
    assert all(why in text for text in (of_run, of_diff, briefing))
    assert "The plan adds plot" in briefing
    assert "How did the last plan do?" in briefing
    assert row(lake.table("river", "plan_outcomes"), year=2027)["verdict"] == "treatment_worked"
    assert row(lake.table("lake", "retrospective"), quantity="adult_index")["years"] == 3


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_librarys_notebook(empty, monkeypatch):
    empty("init", ".", "--example")
    empty("run", "wound_rates")
    monkeypatch.chdir(empty.folder)
    exec("".join(blocks("docs/library.md", "python")), names := {})
    assert set(names["index"].query("year == 1999")["estimate"].round()) == {5700}
    assert names["status"]["against_target"].tolist() == ["above"]
    assert set(names["larvae"]["year"]) == {2010, 2011}
    assert 0 < names["plan"]["treat"].sum() < len(names["plan"])
    assert len(names["rates"]) == len(empty.table("cayuga", "wound_rates"))


def test_the_library_gives_the_workflows_tables(example, monkeypatch):
    monkeypatch.chdir(example.folder)
    files = [
        *Path("results/huron_simulated/raw").glob("[srt]*.csv"),
        Path("resources/cayuga/wounds.csv"),
    ]
    files += [
        *Path("resources/st_marys").glob("larval_*.csv"),
        Path("resources/st_marys/stock_recruit.csv"),
    ]
    with pytest.warns(UserWarning):
        tables = api.read_tables(**{f.stem: f for f in files if "truth" not in f.stem})
    for study, name, arguments in (
        ("huron_simulated", "stream_runs", ["trap_catches", "recaptures"]),
        ("huron_simulated", "weekly_runs", ["trap_catches", "recaptures"]),
        ("huron_simulated", "run_timing", ["trap_catches", "recaptures"]),
        ("huron_simulated", "lake_spawners", ["stream_runs", "streams"]),
        ("huron_simulated", "tag_abundance", ["tag_releases", "tag_recoveries"]),
        ("st_marys", "ricker_parameters", ["stock_recruit"]),
        ("st_marys", "plot_density", ["larval_samples", "larval_lengths"]),
        ("cayuga", "wound_rates", ["wounds"]),
    ):
        tables[name] = getattr(api, name)(**{argument: tables[argument] for argument in arguments})
        expected = example.table(study, name)["estimate"][: len(tables[name])].tolist()
        assert tables[name]["estimate"].tolist() == pytest.approx(expected, rel=1e-4, nan_ok=True)
        assert f"| `{name}` |" in (CHECKOUT / "docs/library.md").read_text("utf-8")
    with pytest.raises(ValueError, match="there is no such file"):
        api.read_tables(streams="none.csv")
