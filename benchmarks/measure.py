"""Time and memory of a command, and the accuracy of estimates."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

SEALAMPREY = (sys.executable, "-m", "sealamprey")


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    #: The peak of the largest process.
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


#: A process's peak memory starts at its parent's, so a small parent runs and measures it.
_MEASURER = """
import os, subprocess, sys, time
with open("said.txt", "w") as said:
    start = time.perf_counter()
    _, ended, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=said, stderr=said).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(ended))
"""


def cost(command: Sequence[Any], folder: Path, *, status: int = 0) -> Cost:
    measured = [sys.executable, "-c", _MEASURER, *map(str, command)]
    seconds, peak, ended = map(float, subprocess.check_output(measured, cwd=folder).split())
    if ended != status:
        raise RuntimeError((folder / "said.txt").read_text())
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def in_parallel(work: Callable[..., pd.DataFrame], *arguments: Iterable[Any]) -> pd.DataFrame:
    with ProcessPoolExecutor() as pool:
        return pd.concat(pool.map(work, *arguments), ignore_index=True)


def accuracy(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """From the columns estimate, lower, upper and truth."""
    rows = rows.dropna(subset=["estimate", "truth"])
    ratio = rows["estimate"] / rows["truth"]
    covered = (rows["lower"] <= rows["truth"]) & (rows["truth"] <= rows["upper"])
    scored = rows.assign(
        error=100 * (ratio - 1),
        square=np.log(ratio.where(ratio > 0)) ** 2,
        covered=100 * covered.where(rows["lower"].notna()).astype(float),
    )
    table = scored.groupby(by, sort=False).agg(
        estimates=("error", "size"),
        bias_percent=("error", "mean"),
        log_rmse=("square", "mean"),
        covers_percent=("covered", "mean"),
    )
    return table.assign(log_rmse=np.sqrt(table["log_rmse"]))


#: What was measured, its value, and any limit that it should keep to.
FIGURES: list[tuple[str, str, str]] = []


def record(what: str, value: object, limit: str = "") -> None:
    FIGURES.append((what, f"{value:.3g}" if isinstance(value, float) else str(value), limit))


def show(table: pd.DataFrame, of: str = "") -> None:
    """Record each row of a table of `accuracy`."""
    for names, row in table.iterrows():
        parts = [f"bias {row['bias_percent']:+.1f}%", f"log RMSE {row['log_rmse']:.3f}"]
        parts += [f"covers {row['covers_percent']:.1f}%"] * pd.notna(row["covers_percent"])
        what = ", ".join(filter(None, [of, *map(str, np.atleast_1d(names))]))
        record(f"{what} ({row['estimates']:,.0f} estimates)", ", ".join(parts))


def has_r(package: str) -> bool:
    """Whether R is here with this package. If not, the figures say so."""
    command = ["Rscript", "-e", f"library({package})"]
    if shutil.which("Rscript") and not subprocess.run(command, capture_output=True).returncode:
        return True
    record("Skipped", f"the comparison needs R's {package}")
    return False
