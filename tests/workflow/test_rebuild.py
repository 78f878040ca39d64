"""The annual rebuild: exactly the affected results, and the same bytes as a clean run."""

import os
import re
import shutil
import subprocess
import sys

BOOTSTRAP = "results/pairs/tables/ricker_bootstrap.csv"
REPORTS = {"report", "briefing"}
TAG_REPORTS = {"tags: study_report", "tags: study_workbook"}
TAG_STEPS = {"tags: check_inputs", "tags: tag_abundance", "tags: study_briefing"}
TAG_STEPS |= TAG_REPORTS | REPORTS


def modification_times(assessment, pattern):
    return {path: path.stat().st_mtime_ns for path in assessment.folder.glob(pattern)}


def test_a_second_run_and_a_touched_file_recompute_nothing(small):
    before = modification_times(small, "results/**/*.*")
    (small / "data/pairs.csv").touch()
    outcome = small("run")
    assert "Nothing to do" in outcome.said
    assert outcome.said.splitlines()[-1] == f"Briefing: {small / 'results/briefing.html'}"
    assert modification_times(small, "results/**/*.*") == before


def test_an_edit_with_an_old_time_rebuilds_its_study_alone_to_a_clean_runs_bytes(small, tmp_path):
    other_study = modification_times(small, "results/pairs/**/*.*")
    os.utime(small.edit("data/recoveries.csv", "47154,40", "47154,41"), (1e9, 1e9))

    assert small("run").steps == TAG_STEPS

    assert small.table("tags", "tag_abundance")["recovered"].tolist() == [41, 55]
    assert modification_times(small, "results/pairs/**/*.*") == other_study
    clean = small.copy_to(tmp_path / "elsewhere", results=False)
    clean.configure(settings={"bootstrap": {"shards": 3}})  # Neither cores nor shards may matter.
    assert "pairs: ricker_replicates 3-of-3" in clean("run", "--cores", 1).steps
    assert small.hashes() == clean.hashes()


def test_saving_the_same_values_again_recomputes_no_estimate(small):
    header, *rows = (small / "data/pairs.csv").read_text().replace(",", ";").splitlines()
    (small / "data/pairs.csv").write_text("\r\n".join([header.upper(), *rows[::-1]]), "utf-16")
    own = {
        "pairs: check_inputs",
        *(f"pairs: study_{s}" for s in ("report", "workbook", "briefing")),
    }
    assert small("run").steps == own | REPORTS
    small("verify")


def test_a_setting_rebuilds_the_steps_that_read_it(small):
    small.configure(settings={"bootstrap": {"replicates": 600, "shards": 2}})
    assert "setting bootstrap.replicates changed from 1000 to 600" in small("run", "-n").said
    steps = small("run").steps
    assert {"pairs: ricker_replicates 1-of-2", "pairs: ricker_bootstrap"} <= steps
    assert not {"pairs: ricker_parameters", "pairs: check_inputs", "tags: study_report"} & steps
    assert set(small.table("pairs", "ricker_bootstrap")["replicates"]) == {600}


def test_an_edit_to_a_library_module_rebuilds_the_steps_that_reach_it(small, own_code):
    assert "Nothing to do" in small("run").said
    before = small.table("tags", "tag_abundance")["estimate"]
    module = own_code.edit(
        "src/sealamprey/adults/lake/tags.py", "abundance = (released", "abundance = 2 * (released"
    )
    os.utime(module, (1e9, 1e9))

    assert "code changed: sealamprey/adults/lake/tags.py" in small("verify", expect=1).said
    planned = set(re.findall(r"^((?:\w+: )?\w+): ", small("run", "--dry-run").said, re.M))
    assert planned == {"tags: tag_abundance", *TAG_REPORTS, "report"}  # It gives no headline.
    assert small("run", "tags").steps == {"tags: tag_abundance", *TAG_REPORTS}
    assert (small.table("tags", "tag_abundance")["estimate"] / before).round(9).tolist() == [2, 2]


def test_an_edit_to_a_script_or_a_template_is_seen(small, own_code):
    own_code.edit("scripts/adults/lake/tag_abundance.py", "chapter 3, equations", "equations")
    own_code.edit("src/sealamprey/report/templates/style.css", "50rem", "51rem")
    said = small("run", "--dry-run").said
    assert "tags: tag_abundance: code changed: scripts/adults/lake/tag_abundance.py" in said
    assert "pairs: study_report: code changed: sealamprey/report/templates/style.css" in said
    assert "ricker" not in said


def test_a_dry_run_says_what_and_why_and_changes_nothing(small):
    before = small.hashes()
    small.edit("data/releases.csv", "555", "556")
    said = small("run", "--dry-run").said
    assert "tags: check_inputs: input changed: data/releases.csv" in said
    assert "tags: tag_abundance: input changed: results/tags/inputs/tag_releases.csv" in said
    assert "pairs" not in said
    assert small.hashes() == before


def test_a_deleted_and_an_edited_result_are_made_again(small):
    before = small.hashes()
    (small / "results/pairs/figures/ricker_bootstrap.svg").unlink()
    small.edit("results/tags/tables/tag_abundance.csv", "555", "999")
    steps = small("run").steps
    assert not any("ricker_replicates" in step for step in steps)
    assert small.hashes() == before


