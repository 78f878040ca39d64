"""Files of replicates, written and read a piece at a time so that memory stays flat.

A shard is one line of JSON, which names the quantities, and then each quantity's replicates in
turn as 64-bit floats.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sealamprey.pipeline import csv_file, files

_BUFFER_BYTES = 64 * 2**20


def write_shard(
    path: str, quantities: pd.DataFrame, replicates: int, blocks: Iterable[np.ndarray]
) -> None:
    """Write blocks of shape (replicates of the block, quantities)."""
    header = {
        "replicates": replicates,
        "types": csv_file.column_types(quantities),
        "quantities": csv_file.to_csv(quantities).decode(),
    }
    with files.replacing(path) as file:
        start = file.write(json.dumps(header).encode() + b"\n")
        done = 0
        for batch in _batches(blocks):
            for position, values in enumerate(batch.T):
                file.seek(start + 8 * (position * replicates + done))
                file.write(values.astype("<f8").tobytes())
            done += len(batch)


def _batches(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    batch: list[np.ndarray] = []
    for block in blocks:
        batch.append(block)
        if len(batch) * block.nbytes >= _BUFFER_BYTES:
            yield np.concatenate(batch)
            batch = []
    if batch:
        yield np.concatenate(batch)


@dataclass(frozen=True)
class _Shard:
    path: str
    start: int
    replicates: int


class StoredReplicates:
    """The replicates of all shards, in the order of their blocks."""

    def __init__(self, paths: list[str]) -> None:
        self._shards = []
        for path in paths:
            with Path(path).open("rb") as file:
                header = json.loads(file.readline())
                self._shards.append(_Shard(path, file.tell(), header["replicates"]))
        self.quantities = csv_file.read_csv(header["quantities"].encode(), header["types"])

    def values(self, position: int) -> np.ndarray:
        """Every replicate of the quantity in one row of `quantities`."""
        return np.concatenate(
            [
                np.fromfile(
                    s.path, "<f8", s.replicates, offset=s.start + 8 * position * s.replicates
                )
                for s in self._shards
            ]
        )
