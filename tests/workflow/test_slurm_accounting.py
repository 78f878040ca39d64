"""Refusals, retries and interruptions, on a real Slurm that keeps accounts."""

import os
import shutil
import signal

import pytest
from one_node_slurm import cluster_with_accounting, lacking, wait_until
from support import CHECKOUT

TABLE = "results/pairs/tables/ricker_bootstrap.csv"
SHARD_SCRIPT = "scripts/recruitment/ricker/ricker_replicates.py"
OFTEN = ("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1)
RUN = ("run", TABLE, "--profile", "slurm")

FAILING_ONCE = """

def main(step, original=main):
    import pathlib

    if step._job.shard == "2-of-2" and not pathlib.Path("failed").exists():
        pathlib.Path("failed").touch()
        raise MemoryError("the node ran out")
    original(step)
"""
WATCHED = """

def main(step, original=main):
    with open("seen", "a", buffering=1) as seen:
        print("start", file=seen)
        original(step)
        print("end", file=seen)
"""
HELD_UP = """

def main(step, original=main):
    import pathlib, time

    pathlib.Path("started").touch()
    while not pathlib.Path("go on").exists():
        time.sleep(0.1)
    original(step)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    if missing := lacking(accounting=True):
        pytest.skip(f"a Slurm with accounting needs {', '.join(missing)}")
    with cluster_with_accounting(tmp_path_factory.mktemp("slurm") / "jobs.log") as running:
        yield running


@pytest.fixture
def slurm(cluster):
    yield cluster
    if left := queue(cluster):
        cluster("scancel", *left)


@pytest.fixture
def unsampled(small, tmp_path):
    """The small assessment without its bootstrap. Each call of sbatch adds a line to `sent`."""
    (small / TABLE).unlink()
    shutil.rmtree(small / ".sealamprey/replicates")
    counter = small.write(
        "bin/sbatch", f'#!/bin/sh\necho >>sent\nexec {shutil.which("sbatch")} "$@"'
    )
    counter.chmod(0o755)
    small.env["PATH"] = f"{counter.parent}{os.pathsep}{os.environ['PATH']}"
    small.env["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    return small


@pytest.fixture
def start(slurm):
    """Starts a run beside the cluster, and ends it after a test that has not."""
    runs = []

    def started(assessment, *arguments):
        runs.append(assessment.start(*arguments, wrapper=slurm.beside))
        return runs[-1]

    yield started
    for run in runs:
        with run:
            run.kill()


def queue(slurm, columns="%i"):
    return sorted(slurm("squeue", "--noheader", f"--format={columns}"))


def sent(assessment):
    return len((assessment / "sent").read_text()) if (assessment / "sent").exists() else 0


def extend(code, addition, script=SHARD_SCRIPT):
    (code / script).write_text((code / script).read_text() + addition)


@pytest.mark.parametrize(
    ("options", "reason", "calls"),
    [
        (["--account", "perch"], "account perch appears to be invalid. Available accounts:", 0),
        (["--partition", "nowhere"], "sbatch: error: invalid partition specified: nowhere", 2),
        (
            ["--", "--set-resources", "ricker_replicates:mem_mb=9000"],
            "Requested node configuration is not available. It asked for 9000 MB and 10 minutes",
            2,
        ),
        (["--partition", "brief", "--", *OFTEN], "never start it: PartitionTimeLimit.", 2),
        (["--partition", "trout_only", "--account", "lamprey", "--", *OFTEN], "not lamprey).", 2),
    ],
    ids=["account", "partition", "memory", "time", "partition of another account"],
)
def test_a_refusal_is_shown_at_once_and_not_retried(options, reason, calls, slurm, unsampled):
    said = unsampled(*RUN, *options, expect=1, wrapper=slurm.beside).said
    at_once, *failed = said.split("Failed: pairs: ricker_replicates")
    assert at_once.count(reason) == 1
    assert [reason in line for line in failed] == [True, True]
    assert sent(unsampled) == calls
    assert queue(slurm) == []


def test_a_retry_gets_more_memory_and_time_and_is_charged_to_the_account(
    slurm, unsampled, small_original, own_code
):
    extend(own_code, FAILING_ONCE)
    unsampled(*RUN, "--account", "trout", "--", *OFTEN, wrapper=slurm.beside)
    assert unsampled.hashes()[TABLE] == small_original.hashes()[TABLE]
    columns = "--format=Account,State,ReqMem,TimelimitRaw,WorkDir"
    charged = slurm("sacct", "--allocations", "--noheader", "--parsable2", columns)
    assert sorted(job.rpartition("|")[0] for job in charged if str(unsampled.folder) in job) == [
        "trout|COMPLETED|1000M|10",
        "trout|COMPLETED|2000M|20",
        "trout|FAILED|1000M|10",
    ]
    assert not (unsampled / ".sealamprey/slurm.json").exists()


def test_steps_beside_the_cluster_keep_to_their_cores(slurm, small, own_code):
    for script in ("adults/lake/tag_abundance.py", "recruitment/ricker/ricker_parameters.py"):
        extend(own_code, WATCHED, f"scripts/{script}")
    tables = ("tags/tables/tag_abundance.csv", "pairs/tables/ricker_parameters.csv")
    small("run", *tables, "--profile", "slurm", "--cores", 1, wrapper=slurm.beside)
    assert (small / "seen").read_text().split() == ["start", "end", "start", "end"]


def test_jobs_that_someone_cancels_end_the_run_and_are_not_sent_again(slurm, unsampled, start):
    run = start(unsampled, *RUN, "--partition", "paused", "--cores", 1, "--", *OFTEN)
    wait_until(lambda: len(queue(slurm)) == 2, "jobs")  # --cores does not limit those.
    slurm("scancel", *queue(slurm))
    said = run.communicate(timeout=120)[0]
    assert run.returncode == 1
    assert "Failed: pairs: ricker_replicates 1-of-2. On Slurm, it was cancelled." in said
    assert sent(unsampled) == 2


def test_mcmc_asks_for_a_core_a_chain_and_ctrl_c_cancels_it(slurm, empty, start):
    empty.study("river", release_groups=CHECKOUT / "resources/st_marys/release_groups.csv")
    rarely = ("--slurm-init-seconds-before-status-checks", 3600)
    table = "results/river/tables/trap_performance.csv"
    options = ("--profile", "slurm", "--partition", "paused", "--cores", 1, "--", *rarely)
    run = start(empty, "run", table, *options)
    wait_until(lambda: queue(slurm), "job")
    assert queue(slurm, "%C cores, %m") == ["2 cores, 2000M"]
    os.killpg(run.pid, signal.SIGINT)
    assert "Stopped." in run.communicate(timeout=120)[0]
    assert run.returncode == 130
    assert queue(slurm) == []


def test_after_a_kill_the_next_run_cancels_this_folders_jobs_and_no_others(
    slurm, unsampled, small_original, own_code, start, tmp_path
):
    extend(own_code, HELD_UP)
    one_at_a_time = ("--set-resources", "ricker_replicates:mem_mb=5000")
    run = start(unsampled, *RUN, "--", *one_at_a_time)
    wait_until((unsampled / "started").exists, "step")
    run.kill()
    run.wait()
    assert queue(slurm, "%T") == ["PENDING", "RUNNING"]
    stranded, name = queue(slurm), queue(slurm, "%j")[0]

    copy = unsampled.copy_to(tmp_path / "a copy")
    hold = ("sbatch", "--parsable", "--hold", "--account=lamprey", "--wrap=true")
    others = [
        *slurm(*hold, f"--job-name={name}", f"--chdir={tmp_path}"),
        *slurm(*hold, f"--job-name={name}", f"--chdir={unsampled.folder}", "--uid=nobody"),
        *slurm(*hold, "--job-name=sealamprey_by_hand", f"--chdir={unsampled.folder}"),
    ]
    assert "Cancelled" not in copy("run", "tags", "--profile", "slurm", wrapper=slurm.beside).said
    unsampled("run", "--dry-run", wrapper=slurm.beside)
    assert queue(slurm) == sorted(stranded + others)

    unsampled.env["SQUEUE_PARTITION"] = "second"
    (unsampled / "started").unlink()
    again = start(unsampled, "run", TABLE)  # Even without the profile.
    wait_until((unsampled / "started").exists, "step")
    assert queue(slurm) == sorted(others)
    (unsampled / "go on").touch()
    assert "Cancelled 2 Slurm jobs that an earlier run had left." in again.communicate()[0]
    assert again.returncode == 0
    assert unsampled.hashes()[TABLE] == small_original.hashes()[TABLE]
    assert sent(unsampled) == 2
