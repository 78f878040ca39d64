"""`sealamprey check` on ten times the rows, and on files past the limits."""

import tempfile
from pathlib import Path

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
