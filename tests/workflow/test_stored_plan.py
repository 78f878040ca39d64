"""The stored jobs save time, and never hide a change."""

import subprocess
import sys

import pytest

from sealamprey.pipeline import layout, stored_plan, warm_start
from sealamprey.pipeline.config import load_config
from sealamprey.pipeline.engine import load_plan
from sealamprey.pipeline.stored_plan import StoredPlan


def modules_of_a_run(assessment):
    assessment.env["PYTHONPROFILEIMPORTTIME"] = "1"
    said = assessment("run").said
    assert "Nothing to do" in said
    return {line.rpartition("|")[2].strip() for line in said.splitlines()}


def test_a_run_with_nothing_to_do_loads_neither_snakemake_nor_pandas(small):
    (small / layout.PLAN).unlink(missing_ok=True)
    assert "snakemake.api" in modules_of_a_run(small)
    assert not {"snakemake", "pandas"} & modules_of_a_run(small)


@pytest.fixture
def stored(small, monkeypatch):
    monkeypatch.chdir(small.folder)
    StoredPlan(load_config(small.folder)).write(plan := load_plan())
    return plan


def recalled(assessment):
    return StoredPlan(load_config(assessment.folder)).read()


def test_the_stored_jobs_are_those_of_the_rules(small, stored):
    again = recalled(small)
    assert list(map(vars, again.jobs)) == list(map(vars, stored.jobs))
    assert list(again.rule_of.values()) == list(stored.rule_of.values())
    assert list(again.maker) == list(stored.maker)


@pytest.mark.parametrize(
    "change",
    [{"seed": 7}, {"effort": "full"}, {"title": "New"}, {"settings": {"bootstrap": {"shards": 3}}}],
)
def test_any_change_to_the_configuration_outdates_them(small, stored, change):
    small.configure(**change)
    assert recalled(small) is None


def test_an_edit_to_the_notes_outdates_them(small, monkeypatch):
    small.write("notes.md", "High water.")
    small.configure(notes="notes.md")
    small("run")
    monkeypatch.chdir(small.folder)
    assert recalled(small)
    small.write("notes.md", "Low water.")
    assert recalled(small) is None


def test_another_version_of_a_package_outdates_them(small, stored, monkeypatch):
    real = stored_plan.version_of
    monkeypatch.setattr(stored_plan, "version_of", lambda n: "0" if n == "scipy" else real(n))
    assert recalled(small) is None


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-9], lambda b: b.replace(b"tags", b"gats"), bytes.upper]
)
def test_a_damaged_file_is_not_used(small, stored, damage):
    (small / layout.PLAN).write_bytes(damage((small / layout.PLAN).read_bytes()))
    assert recalled(small) is None


def test_an_edit_to_a_rule_is_seen(small, own_code):
    assert "Nothing to do" in small("run").said
    own_code.edit("rules/adults/lake.smk", 'tag_abundance.py"', 'tag_abundance.py", random=True')
    assert "tags: tag_abundance: seed changed" in small("run", "--dry-run").said


def test_nothing_that_the_steps_fork_from_loads_jax():
    modules = [*warm_start._SHARED, *warm_start._FOR_REPORTS]
    code = f"import sys, {', '.join(modules)}; sys.exit('jax' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