def test_a_study_that_is_no_longer_configured_leaves_but_a_users_file_stays(small):
    notes = small.write("results/pairs/my notes.txt", "mine")
    small.study("tags", tag_releases="data/releases.csv", tag_recoveries="data/recoveries.csv")
    outcome = small("run")
    assert outcome.steps == REPORTS
    assert re.search(r"Removed \d+ files that the configuration no longer", outcome.said)
    assert "Ricker" not in (small / "results/report.html").read_text()
    assert list((small / "results/pairs").rglob("*")) == [notes]


def test_a_result_that_lost_its_table_leaves_the_report(small):
    small.study("tags", tag_releases="data/releases.csv")
    small("run")
    assert "tag_abundance" not in (small / "results/report.html").read_text()
    assert [path.name for path in (small / "results/tags/tables").iterdir()] == ["headlines.csv"]


def test_a_target_builds_and_checks_only_what_it_needs(small):
    small.edit("data/pairs.csv", "3030", "many")
    small.edit("data/releases.csv", "555", "556")
    outcome = small("run", "results/tags/tables/tag_abundance.csv")
    assert outcome.steps == {"tags: check_inputs", "tags: tag_abundance"}
    figure = "results/tags/figures/tag_abundance.svg"
    assert small("run", figure).said.endswith(f"Result: {small / figure}\n")
    assert small("run", "tags").steps == TAG_REPORTS
    assert "Did you mean tags?" in small("run", "tag", expect=2).said
    said = small("run", "results/tags/tables/cpe_index.csv", expect=2).said
    assert "streams + trap_catches" in said


def test_a_faulty_file_stops_the_run_before_any_result_is_touched(small):
    before = small.hashes()
    small.edit("data/releases.csv", "555", "556")
    small.edit("data/pairs.csv", "12500", "about 12500")
    said = small("run", expect=2).said
    assert "data/pairs.csv, row 3, column stock: text where a number belongs" in said
    assert small.hashes() == before


