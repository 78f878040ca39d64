"""What the tests share: an assessment folder driven through the command, and the reader."""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import in_process
import pandas as pd
import pytest
import yaml

from sealamprey.inputs.study import check_study
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.results.catalog import undeclared

# The Slurm plugin calls scontrol as it loads, which would look for a cluster on the network.
os.environ["SLURM_CONF"] = os.devnull

CHECKOUT = Path(__file__).resolve().parents[1]
ST_MARYS = CHECKOUT / "resources" / "st_marys"
#: Ends a whole run that hangs. It must not fail one that is only slow, on a busy host.
HUNG_AFTER_S = 1800
TEXT_COLUMNS = dict.fromkeys(["lake", "stream", "plot", "sample"], str)
TAG_RELEASES = "feeding_year,stage,released\n1998,parasitic,555\n1999,parasitic,900\n"
TAG_RECOVERIES = (
    "feeding_year,stage,examined,recovered\n1998,parasitic,47154,40\n1999,parasitic,30000,55\n"
)


def public(*parts):
    """A file of other people's data, which the project does not carry."""
    folder = os.environ.get("SEALAMPREY_REFERENCE_DATA")
    if not folder:
        pytest.skip("SEALAMPREY_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder, "public", *parts).resolve()


def st_marys_files():
    names = {"larval_samples": "CatchALL", "larval_lengths": "LengthALL", "plots": "BPlotEstsALL"}
    return {t: public("st_marys", f"{n}.csv") for t, n in (names | {"strata": "strata"}).items()}


def adult_index_files():
    return [public("adult_index", f"AdultStream{years}.csv") for years in ("Thru2014", "2015")]


@dataclass
class Outcome:
    status: int
    said: str

    @property
    def steps(self):
        """The steps that a run finished."""
        return set(re.findall(r"^\[\d+/\d+\] (.*)$", self.said, re.M))


@dataclass
class Assessment:
    folder: Path
    env: dict = field(default_factory=dict)
    python: str = sys.executable
    #: Each command starts a new Python, as a user's does.
    own_process: bool = False

    def __truediv__(self, name):
        return self.folder / name

    def command(self, *arguments):
        words = list(map(str, arguments))
        if words[0] == "run" and not (
            self.own_process or {"--", "--cores", "--profile"} & {*words}
        ):
            words += [
                "--cores",
                "1",
            ]  # The tests fill the cores, and a second worker costs a start.
        return [self.python, "-m", "sealamprey", *words]

    def __call__(self, *arguments, expect=0, wrapper=()):
        started = time.time()
        is_plain = not (
            wrapper or self.env or "--" in arguments or (arguments[0], expect) == ("run", 1)
        )
        if is_plain and self.python == sys.executable and not self.own_process:
            status, said = in_process.command(self.folder, arguments)
        else:
            done = subprocess.run(
                [*wrapper, *self.command(*arguments)],
                cwd=self.folder,
                env=os.environ | self.env,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                timeout=HUNG_AFTER_S,
            )
            status, said = done.returncode, done.stdout
        assert "Traceback" not in said, said
        assert status == expect, said
        if arguments[0] == "run" and not expect:
            self.check_declarations(since=started)
        return Outcome(status, said)

    def check_declarations(self, since):
        """Every table that any test builds has the columns and statuses that are declared, and
        no estimate that only the last guard caught.
        """
        for path in self.folder.glob("results/*/tables/*.csv"):
            if path.stat().st_mtime >= since:
                table = pd.read_csv(path, dtype=str)
                assert not undeclared(path.stem, table.columns)
                assert "unsound" not in set(table.get("status", [])), path

    def start(self, *arguments, wrapper=()):
        """Start the command in a process group of its own, as a terminal does."""
        # Tests that a script starts in the background would pass on an ignored Ctrl-C.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        return subprocess.Popen(
            [*wrapper, *self.command(*arguments)],
            cwd=self.folder,
            env=os.environ | self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def write(self, name, text):
        path = self / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def edit(self, name, old, new):
        text = (self / name).read_text(encoding="utf-8")
        assert old in text
        return self.write(name, text.replace(old, new, 1))

    def configure(self, **config):
        """Write config.yaml, or change the top-level keys that are given."""
        path = self / "config.yaml"
        old = yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else {}
        self.write("config.yaml", yaml.safe_dump(old | config, sort_keys=False, allow_unicode=True))
        return self

    def study(self, name, settings=None, **inputs):
        """Configure one study, of files that are there."""
        listed = {
            t: list(map(str, f)) if isinstance(f, list) else str(f) for t, f in inputs.items()
        }
        return self.configure(studies={name: {"inputs": listed, "settings": settings or {}}})

    def table(self, study, name):
        return pd.read_csv(self / f"results/{study}/tables/{name}.csv", dtype=TEXT_COLUMNS)

    def hashes(self):
        """The SHA-256 of every file under results/, hidden ones too."""
        return {
            path.relative_to(self.folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in (self / "results").rglob("*")
            if path.is_file()
        }

    def copy_to(self, folder, *, results=True):
        left_out = [] if results else ["results", ".sealamprey", ".snakemake", "logs"]
        shutil.copytree(self.folder, folder, ignore=shutil.ignore_patterns(*left_out))
        return Assessment(folder, dict(self.env), self.python)


class Reading:
    """Tables given as text, bytes, paths or entries of config.yaml, once read and checked."""

    def __init__(self, folder, settings=None, **tables):
        inputs, paths = {}, {}
        for table, given in tables.items():
            for number, file in enumerate(given if isinstance(given, list) else [given]):
                entry = file if isinstance(file, dict) else {"path": file}
                path = entry["path"]
                if not isinstance(path, Path):
                    content = path.encode() if isinstance(path, str) else path
                    path = folder / f"{table}{number or ''}.csv"
                    path.write_bytes(content)
                paths[path.name] = path
                inputs.setdefault(table, []).append(entry | {"path": path.name})
        self.study = check_study(inputs, paths, settings or {})
        self.checks = self.study.checks

    def __getitem__(self, table):
        assert not self.study.has_errors, self.problems("error").to_string()
        return self.study.tables[table]

    def bytes_of(self, table):
        return to_csv(self[table])

    def problems(self, level, saying=""):
        found = self.checks[(self.checks["level"] == level) & self.checks["rows_read"].isna()]
        return found[found["message"].str.contains(saying, regex=False)]

    def only(self, level, saying=""):
        """The one problem of this level whose message says so."""
        found = self.problems(level, saying)
        assert len(found) == 1, self.checks.to_string()
        return found.iloc[0]

    def counts(self, table):
        rows = self.checks[(self.checks["table"] == table) & self.checks["rows_read"].notna()]
        return tuple(rows[["rows_read", "rows_used", "rows_set_aside"]].iloc[0])


def row(table, **keys):
    """The one row of a table that has these values."""
    found = table[(table[list(keys)] == pd.Series(keys)).all(axis=1)]
    assert len(found) == 1, found
    return found.iloc[0]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (CHECKOUT / page).read_text("utf-8"), re.S)


def shell(commands, folder):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["sh", "-ec", commands], cwd=folder, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
