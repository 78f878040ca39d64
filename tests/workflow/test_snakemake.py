"""Snakemake's own options, and the workflow as a module of another."""

import json
import subprocess
import sys

import pytest
from support import CHECKOUT

TABLE = "results/tags/tables/tag_abundance.csv"
BOOTSTRAP = "results/pairs/tables/ricker_bootstrap.csv"


def snakemake(folder, *arguments, expect=0):
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == expect, done.stderr
    return done.stdout + done.stderr


def record(folder, step="ricker_bootstrap"):
    return json.loads((folder / f"results/pairs/provenance/{step}.json").read_text())


@pytest.mark.parametrize(
    "options",
    [["--config", "seed=5"], ["-C", "seed=5"], ["--configfile=config.yaml"], ["--until", "report"]],
)
def test_run_refuses_what_it_would_not_obey_even_with_nothing_to_do(small_original, options):
    assert "is refused" in small_original("run", "--", *options, expect=2).said


def test_a_profile_cannot_bring_a_configuration_either(small):
    small.write("mine/config.yaml", "config: [seed=5]\n")
    assert "--config is refused" in small("run", "--profile", "mine", expect=2).said


@pytest.mark.parametrize("option", ["--dag", "--rulegraph"])
def test_a_graph_is_printed_and_nothing_is_built(small, option):
    (small / TABLE).unlink()
    said = small("run", "--", option).said
    assert "digraph" in said
    assert "tag_abundance" in said
    assert not (small / TABLE).exists()


def test_snakemakes_dry_run_and_forcing_are_obeyed(small, small_original):
    assert "tags: tag_abundance: forced" in small("run", "--", "-n", "--forceall").said
    forced = small("run", BOOTSTRAP, "--", "--forcerun", "ricker_replicates").steps
    assert {"pairs: ricker_replicates 1-of-2", "pairs: ricker_bootstrap"} <= forced
    assert "pairs: ricker_parameters" not in forced
    assert small.hashes() == small_original.hashes()


def test_plain_snakemake_lays_its_configuration_over_the_folders(small):
    small.write("other.yaml", "seed: 5\nsettings: {bootstrap: {replicates: 250}}\n")
    ours = [BOOTSTRAP, "-s", CHECKOUT / "Snakefile", "--configfile", "other.yaml"]
    snakemake(small.folder, *ours, "--config", "settings={bootstrap: {replicates: 500}}")
    built = record(small)
    assert (built["seed"], built["settings"]["bootstrap.replicates"]) == (5, 500)
    said = snakemake(small.folder, *ours, "--config", "sead=1", expect=2)
    assert "config.yaml with other.yaml with --config: sead: unknown setting" in said


HOST = """
import sealamprey

module lampreys:
    snakefile: sealamprey.snakefile()
    {about}

use rule * from lampreys {renamed}

rule mine:
    input: "{prefix}results/pairs/tables/ricker_bootstrap.csv"
    output: "mine.csv"
    run: open(output[0], "w").write(open(input[0]).read())
"""


def test_as_a_module_with_a_folder_and_names_of_its_own(small_original, tmp_path):
    inner = small_original.copy_to(tmp_path / "lampreys", results=False)
    host = HOST.format(about='prefix: "lampreys"', renamed="as sl_*", prefix="lampreys/")
    (tmp_path / "Snakefile").write_text(host)
    snakemake(tmp_path, "mine", "sl_all", "--force-use-threads")
    assert (tmp_path / "mine.csv").read_bytes() == (small_original / BOOTSTRAP).read_bytes()
    assert inner.hashes() == small_original.hashes()
    assert "Nothing to be done" in snakemake(tmp_path, "mine", "sl_all", "--force-use-threads")


def test_as_a_module_that_is_given_its_configuration(small_original, tmp_path):
    folder = small_original.copy_to(tmp_path / "host", results=False)
    (folder / "config.yaml").unlink()
    config = {"seed": 7, "studies": {"pairs": {"inputs": {"stock_recruit": "data/pairs.csv"}}}}
    folder.write("Snakefile", HOST.format(about=f"config: {config}", renamed="", prefix=""))
    snakemake(folder.folder, "mine")
    assert record(folder)["seed"] == 7


def test_no_text_of_a_users_reaches_a_shell(small):
    source = "Fish & Wildlife $(touch owned) `touch owned` %PATH% '\" " + "long " * 2000
    small.edit("config.yaml", "  tags:\n", f"  tags:\n    source: {json.dumps(source)}\n")
    said = snakemake(small.folder, "results/tags/report.html", "-s", CHECKOUT / "Snakefile", "-p")
    assert "study_report" in said
    assert "Wildlife" not in said
    assert "Fish &amp; Wildlife $(touch owned)" in (small / "results/tags/report.html").read_text()
    assert not (small / "owned").exists()