def test_plain_snakemake_gives_the_same_bytes_and_sees_each_kind_of_change(
    small, own_code, tmp_path
):
    plain = small.copy_to(tmp_path / "plain", results=False)

    def snakemake(*targets):
        command = [sys.executable, "-m", "snakemake", *targets, "-s", own_code / "Snakefile", "-c1"]
        done = subprocess.run(
            command, cwd=plain.folder, env=os.environ | plain.env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return set(re.findall(r"^(?:local)?rule (\w+):", done.stderr, re.M))

    snakemake()
    assert plain.hashes() == small.hashes()
    assert "Nothing to do" in plain("run").said

    tags = "results/tags/tables/tag_abundance.csv"
    os.utime(plain.edit("data/recoveries.csv", "47154,40", "47154,41"), (1e9, 1e9))
    assert snakemake(tags, BOOTSTRAP) == {"check_inputs_1", "tag_abundance"}
    assert plain.table("tags", "tag_abundance")["recovered"].tolist() == [41, 55]
    plain.configure(seed=3)
    module = own_code.edit("src/sealamprey/adults/lake/tags.py", "import", "import ")
    os.utime(module, (1e9, 1e9))
    assert snakemake(tags, BOOTSTRAP) == {"tag_abundance", "ricker_replicates", "ricker_bootstrap"}


def test_the_validation_is_built_on_request_or_by_a_key(small, example):
    assert not (small / "results/validation.csv").exists()
    assert "\nvalidation: not built yet" not in small("run", "--dry-run").said
    assert small("run", "validation", "--dry-run").said.startswith("validation: not built yet")
    assert "validation: not built yet" in small.configure(validation=True)("run", "-n").said
    assert ">Validation</h2>" in (example / "results/report.html").read_text("utf-8")


def test_results_put_back_from_a_backup_are_brought_up_to_date(small, small_original):
    small.edit("data/recoveries.csv", "47154,40", "47154,41")
    small("run", "tags")
    shutil.copytree(small_original / "results", small / "results", dirs_exist_ok=True)
    small("run", "tags")
    assert small.table("tags", "tag_abundance")["recovered"].tolist() == [41, 55]
    assert not (small / "edited").exists()


def test_without_snakemakes_notes_nothing_is_rebuilt_and_no_change_is_missed(small):
    before = small.table("pairs", "ricker_bootstrap")
    shutil.rmtree(small / ".snakemake")
    assert "Nothing to do" in small("run").said
    steps = small.configure(seed=3)("run", BOOTSTRAP).steps
    assert steps == {
        *(f"pairs: ricker_replicates {n}-of-2" for n in "12"),
        "pairs: ricker_bootstrap",
    }
    assert not small.table("pairs", "ricker_bootstrap").equals(before)


def test_an_edit_to_a_rule_or_to_the_notes_is_seen(small, own_code):
    small.write("notes.md", "High water.")
    small.configure(notes="notes.md")("run", "briefing")
    small.write("notes.md", "Low water.")
    own_code.edit("rules/adults/lake.smk", 'tag_abundance.py"', 'tag_abundance.py", random=True')
    said = small("run", "--dry-run").said
    assert "tags: tag_abundance: seed changed" in said
    assert "\nbriefing: the notes changed" in said


def test_a_configuration_that_is_edited_during_a_run_and_put_back_leaves_no_trace(
    small, small_original, own_code
):
    edit = 'open("config.yaml", "a").write("seed: 3\\n" * os.path.exists("once"))'
    own_code.edit(
        "scripts/inputs/check_inputs.py",
        "    step.reviews =",
        f"    import os; {edit}\n    step.reviews =",
    )
    written, once = (small / "config.yaml").read_text(), small.write("once", "")
    assert "Something changed while the run" in small("run", BOOTSTRAP, expect=1).said
    once.unlink()
    small.write("config.yaml", written)
    small("run", BOOTSTRAP)
    assert (small / BOOTSTRAP).read_bytes() == (small_original / BOOTSTRAP).read_bytes()


def test_a_configuration_that_is_edited_during_the_last_step_fails_the_run(small, own_code):
    edit = '    open("config.yaml", "a").write("seed: 3\\n")\n    tags = '
    own_code.edit("scripts/adults/lake/tag_abundance.py", "    tags = ", edit)
    said = small("run", "tags/tables/tag_abundance.csv", expect=1).said
    assert "The configuration changed while the run" in said


def test_a_users_python_file_is_not_imported_by_a_step(small):
    for name in ("signal", "random", "pandas"):
        small.write(f"folder/{name}.py", "raise SystemExit('imported')")
    moved = small / "folder"
    shutil.copytree(small / "data", moved / "data")
    shutil.copy(small / "config.yaml", moved)
    table = "results/tags/tables/tag_abundance.csv"
    small("run", table, "--directory", moved)
    assert (moved / table).read_bytes() == (small / table).read_bytes()


def test_a_run_with_a_target_names_the_documents_that_it_left_out_of_date(small):
    small.configure(title="Another title")
    assert "Not up to date: results/report.html. " in small("run", "briefing").said
    small.edit("data/releases.csv", "555", "556")
    said = small("run", "results/tags/tables/tag_abundance.csv").said
    assert "Not up to date: results/briefing.html and results/report.html. " in said


def test_reviews_that_are_lost_or_restored_are_noticed(empty):
    header, checks = "stream,year,catch,estimate,cv_percent\n", "results/mine/checks.csv"
    empty.write("runs.csv", f"{header}A,2000,90,50,10\nB,2000,40,50,10\n")
    review = {"table": "stream_estimates", "reviewed": True, "reason": "Known"}
    study = {"inputs": {"stream_estimates": "runs.csv"}, "corrections": [review]}
    empty.configure(studies={"mine": study})("run", checks)
    first = (empty / "reviews/mine.json").read_text()
    assert "Nothing to do" in empty("run", checks).said

    (empty / "reviews/mine.json").unlink()
    assert "reviews/mine.json changed" in empty("run", "--dry-run", checks).said
    empty.edit("runs.csv", "B,2000,40", "B,2000,95")
    assert "1 new review will accept the 2 problems" in empty("run", checks).said

    empty.write("reviews/mine.json", first)
    assert "not the problem that was reviewed" in empty("run", checks).said
    assert "not the problem that was reviewed" in (empty / checks).read_text("utf-8")


def test_a_renamed_study_keeps_its_reviews_and_another_study_has_its_own(empty):
    header = "stream,year,catch,estimate,cv_percent\n"
    empty.write("runs.csv", f"{header}A,2000,90,50,10\nB,2000,40,50,10\n")
    empty.write("others.csv", f"{header}C,2000,90,50,10\n")
    review = {"table": "stream_estimates", "reviewed": True, "reason": "Known"}
    mine, other = (
        {"inputs": {"stream_estimates": name}, "corrections": [review]}
        for name in ("runs.csv", "others.csv")
    )
    assert (
        "0 errors and 0 warnings" in empty.configure(studies={"a": mine, "b": other})("check").said
    )
    empty.edit("runs.csv", "B,2000,40", "B,2000,95")
    said = empty.configure(studies={"renamed": mine})("check").said
    assert "0 errors and 1 warning" in said
    assert "not the problem that was reviewed" in said
    assert (empty / "reviews/renamed.json").exists()


def test_a_faulty_correction_is_named_by_its_line(empty):
    empty.write("runs.csv", "stream,year,estimate\nA,2000,50\n")
    empty.write(
        "config.yaml",
        "studies:\n  a:\n    inputs: {stream_estimates: runs.csv}\n    corrections:\n"
        "      - {table: stream_estimates, where: {year: [2000, 2002]}, exclude: yes, reason: R}\n",
    )
    assert "config.yaml, line 5, column 9: correction 1" in empty("run", expect=2).said


def test_a_copy_of_a_studys_results_is_left_whole(small):
    shutil.copytree(small / "results/tags", small / "results/tags last year")
    before = small.hashes()
    assert "Removed" not in small("run").said
    assert small.hashes() == before
