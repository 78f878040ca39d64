"""The command in Windows' own Python, under Wine."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest
import wine
from filelock import FileLock
from support import CHECKOUT, ST_MARYS, TAG_RECOVERIES, TAG_RELEASES, Assessment

from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.folder import obstacles

RUN = ("-m", "sealamprey", "run")
#: A worker takes seconds to start there.
ONE_CORE = (*RUN, "--cores", "1")
TABLE = "results/tags/tables/tag_abundance.csv"
SOURCE = 'Fish & Wildlife > owned.txt | "100%PATH%" ' + "and a long tail " * 600
DETECTIONS = (
    "animal_id,detection_timestamp_utc,glatos_array,"
    "transmitter_codespace,transmitter_id,receiver_sn\n"
    "A,2012-05-01 10:00:00,Île,A69,1,7\nA,2012-05-01 10:01:00,Île,A69,1,7\n"
)


def tags(assessment, releases="data/releases.csv"):
    assessment.write("data/releases.csv", TAG_RELEASES)
    assessment.write("data/recoveries.csv", TAG_RECOVERIES)
    return assessment.study("tags", tag_releases=releases, tag_recoveries="data/recoveries.csv")


def prepare(assessment):
    """A NUTS fit, a bootstrap in shards, a workbook and detections."""
    shutil.copytree(CHECKOUT / "resources/cheboygan", assessment / "data")
    pd.read_csv(ST_MARYS / "stock_recruit.csv").to_excel(assessment / "data/été.xlsx", index=False)
    assessment.write("data/detections.csv", DETECTIONS)
    passage = {
        "source": SOURCE,
        "inputs": {"encounter_histories": r"data\encounter_histories.csv"},
        "settings": {"passage": {"unmarked_catch": 13580}},
    }
    others = {"stock_recruit": r"data\été.xlsx", "detections": r".\data\detections.csv"}
    assessment.configure(studies={"Rivière A": passage, "others": {"inputs": others}})


@pytest.fixture(scope="session")
def windows(shared_folder):
    if missing := wine.lacking():
        pytest.skip(f"Windows' Python needs {', '.join(missing)}")
    system = wine.Windows(Path(os.environ.get("SEALAMPREY_WINE", shared_folder / "windows")))
    system.home.mkdir(exist_ok=True)
    with FileLock(shared_folder / "windows.lock"):
        if not (shared_folder / "windows.installed").exists():
            system.install()
            (shared_folder / "windows.installed").touch()
    return system


def test_a_whole_report_has_the_numbers_that_linux_gives(windows, built_once, tmp_path):
    linux = built_once("for windows", prepare)
    ours = Assessment(tmp_path / "Évaluation 2026")
    prepare(ours)
    assert "Rivière A: passage" in windows.python(*RUN, folder=ours.folder)

    assert ours.hashes().keys() == linux.hashes().keys()
    assert not list(ours.folder.glob("owned*"))
    assert "Fish &amp; Wildlife" in (ours / "results/report.html").read_text(encoding="utf-8")
    tables = {p: sha for p, sha in linux.hashes().items() if "/tables/" in p or "/inputs/" in p}
    exact = {path: sha for path, sha in tables.items() if "Rivière A/tables" not in path}
    assert "results/others/tables/ricker_bootstrap.csv" in exact
    assert exact.items() <= ours.hashes().items()
    # The systems' logarithms differ in their last digit, and from there a chain goes its own way.
    found, expected = (each.table("Rivière A", "passage_parameters") for each in (ours, linux))
    assert found["status"].tolist() == expected["status"].tolist()
    monte_carlo_error = expected["se"] / expected["ess"].clip(upper=1000) ** 0.5
    assert ((found["estimate"] - expected["estimate"]).abs() <= 5 * monte_carlo_error).all()

    (ours / "results/report.docx").write_bytes(b"edited in Word")
    assert "edited/report.docx" in windows.python(*ONE_CORE, folder=ours.folder)
    assert "match their recorded" in windows.python(
        "-m", "sealamprey", "verify", folder=ours.folder
    )
    traced = windows.python(
        "-m", "sealamprey", "trace", r"results\others\tables\ricker_tests.csv", folder=ours.folder
    )
    assert "data/été.xlsx" in traced


def test_a_network_folder_with_a_file_on_another_drive(windows, empty, tmp_path):
    (windows.drives / "unc/server").mkdir(parents=True, exist_ok=True)
    for name, folder in (("unc/server/share", tmp_path), ("f:", empty / "data")):
        (windows.drives / name).unlink(missing_ok=True)
        (windows.drives / name).symlink_to(folder)
    tags(empty, releases=r"F:\releases.csv")
    there = ("--directory", r"\\server\share\my assessment")
    said = windows.python(*ONE_CORE, TABLE.replace("/", "\\"), *there, folder="/")
    assert r"Result: \\server\share\my assessment\results" in said
    assert empty.table("tags", "tag_abundance")["released"].tolist() == [555, 900]


HOLDING = """
import subprocess, sys
with open(sys.argv[1]):
    sys.exit(subprocess.run([sys.executable, *sys.argv[2:]]).returncode)
