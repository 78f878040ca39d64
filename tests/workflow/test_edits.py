"""A result that a user has changed is never lost."""

import os
import shutil
import subprocess
import sys

from support import CHECKOUT

TABLE = "results/tags/tables/tag_abundance.csv"


def kept(assessment):
    files = (path for path in (assessment / "edited").rglob("*") if path.is_file())
    return {path.relative_to(assessment / "edited").as_posix(): path.read_bytes() for path in files}


def test_each_edit_of_a_report_is_kept_and_none_over_another(small, small_original):
    for edit in (b"my first edit", b"my second edit"):
        (small / "results/report.docx").write_bytes(edit)
        said = small("run").said
    assert "your version is kept as edited/report (2).docx" in said
    assert kept(small) == {"report.docx": b"my first edit", "report (2).docx": b"my second edit"}
    assert small.hashes() == small_original.hashes()


def test_a_dry_run_says_what_it_would_keep_and_keeps_nothing(small):
    small.write(TABLE, "mine")
    assert f"Would keep your version of {TABLE}" in small("run", "--dry-run").said
    assert not (small / "edited").exists()


def test_a_file_without_a_record_is_kept_too(small):
    (small / "results/tags/provenance/tag_abundance.json").unlink()
    small.write(TABLE, "mine")
    small("run", TABLE)
    assert kept(small)["tags/tables/tag_abundance.csv"] == b"mine"


def test_notes_in_the_checks_survive_check_and_its_own_writing_is_no_edit(small):
    small.write("results/tags/checks.csv", "looked into")
    small.edit("data/releases.csv", "1999,parasitic,900\n", "1999,parasitic,900\n" * 2)
    assert "edited/tags/checks.csv" in small("check").said
    assert "edited" not in small("run", "--dry-run").said + small("run", TABLE).said
    assert kept(small) == {"tags/checks.csv": b"looked into"}


def test_an_edit_made_while_the_run_works_is_kept(small, own_code):
    edit = '    open("results/report.docx", "w").write("typed meanwhile")\n    tags = '
    own_code.edit("scripts/adults/lake/tag_abundance.py", "    tags = ", edit)
    assert "edited/report.docx" in small("run").said
    assert kept(small) == {"report.docx": b"typed meanwhile"}


def test_where_the_edit_cannot_be_kept_it_is_not_overwritten(small):
    small.write(TABLE, "mine")
    small.write("edited", "a file in the folder's place")
    assert "edited" in small("run", expect=1).said
    assert (small / TABLE).read_text() == "mine"


def test_plain_snakemake_builds_nothing_from_an_edit_and_trace_warns_of_it(small):
    small.edit(TABLE, "parasitic", "mine")
    assert f"{TABLE} has changed since" in small("trace", "results/tags/report.html").said
    command = [sys.executable, "-m", "snakemake", "-s", CHECKOUT / "Snakefile", "-c1"]
    done = subprocess.run(command, cwd=small.folder, capture_output=True, text=True)
    assert done.returncode
    assert f"{TABLE} was edited, so nothing is built from it" in done.stderr


def test_plain_snakemake_keeps_an_edit(small):
    small.write(TABLE, "mine")
    command = [sys.executable, "-m", "snakemake", "-s", CHECKOUT / "Snakefile", "-c1", "-f", TABLE]
    subprocess.run([*command, "-n"], cwd=small.folder, check=True, capture_output=True)
    assert not (small / "edited").exists()
    subprocess.run(command, cwd=small.folder, check=True, capture_output=True)
    assert kept(small) == {"tags/tables/tag_abundance.csv": b"mine"}


def test_a_copied_folder_without_its_cache_has_no_edits(small):
    shutil.rmtree(small / ".sealamprey")
    os.utime(small / "results/report.docx", (0, 0))
    small.edit("data/releases.csv", "555", "556")
    small("run")
    assert not (small / "edited").exists()


def test_a_report_that_an_editor_has_open_is_named(small):
    small.write("results/~$eport.docx", "")
    (small / "results/report.html").unlink()
    assert "results/report.docx seems to be open" in small("run").said


def test_an_edited_result_of_a_study_that_is_gone_is_named(small):
    small.write(TABLE, "mine")
    small.edit("config.yaml", "  tags:\n", "  renamed:\n")
    said = small("run", "results/renamed/tables/tag_abundance.csv").said
    assert f"{TABLE} is no longer built" in said
    assert (small / TABLE).read_text() == "mine"
