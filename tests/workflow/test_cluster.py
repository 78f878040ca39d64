"""Shards, and a real one-node Slurm."""

import os
import re
import shutil
import sys

import pytest
from support import CHECKOUT

from sealamprey.pipeline import cluster
from sealamprey.pipeline.blocks import block_sizes, shard_names

FAILING_ONCE = """

def main(step, original=main):
    import pathlib

    with open("attempts", "a") as attempts:
        print(step._job.shard, file=attempts)
    if step._job.shard == "2-of-2" and not pathlib.Path("failed").exists():
        pathlib.Path("failed").touch()
        raise MemoryError("the node ran out")
    original(step)
"""


@pytest.mark.parametrize("replicates", [2, 250, 251, 2500, 10_000_000])
@pytest.mark.parametrize("shards", [1, 3, 1000])
def test_shards_cover_the_same_blocks_once(replicates, shards):
    divided = [block_sizes(replicates, name) for name in shard_names(replicates, shards)]
    assert all(divided)
    blocks = [block for sizes in divided for block in sizes.items()]
    assert blocks == list(block_sizes(replicates, "1-of-1").items())
    assert sum(size for _, size in blocks) == replicates


def test_another_seed_gives_other_replicates_of_the_same_fit(small, small_original):
    small.configure(seed=1)("run", "results/pairs/tables/ricker_bootstrap.csv")
    now, before = small.hashes(), small_original.hashes()
    fit, bootstrap = (f"results/pairs/tables/ricker_{n}.csv" for n in ("parameters", "bootstrap"))
    assert now[fit] == before[fit]
    assert now[bootstrap] != before[bootstrap]


def test_a_failed_shard_is_retried_alone(small, small_original, own_code):
    script = own_code / "scripts/recruitment/ricker/ricker_replicates.py"
    script.write_text(script.read_text() + FAILING_ONCE)
    table = "results/pairs/tables/ricker_bootstrap.csv"
    small("run", table)
    assert sorted((small / "attempts").read_text().split()) == ["1-of-2", "2-of-2", "2-of-2"]
    assert small.hashes()[table] == small_original.hashes()[table]


@pytest.mark.parametrize(
    ("sacct_exits", "expected"), [(0, "sacct"), (1, "squeue"), (None, "squeue")]
)
def test_the_profile_finds_out_whether_there_is_accounting(
    sacct_exits, expected, tmp_path, monkeypatch
):
    for name, status in (("sbatch", 0), ("sacct", sacct_exits)):
        if status is not None:
            (tmp_path / name).write_text(f"#!/bin/sh\nexit {status}\n")
            (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    options = cluster.profile_options("slurm", None, None)
    assert options[options.index("--slurm-status-command") + 1] == expected


def test_without_a_cluster_the_profile_is_refused_in_plain_words(small, tmp_path):
    for name in ("bash", "sh", "which"):
        (tmp_path / name).symlink_to(shutil.which(name))
    small.env["PATH"] = str(tmp_path)
    assert "there is no sbatch here" in small("run", "--profile", "slurm", expect=2).said


def test_other_options_go_to_snakemake(small):
    small.edit("data/releases.csv", "555", "556")
    said = small("run", "--", "--executor", "no-such-executor", expect=2).said
    assert "Snakemake refused its options" in said


def test_slurm_runs_the_shards_alone_and_gives_the_same_bytes(small_original, tmp_path):
    programs = ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare")
    missing = [name for name in programs if not shutil.which(name)]
    if missing or os.geteuid():
        pytest.skip(f"a one-node Slurm needs root and {', '.join(missing or programs)}")
    remote = small_original.copy_to(tmp_path / "on the cluster", results=False)
    (tmp_path / "an environment").symlink_to(sys.prefix)
    remote.python = str(tmp_path / "an environment/bin/python")
    remote.env["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    jobs = tmp_path / "jobs.log"
    one_node = [sys.executable, CHECKOUT / "tests" / "one_node_slurm.py", jobs]

    steps = remote(
        *("run", "--profile", "slurm", "--account", "lamprey", "--partition", "second"),
        wrapper=one_node,
    ).steps

    assert remote.hashes() == small_original.hashes()
    submitted = jobs.read_text().splitlines()
    assert len(submitted) == sum("-of-" in step for step in steps) > 0
    for job in submitted:
        assert "Partition=second" in job
        assert "Account=lamprey" in job
        assert "mem=1000M" in job
        assert re.search(r"TimeLimit=\d+ ", job)