"""


def test_a_result_that_is_open_is_named_before_anything_changes(windows, empty):
    tags(empty)("run", TABLE)
    before = empty.hashes()
    empty.edit("data/releases.csv", "555", "556")
    said = windows.python("-c", HOLDING, TABLE, *ONE_CORE, TABLE, folder=empty.folder, expect=1)
    assert said.startswith(f"{TABLE} is open in another program, such as Excel or Word. Close it.")
    assert empty.hashes() == before

    # Once it is closed; and under a name that, to Windows, is that of the old folder.
    empty.edit("config.yaml", "  tags:\n", "  Tags:\n")
    windows.python(*ONE_CORE, TABLE.replace("/tags/", "/Tags/"), folder=empty.folder)
    assert empty.table("Tags", "tag_abundance")["released"].tolist() == [556, 900]
    assert not (empty / "edited").exists()


def pythons_in(folder, last_word):
    """Wine's processes, as Linux sees them."""
    return [
        process
        for process in psutil.process_iter(["cmdline", "cwd"])
        if process.info["cwd"] == str(folder)
        and re.match(rf"Z:.*python\.exe .*{last_word}", " ".join(process.info["cmdline"] or []))
    ]


def has_worked(process):
    try:
        return process.cpu_times().user > 1
    except psutil.NoSuchProcess:
        return False


def test_a_step_does_not_outlive_a_killed_run(windows, empty):
    empty.write("pairs.csv", (ST_MARYS / "stock_recruit.csv").read_text())
    empty.study("pairs", stock_recruit="pairs.csv")
    table = "results/pairs/tables/ricker_bootstrap.csv"
    empty("run", "results/pairs/tables/ricker_parameters.csv")
    empty.study("pairs", {"bootstrap": {"replicates": 10_000_000}}, stock_recruit="pairs.csv")
    command = windows.command("wine", "python.exe", *RUN, table)
    quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    with subprocess.Popen(command, cwd=empty.folder, **quiet) as started:
        # A process is created suspended, so the step must first be seen to work.
        while not any(map(has_worked, pythons_in(empty.folder, "spawn_main"))):
            assert started.poll() is None
            time.sleep(0.2)
        (run,) = pythons_in(empty.folder, "sealamprey run ")
        run.kill()
    deadline = time.monotonic() + 120
    while (steps := pythons_in(empty.folder, "spawn_main")) and time.monotonic() < deadline:
        time.sleep(0.2)
    for step in steps:
        step.kill()
    assert not steps
    assert not list(empty.folder.glob(".sealamprey/replicates/**/*.bin"))


def test_a_folder_whose_results_have_paths_of_nearly_260_characters(windows, tmp_path):
    room = 255 - len(wine.windows_path(tmp_path / "x" / TABLE))
    deep = tags(Assessment(tmp_path / ("x" * room)))
    windows.python(*ONE_CORE, TABLE, folder=deep.folder)
    assert len(deep.table("tags", "tag_abundance")) == 2


def test_a_folder_too_deep_for_windows_is_refused_with_the_excess(tmp_path, monkeypatch):
    """Wine has no such limit, so this stands in for Windows' refusal to write."""
    deep = tmp_path / ("x" * (189 - len(str(tmp_path))))
    deep.mkdir()
    monkeypatch.chdir(deep)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(obstacles, "_can_write", lambda characters: False)
    obstacles.refuse_long_paths(["results/report.html"])
    with pytest.raises(InputFault, match="too long for Windows by 6 characters"):
        obstacles.refuse_long_paths([TABLE])
