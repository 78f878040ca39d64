"""Runs that are killed, interrupted, short of disk or started twice."""

import os
import signal
import sys
import time
from unittest.mock import Mock

import pytest
from rich.progress import Progress

from sealamprey.commands.progress import Display

STALLING = """

def main(step, original=main):
    import os, pathlib, time
    from sealamprey.pipeline import files

    original(step)
    if "STALL" in os.environ:
        with files.replacing("results/tags/tables/tag_abundance.csv") as file:
            file.write(b"half a table")
            file.flush()
            pathlib.Path("stalled").touch()
            time.sleep(300)
"""


@pytest.fixture
def stalled(small, own_code):
    """A run that is held in the middle of writing a table."""
    script = own_code / "scripts/adults/lake/tag_abundance.py"
    script.write_text(script.read_text() + STALLING)
    small.env["STALL"] = "1"
    process = small.start("run")
    del small.env["STALL"]
    while not (small / "stalled").exists():
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.05)
    yield process
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


def assert_recovers(small, small_original):
    assert "tag_abundance" in small("verify", expect=1).said
    assert "tags: tag_abundance" in small("run").steps
    small("verify")
    assert not (small / "edited").exists()
    now, before = small.hashes(), small_original.hashes()
    assert now.keys() == before.keys()
    assert all(now[path] == before[path] for path in now if path.endswith((".csv", ".png", ".svg")))


def test_a_second_run_is_refused_and_after_kill_9_the_next_recovers(stalled, small, small_original):
    assert "Another run is already working" in small("run", expect=1).said
    os.killpg(stalled.pid, signal.SIGKILL)
    stalled.wait()
    assert b"half" not in (small / "results/tags/tables/tag_abundance.csv").read_bytes()
    assert_recovers(small, small_original)


def test_ctrl_c_stops_in_plain_words_and_the_next_run_recovers(stalled, small, small_original):
    os.killpg(stalled.pid, signal.SIGINT)
    said, _ = stalled.communicate(timeout=120)
    assert stalled.returncode == 130
    assert "Stopped" in said
    assert "Traceback" not in said
    assert_recovers(small, small_original)


def test_a_step_does_not_outlive_a_run_that_was_killed_alone(stalled, small, small_original):
    stalled.kill()
    stalled.communicate(timeout=60)  # Returns once no step holds the pipe open.
    assert_recovers(small, small_original)


def test_after_a_full_disk_the_next_run_gives_a_clean_runs_bytes(small_original, tmp_path):
    fresh = small_original.copy_to(tmp_path / "fresh", results=False)
    no_file_over_30_kb = (
        "import os, resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (30000, 30000));"
        "os.execv(sys.argv[1], sys.argv[1:])"
    )
    said = fresh("run", expect=1, wrapper=[sys.executable, "-c", no_file_over_30_kb]).said
    assert "File too large" in said
    clean = small_original.hashes()
    assert fresh.hashes().items() < clean.items()
    fresh("run")
    assert fresh.hashes() == clean


def test_a_failed_step_is_named_with_its_log_and_exits_1(small, own_code):
    own_code.edit("scripts/adults/lake/tag_abundance.py", "    tags = ", "    1 / 0\n    tags = ")
    assert "Failed: tags: tag_abundance. See logs/tags/tag_abundance.log" in (
        small("run", expect=1).said
    )
    assert "ZeroDivisionError" in (small / "logs/tags/tag_abundance.log").read_text()


def test_a_step_that_crashes_its_worker_fails_alone(small, own_code):
    crash = "    import ctypes; ctypes.string_at(0)\n    tags = "
    own_code.edit("scripts/adults/lake/tag_abundance.py", "    tags = ", crash)
    outcome = small.configure(seed=3)("run", expect=1)
    assert "tags: tag_abundance: its process ended with the code -11" in outcome.said
    assert "Failed: tags: tag_abundance. See logs/tags/tag_abundance.log" in outcome.said
    assert "tag_abundance.py" in (small / "logs/tags/tag_abundance.log").read_text()
    assert "pairs: study_report" in outcome.steps


def test_a_long_step_is_named_with_its_time(capsys, monkeypatch):
    job = Mock(files_to_replace=lambda folder: [], shard="1-of-1")
    job.name = "huron: bayesian_recommended"
    monkeypatch.setattr(time, "monotonic", clock := Mock(return_value=0))
    display = Display(Progress(disable=True), 3)
    display.started(job)
    for seconds in (59, 75, 80):
        clock.return_value = seconds
        display.tick()
    assert capsys.readouterr().out == "Still running: huron: bayesian_recommended (1:15)\n"
