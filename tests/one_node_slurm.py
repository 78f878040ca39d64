"""Run a command next to a Slurm cluster of one node:

    one_node_slurm.py [--accounting] JOB_LOG COMMAND...

With --accounting it has slurmdbd and MariaDB, and takes only jobs of the accounts in ACCOUNTS.
It has namespaces of its own, with no network but loopback, so it meets neither another cluster or
database nor this machine's Slurm configuration. It needs root.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

INSIDE = "--inside"
ACCOUNTING = "--accounting"
ACCOUNTS, USERS = "lamprey,trout", "root,nobody"
PARTITIONS = {
    "first": "Default=YES",
    "second": "",
    "trout_only": "AllowAccounts=trout",
    "brief": "MaxTime=1",
    "paused": "State=DOWN",  # It takes jobs, and starts none.
}


def lacking(*, accounting):
    """What this machine lacks to run the cluster."""
    programs = ["slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare", "nsenter"]
    programs += ["slurmdbd", "mariadbd", "mariadb-install-db"] if accounting else []
    missing = [name for name in programs if not shutil.which(name)]
    return missing or (["root"] if os.geteuid() else [])


@dataclass
class Cluster:
    #: Put before a command, this runs it beside the cluster, in the same process.
    beside: list

    def __call__(self, *command):
        done = subprocess.run([*self.beside, *map(str, command)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()


@contextmanager
def cluster_with_accounting(job_log):
    """One that stays up for several commands. It ends when its input does, as with this process."""
    command = [sys.executable, __file__, ACCOUNTING, job_log, "sh", "-c", "echo up; exec cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as wrapper:
        assert wrapper.stdout.readline() == b"up\n"
        enter = ["nsenter", f"--target={wrapper.pid}", "--net", "--uts", "--mount", "--wd=."]
        yield Cluster([*enter, "env", "--unset=SLURM_CONF"])


def configuration(state, job_log, accounting):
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
    if accounting:
        general |= {
            "AccountingStorageType": "accounting_storage/slurmdbd",
            "AccountingStorageHost": "127.0.0.1",
            "AccountingStoragePass": f"{state}/socket",
            "AccountingStorageEnforce": "associations,limits",
        }
    partitions = [f"{name} Nodes=ALL {terms}" for name, terms in PARTITIONS.items()]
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


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def start_accounting(state, start):
    database = ["--no-defaults", f"--datadir={state}/database", "--user=root"]
    database += ["--innodb-log-file-size=8M", "--innodb-flush-log-at-trx-commit=0"]
    without_password = "--auth-root-authentication-method=normal"
    quietly("mariadb-install-db", *database, without_password, "--skip-test-db")
    start("mariadbd", *database, f"--socket={state}/database.socket", "--bind-address=127.0.0.1")
    wait_until(lambda: listens(3306), "database")
    settings = {
        "AuthInfo": f"socket={state}/socket",
        "DbdHost": "localhost",
        "SlurmUser": "root",
        "PidFile": f"{state}/accounting.pid",
        "StorageType": "accounting_storage/mysql",
        "StorageHost": "127.0.0.1",
        "StorageUser": "root",
    }
    (state / "slurmdbd.conf").touch(0o600)
    (state / "slurmdbd.conf").write_text("".join(f"{k}={v}\n" for k, v in settings.items()))
    start("slurmdbd", "-D")
    wait_until(lambda: listens(6819), "accounting service")
    for entry in (["cluster", "test"], ["account", ACCOUNTS]):
        quietly("sacctmgr", "--immediate", "add", *entry)
    quietly("sacctmgr", "--immediate", "add", "user", USERS, f"account={ACCOUNTS}")


def quietly(*command):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command[0]}: {done.stdout}{done.stderr}")


def main(*arguments):
    accounting = arguments[0] == ACCOUNTING
    job_log, *command = arguments[accounting:]
    os.environ.pop("SLURM_CONF", None)
    socket.sethostname("localhost")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # Slurm's name lookup fails on a machine whose only address is 127.0.0.1.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as daemons:
        state = Path(folder)
        state.chmod(0o755)
        (state / "slurm.conf").write_text(configuration(state, job_log, accounting))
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
        if accounting:
            start_accounting(state, start)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(node_is_idle, "node")
        return subprocess.run(command).returncode


if __name__ == "__main__":
    if sys.argv[1] == INSIDE:
        sys.exit(main(*sys.argv[2:]))
    isolated = ["unshare", "--net", "--uts", "--mount", sys.executable, __file__, INSIDE]
    os.execvp("unshare", [*isolated, *sys.argv[1:]])
