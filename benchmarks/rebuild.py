"""The annual job's waits, beside those of the last release, which is installed from git."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measure import SEALAMPREY, Cost, cost, record

CHECKOUT, LAST_RELEASE = Path(__file__).parents[1], "2077b1c"
TURNS, DEFAULT_TURNS = 3, 1
#: The last release forked its steps on Linux. Without that, it runs as it did on Windows.
AS_ON_WINDOWS = ("env", "SEALAMPREY_WARM_START=none")
#: The Commission's files that both versions read.
CONFIG = """
format_version: 1
studies:
  lakes:
    inputs:
      stream_estimates: [{streams}]
  river:
    inputs:
      larval_samples: st_marys/CatchALL.csv
      larval_lengths: st_marys/LengthALL.csv
      plots: st_marys/BPlotEstsALL.csv
      strata: st_marys/strata.csv
    settings:
      treatment: {{budget_usd: {budget}}}
"""
YEARS = ("adult_index/AdultStreamThru2014.csv", "adult_index/AdultStream2015.csv")


@dataclass(frozen=True)
class Version:
    command: Sequence[str]
    folder: Path

    def run(self) -> Cost:
        return cost([*self.command, "run", "--cores", 2], self.folder)

    def run_with(self, years: int, budget: int) -> Cost:
        text = CONFIG.format(streams=", ".join(YEARS[:years]), budget=budget)
        (self.folder / "config.yaml").write_text(text)
        return self.run()


def install_last_release(folder: Path) -> list[str]:
    """In an environment of its own, with its own pins. Returns its command."""
    source, python = folder / "source", folder / "venv/bin/python"
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, source], check=True)
    subprocess.run(["git", "-C", source, "checkout", "--quiet", LAST_RELEASE], check=True)
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    install = [python, "-m", "pip", "install", "-qq", "--no-deps"]
    subprocess.run([*install, "--requirement", source / "requirements.lock"], check=True)
    subprocess.run([*install, "--no-build-isolation", source], check=True)
    return ["env", "-u", "PYTHONPATH", str(python), "-m", "sealamprey"]


def annual_turn(version: Version, turn: int) -> Iterator[tuple[str, Cost]]:
    budget = 500_000 + 100_000 * turn
    for made in ("results", ".sealamprey", ".snakemake"):
        shutil.rmtree(version.folder / made, ignore_errors=True)
    yield "The first run", version.run_with(1, budget)
    yield "Nothing to do", version.run()
    yield "A year of adults added", version.run_with(2, budget)
    yield "The budget changed", version.run_with(2, budget + 100_000)


def default_turn(version: Version, turn: int) -> Iterator[tuple[str, Cost]]:
    own = Version(version.command, version.folder / f"example_{turn}")
    cost([*own.command, "init", own.folder, "--example"], version.folder)
    yield "The default studies, from nothing", own.run()


def compare(old_command: Sequence[str], top: Path, default_turns: int = DEFAULT_TURNS) -> None:
    public = Path(os.environ.get("SEALAMPREY_REFERENCE_DATA", "none"), "public")
    versions = {
        "today": Version(SEALAMPREY, top / "new"),
        "on Linux": Version(old_command, top / "old"),
        "as on Windows": Version([*AS_ON_WINDOWS, *old_command], top / "unforked"),
    }
    for version in versions.values():
        version.folder.mkdir()
        for part in ("adult_index", "st_marys") if public.is_dir() else ():
            shutil.copytree(public / part, version.folder / part)
    turns = [(default_turn, turn) for turn in range(default_turns)]
    if public.is_dir():
        turns += [(annual_turn, turn) for turn in range(TURNS)]
    else:
        record("The Commission's files", "skipped without SEALAMPREY_REFERENCE_DATA")
    costs: dict[str, dict[str, list[Cost]]] = {}
    for play, turn in turns:
        for runs in zip(*(play(version, turn) for version in versions.values()), strict=True):
            for name, (what, spent) in zip(versions, runs, strict=True):
                costs.setdefault(what, {}).setdefault(name, []).append(spent)
    for what, by_version in costs.items():
        now = min(by_version.pop("today"))
        for name, then in zip(by_version, map(min, by_version.values()), strict=True):
            record(f"{what}, {name}", f"{now} against {then}: {now.seconds / then.seconds:.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        compare(install_last_release(Path(name)), Path(name))
