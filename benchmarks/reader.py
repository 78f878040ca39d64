"""`sealamprey check` on ten times the rows, and on files past the limits."""

import json
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import SEALAMPREY, Cost, cost, record
from sealamprey.inputs import limits


def check(folder: Path, rows: int, *, status: int = 0) -> Cost:
    with (folder / "catches.csv").open("w") as file:
        file.write("stream,year,week,caught,marked\n")
        file.writelines(
            f"S{n // 1000},{1950 + n // 20 % 50},{n % 20},{n % 977},{n % 977 // 3}\n"
            for n in range(rows)
        )
    return cost([*SEALAMPREY, "check"], folder, status=status)


def past_limits(folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Studies that are each just past one limit."""
    (folder / "catches.csv").write_text("stream,year,week,caught\nA,2020,1,5\n")
    small = {"inputs": {"trap_catches": "catches.csv"}}
    (folder / "notes.md").write_text("a" * (limits.NOTES_BYTES + 1))
    yield "long notes", small | {"notes": "notes.md"}
    correction = {"table": "trap_catches", "where": {"week": 1}, "exclude": True, "reason": "A"}
    yield "too many corrections", small | {"corrections": [correction] * (limits.CORRECTIONS + 1)}
    line = [[-84 + n * 1e-7, 46] for n in range(limits.VERTICES + 1)]
    (folder / "shore.geojson").write_text(json.dumps({"type": "LineString", "coordinates": line}))
    yield "too many vertices", {"inputs": {"shoreline": "shore.geojson"}}
    with zipfile.ZipFile(folder / "catches.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", bytes(limits.UNPACKED_BYTES + 1))
    yield "a workbook that unpacks too large", {"inputs": {"trap_catches": "catches.xlsx"}}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "config.yaml").write_text("studies: {a: {inputs: {trap_catches: catches.csv}}}")
        start, some, more = (check(folder, rows) for rows in (10, 150_000, 1_500_000))
        ratio = (more.seconds - start.seconds) / (some.seconds - start.seconds)
        record("check of 10, 150,000 and 1,500,000 rows", f"{start}; {some}; {more}")
        record("Ten times the rows, beyond the start", ratio, "about 10")
        record("Refusing too many rows", check(folder, 2 * limits.ROWS, status=2))
        with (folder / "catches.csv").open("wb") as file:
            file.truncate(limits.FILE_BYTES + 1)
        record("Refusing too many bytes", cost([*SEALAMPREY, "check"], folder, status=2))
        for what, study in past_limits(folder):
            (folder / "config.yaml").write_text(json.dumps({"studies": {"a": study}}))
            spent, said = cost([*SEALAMPREY, "check"], folder, status=2), folder / "said.txt"
            record(f"Refusing {what}", f"{spent}; names its limit: {'limit' in said.read_text()}")
