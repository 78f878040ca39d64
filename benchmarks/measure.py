"""Time and memory of a command, and the accuracy of estimates."""

import os
import subprocess
import sys
import time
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


def cost(command: Sequence[Any], folder: Path, *, status: int = 0) -> Cost:
    with (folder / "said.txt").open("w") as said:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=said, stderr=said)
        _, ended, usage = os.wait4(process.pid, 0)
    seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(ended)
    if process.returncode != status:
        raise RuntimeError((folder / "said.txt").read_text())
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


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
