"""Shards, and a real one-node Slurm."""

import contextlib
import json
import os
import re
import shutil
import sys
from pathlib import Path

import psutil
import pytest
from one_node_slurm import lacking
from support import CHECKOUT, Assessment

from sealamprey.commands.request import Request
from sealamprey.pipeline.cluster import cores, profile
from sealamprey.pipeline.engine.driver import load_graph
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.fingerprint import Fingerprinter
from sealamprey.pipeline.steps.blocks import block_sizes, shard_names
from sealamprey.pipeline.steps.threads import MCMC_THREADS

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
WATCHED = """

def main(step, original=main):
    import os

    with open("seen", "a") as seen:
        print(os.environ["OPENBLAS_NUM_THREADS"], os.environ["PJRT_NPROC"], file=seen)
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
    pytest.importorskip("snakemake_executor_plugin_slurm")
    for name, status in (("sbatch", 0), ("sacct", sacct_exits)):
        if status is not None:
            (tmp_path / name).write_text(f"#!/bin/sh\nexit {status}\n")
            (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    options = profile.profile_options("slurm", None, None)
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


def test_every_cluster_rule_retries_with_more_and_mcmc_states_its_threads(small):
    from sealamprey.stats.mcmc import CHAINS

    with contextlib.chdir(small.folder):
        graph = load_graph()
    assert [graph.per_attempt(500)(None, attempt) for attempt in (1, 2)] == [500, 1000]
    rules = "".join(path.read_text() for path in (CHECKOUT / "rules").rglob("*.smk"))
    texts = dict(re.findall(r"^rule (\w+):\n(.*?)graph\.run", rules, re.S | re.M))
    reach, threads, samplers = Fingerprinter(CHECKOUT), {}, set()
    for rule in graph.rules:
        if "localrule: True" in (text := texts.get(rule.name, "localrule: True")):
            continue
        assert "retries: 2" in text and "mem_mb=graph.per_attempt(" in text, rule.name
        threads[rule.name] = MCMC_THREADS if "threads: graph.mcmc_threads" in text else 1
        if "sealamprey/stats/mcmc.py" in reach.of(rule.params.step.script).code:
            samplers.add(rule.name)
    without_nuts = {
        "model_forecasts",
        "design_trials",
        "passage",
    }  # Its Gibbs chains are one array.
    assert len(samplers - without_nuts) >= 7
    assert threads == {n: CHAINS if n in samplers - without_nuts else 1 for n in threads}


@pytest.mark.parametrize(
    ("typed", "words", "expected"),
    [
        (None, [], 48),
        ("all", [], 48),
        ("60", [], 60),
        (None, ["--cores", "3"], 3),
        (None, ["--executor", "slurm"], 2),
        (None, ["--executor", "slurm", "--cores", "500"], 2),
        (None, ["--executor", "slurm", "--local-cores", "5"], 5),
        ("8", ["--executor", "slurm"], 8),
        ("all", ["--executor", "slurm"], 48),
    ],
)
def test_a_login_node_gives_two_cores_unless_more_are_asked_for(
    typed, words, expected, monkeypatch
):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: list(range(48)), raising=False)
    monkeypatch.setattr(cores, "quotas", lambda: [64])
    request = Request(words, Path(), typed, None, None, None, dry_run=False)
    assert request.local_cores(request.snakemake_options()) == expected


@pytest.mark.parametrize(
    ("membership", "limits", "expected"),
    [
        (
            "0::/users/ann",
            {"users/ann/cpu.max": "max 100000", "users/cpu.max": "250000 100000"},
            [3],
        ),
        ("0::/", {"cpu.max": "50000 100000"}, [1]),
        ("0::/", {}, []),
        (
            "3:cpu:/a",
            {"cpu/a/cpu.cfs_quota_us": "400000", "cpu/a/cpu.cfs_period_us": "100000"},
            [4],
        ),
        ("3:cpu:/a", {"cpu/a/cpu.cfs_quota_us": "-1", "cpu/a/cpu.cfs_period_us": "100000"}, []),
    ],
)
def test_a_control_group_limits_the_cores(membership, limits, expected, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in (files | {"proc/self/cgroup": f"5:memory:/b\n{membership}"}).items():
        Assessment(tmp_path).write(name, f"{text}\n")
    assert cores.quotas(tmp_path) == expected


def test_a_step_with_more_threads_still_sums_in_one(small, own_code):
    script = own_code / "scripts/adults/lake/tag_abundance.py"
    script.write_text(script.read_text() + WATCHED)
    small("run", "tags", "--cores", 4, "--", "--set-threads", "tag_abundance=4")
    assert (small / "seen").read_text() == "1 2\n"


def test_default_resources_do_not_drop_the_account_in_silence(tmp_path):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    Assessment(tmp_path).write("own/config.yaml", "executor: slurm\n")
    words = ["--default-resources", "qos=long"]
    with pytest.raises(InputFault, match="Add slurm_account=lamprey to it"):
        Request(words, tmp_path, None, "own", "lamprey", None, dry_run=False).snakemake_options()


def test_nothing_starts_while_slurm_cannot_say_what_a_killed_run_has_left(small):
    note = ".sealamprey/slurm.json"
    small.write(note, json.dumps({"name": "earlier", "folder": str(small.folder)}))
    down = "#!/bin/sh\necho Unable to contact slurm controller >&2\nexit 1\n"
    small.write("bin/squeue", down).chmod(0o755)
    for name in ("bash", "sh", "which"):
        (small / "bin" / name).symlink_to(shutil.which(name))
    small.env["PATH"] = str(small / "bin")
    said = small("run", expect=1).said
    assert "Unable to contact slurm controller" in said
    assert f"delete {note}" in said
    (small / "bin/squeue").unlink()
    assert "may have left jobs on Slurm: scancel --name earlier" in small("run").said


@pytest.mark.system
def test_slurm_runs_the_shards_alone_and_gives_the_same_bytes(small_original, tmp_path):
    if missing := lacking(accounting=False):
        pytest.skip(f"a one-node Slurm needs {', '.join(missing)}")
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


@pytest.mark.system
def test_the_outlook_and_a_scenario_go_to_slurm_and_give_the_same_bytes(empty, tmp_path):
    if missing := lacking(accounting=False):
        pytest.skip(f"a one-node Slurm needs {', '.join(missing)}")
    histories = str(CHECKOUT / "resources/cheboygan/encounter_histories.csv")
    dam = {"inputs": {"encounter_histories": histories}}
    dam["scenarios"] = {"counted": {"settings": {"passage": {"unmarked_catch": 9000}}}}
    studies = {"basin": {"simulate": "basin"}, "dam": dam}
    empty.configure(settings={"simulation": {"runs": 60}}, studies=studies)
    remote, jobs = empty.copy_to(tmp_path / "on the cluster"), tmp_path / "jobs.log"
    remote.env["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    one_node = [sys.executable, CHECKOUT / "tests" / "one_node_slurm.py", jobs]
    remote("run", "control_outlook", "scenarios", "--profile", "slurm", wrapper=one_node)
    empty("run", "control_outlook", "scenarios")
    assert remote.hashes() == empty.hashes()
    memory = sorted(re.findall(r"mem=(\d+)M", job)[0] for job in jobs.read_text().splitlines())
    assert memory == ["1500", "1500", "2000", "2000"]
