"""What is built agrees with what is declared, and the manual with both."""

import json
import os
import re
import subprocess

import pandas as pd
import pytest
from support import CHECKOUT

from sealamprey.doubts.reasons import JUDGEMENT
from sealamprey.doubts.statuses import allowed_for, far_off, missing, with_care
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.reference.pages import PAGES
from sealamprey.reference.rule_graph import rule_graph
from sealamprey.results.catalog import PARTS, RESULTS, undeclared


@pytest.mark.parametrize("page", PAGES)
def test_the_reference_pages_are_those_of_make_docs(page):
    assert (CHECKOUT / "docs" / page).read_text(encoding="utf-8") == PAGES[page]()


def test_the_picture_of_the_rules_is_that_of_make_docs():
    """Its coordinates depend on the machine's fonts, so only its boxes and arrows are compared."""
    picture = rule_graph()
    drawn = (CHECKOUT / "docs" / "rule_graph.svg").read_text(encoding="utf-8")
    titles = re.findall(r'class="(?:node|edge)">\s*<title>(.*)</title>', drawn)
    arrows = [f"{before}&#45;&gt;{after}" for before, after in picture.edges()]
    assert sorted(titles) == sorted([*picture.nodes(), *arrows])
    assert picture.has_edge("lake_spawners", "integrated_abundance")


def test_a_step_reads_only_what_snakemake_makes_it_wait_for(example, monkeypatch):
    """Else it can hash the record of a step that is running beside it."""
    monkeypatch.chdir(example.folder)
    plan = load_plan()
    for job in plan.jobs:
        records = [path for path in job.inputs if "/provenance/" in path]
        declared = (plan.maker[p] for p in job.inputs if p in plan.maker and p not in records)
        assert set(map(plan.maker.get, records)) <= set(plan.upstream(declared)), job.name
    report = plan.maker["results/st_marys/report.html"]
    assert "results/st_marys/provenance/plan_map.json" in report.inputs


def test_nothing_is_declared_twice():
    statuses = [s for level in (missing, far_off, with_care, allowed_for) for s in level.STATUSES]
    results = [result for part in PARTS for result in part.results]
    for declared in (statuses, results):
        names = pd.Series([item.name for item in declared])
        assert not names[names.duplicated()].tolist()


def test_every_table_of_the_default_run_is_as_declared(example):
    tables = {
        path: output
        for record in (example / "results").glob("*/provenance/*.json")
        for path, output in json.loads(record.read_text())["outputs"].items()
        if "/tables/" in path
    }
    assert len(tables) > 90
    for path, output in tables.items():
        name, table = (
            path.split("/")[-1].removesuffix(".csv"),
            pd.read_csv(example / path, dtype=str),
        )
        assert not undeclared(name, table.columns)
        assert output.get("keys", []) == [key for key in RESULTS[name].key_names if key in table]


def test_a_departure_from_a_declaration_is_named():
    columns = [
        "lake",
        "method",
        "estimate",
        "se",
        "lower",
        "upper",
        *JUDGEMENT,
        "process_sd",
        "colour",
    ]
    assert undeclared("scaling_constants", columns) == [
        "scaling_constants has the undeclared column colour",
        "scaling_constants lacks the column source",
    ]


def test_a_rule_that_could_never_run_is_refused(small, own_code):
    own_code.edit("rules/adults/lake.smk", 'checked("tag_releases")', 'checked("tag_relases")')
    done = subprocess.run(
        small.command("run"), cwd=small.folder, env=os.environ | small.env, capture_output=True
    )
    assert b"Rule tag_abundance reads results/{study}/inputs/tag_relases.csv" in done.stderr
    assert (small / "results/tags/tables/tag_abundance.csv").exists()


def test_one_name_means_one_class():
    sources = (path.read_text("utf-8") for path in (CHECKOUT / "src").rglob("*.py"))
    names = pd.Series(re.findall(r"^class ([A-Z]\w*)", "\n".join(sources), re.M))
    assert len(names) > 100
    assert not names[names.duplicated()].tolist()
