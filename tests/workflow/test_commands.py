"""init and check, and users' names in the workflow."""

import re

import pandas as pd
from support import TAG_RECOVERIES, TAG_RELEASES

from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline.configuration.config import load_config

TEMPLATES = [name for name, table in TABLES.items() if not table.of_shapes]


def test_init_writes_a_template_for_each_table_that_the_reader_takes(empty, read):
    empty("init", "new")
    templates = {name: empty / f"new/templates/{name}.csv" for name in TEMPLATES}
    reading = read(**templates)
    assert reading.problems("error").empty
    assert len(reading.problems("warning", "no rows to use")) == len(TEMPLATES)
    assert "already has a config.yaml" in empty("init", "new", expect=2).said


def test_a_study_of_tables_without_rows_runs_every_step(empty, small_original):
    empty("init", ".")
    empty.study("blank", **{name: f"templates/{name}.csv" for name in TEMPLATES})
    said = empty.configure(effort="full", settings={"bootstrap": {"shards": 1}})("run").said
    assert "Warning" not in said
    assert (
        "The inputs allow no estimate"
        in (empty / "results/blank/figures/cpe_index.svg").read_text()
    )


def test_the_configuration_of_init_works_with_every_line_switched_on(empty):
    empty("init", ".")
    assert "list at least one table" in empty("check", expect=2).said
    text = (empty / "config.yaml").read_text()
    assert len(text.splitlines()) <= 30
    empty.write("notes.md", "A dry spring.")
    empty.write("config.yaml", re.sub(r"(?m)^( *)# (?=[a-z_]+: )", r"\1", text))
    study = load_config(empty.folder).studies["my_study"]
    assert list(study.inputs) == ["streams", "trap_catches", "recaptures"]
    assert study.settings["treatment.budget_usd"] == 500_000


def test_check_says_what_the_inputs_allow_and_which_table_would_allow_more(small):
    before = small.hashes()
    assert "More tables would allow more analyses of: adults, larvae" in small("check").said
    assert "plot_density" not in small("check").said
    said = small("check", "--more").said
    assert "stock_recruit: 19 rows read, 19 used, 0 set aside" in said
    assert "Results: tag_abundance" in said
    assert re.search(r"plot_density[^:\n]*: add larval_lengths \+ larval_samples$", said, re.M)
    assert said.count("plot_density") == 1
    assert said.index("harvest_outcomes: add spawner_biology\n") < said.index("Study tags")
    assert small.hashes() == before


def test_check_reports_all_problems_in_one_pass_and_800_alike_in_one_line(empty):
    empty.write("pairs.csv", "stock,recruits\n" + "some,3\n" * 800)
    empty.write("releases.csv", "feeding_year,stage,relased\n1998,adult,5\n")
    empty.study("mine", stock_recruit="pairs.csv", tag_releases="releases.csv", streams="none.csv")
    errors = [line for line in empty("check", expect=2).said.splitlines() if "error:" in line]
    assert len(errors) == 4
    assert "pairs.csv, rows 2, 3, 4 and 797 more, column stock" in "".join(errors)
    assert "Did you mean 'relased'?" in "".join(errors)
    checks = pd.read_csv(empty / "results/mine/checks.csv")
    assert list(checks)[:6] == ["level", "table", "file", "row", "column", "message"]
    assert checks.query("level == 'error'")["count"].tolist().count(800) == 1
    assert checks.query("level == 'error'")["count"].sum() == 803


def test_a_fault_in_the_configuration_exits_2_with_its_line(empty):
    assert "There is no config.yaml" in empty("run", expect=2).said
    empty.write("config.yaml", "studies:\n  a: {simulate: lake}\nsettings:\n  bootstrp: {}\n")
    said = empty("run", expect=2).said
    assert "config.yaml, line 4, column 3" in said
    assert "Did you mean bootstrap?" in said
    assert not (empty / "results").exists()


def test_file_and_study_names_are_never_run_as_commands(empty):
    releases = empty.write("$(touch hit) `touch hit` {study} 'a'; \"b\".csv", TAG_RELEASES)
    empty.write("-rf.csv", TAG_RECOVERIES)
    empty.study("Lac Supérieur 2.0", tag_releases=releases.name, tag_recoveries="-rf.csv")(
        "run", "Lac Supérieur 2.0"
    )
    assert len(empty.table("Lac Supérieur 2.0", "tag_abundance")) == 2
    assert not (empty / "hit").exists()
