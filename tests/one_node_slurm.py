"""Run a command next to a Slurm cluster of one node: one_node_slurm.py JOB_LOG COMMAND...

The cluster keeps no accounts. It has namespaces of its own, with no network but loopback, so
it meets neither another cluster nor this machine's Slurm configuration. It needs root.
"""

import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

INSIDE = "--inside"


def configuration(state, job_log):
    general = {
        "ClusterName": "test",
        "SlurmctldHost": "localhost(127.0.0.1)",
        "SlurmUser": "root",
        "AuthInfo": f"socket={state}/socket",
        "StateSaveLocation": state,
        "SlurmdSpoolDir": state,
        "SlurmctldPidFile": f"{state}/controller.pid",
        "SlurmdPidFile": f"{state}/node.pid",
        # No control groups, MPI or mail in a container.
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "MpiDefault": "none",
        "MailProg": "/bin/true",
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU_Memory",
        "SchedulerParameters": "batch_sched_delay=0",
        "SlurmdParameters": "config_overrides",
        "JobCompType": "jobcomp/filetxt",
        "JobCompLoc": job_log,
        "NodeName": "localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000",
    }
    partitions = ["first Nodes=ALL Default=YES", "second Nodes=ALL"]
    lines = [f"{name}={value}" for name, value in general.items()]
    return "\n".join([*lines, *(f"PartitionName={p}" for p in partitions), ""])


def wait_until(ready, what):
    deadline = time.monotonic() + 90
    while not ready():
        if time.monotonic() > deadline:
            sys.exit(f"The {what} did not start.")
        time.sleep(0.2)


def node_is_idle():
    return b"idle" in subprocess.run(["sinfo", "--format=%t"], capture_output=True).stdout


def main(job_log, *command):
    socket.sethostname("localhost")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # Slurm's name lookup fails on a machine whose only address is 127.0.0.1.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as daemons:
        state = Path(folder)
        state.chmod(0o755)
        (state / "slurm.conf").write_text(configuration(state, job_log))
        (state / "key").touch(0o600)
        (state / "key").write_bytes(secrets.token_bytes(256))
        # Jobs lose SLURM_CONF, so the configuration must be where Slurm looks by default.
        subprocess.run(["mount", "--bind", state, "/etc/slurm"], check=True)

        def start(*daemon):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            daemons.callback(daemons.enter_context(subprocess.Popen(daemon, **quiet)).terminate)

        files = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
        start("munged", "-F", "-f", *(f"--{flag}={state / name}" for flag, name in files.items()))
        wait_until((state / "socket").exists, "authentication service")
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(node_is_idle, "node")
        return subprocess.run(command).returncode


if __name__ == "__main__":
    if sys.argv[1] == INSIDE:
        sys.exit(main(*sys.argv[2:]))
    isolated = ["unshare", "--net", "--uts", "--mount", sys.executable, __file__, INSIDE]
    os.execvp("unshare", [*isolated, *sys.argv[1:]])
