"""The real command, beside R and beside a trivial Snakefile."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import SEALAMPREY, Cost, cost, record

PAIRS = Path(__file__).parents[1] / "resources/st_marys/stock_recruit.csv"
RUN = (*SEALAMPREY, "run", "--cores", 2)
FEW, MANY, IN_R = 1000, 10_000_000, 10_000
R_LOOP = """
pairs <- read.csv("pairs.csv")
for (i in seq_len(as.integer(commandArgs(TRUE))))
  coef(lm(log(recruits / stock) ~ stock, pairs[sample(nrow(pairs), replace = TRUE), ]))
"""


def main() -> None:
    for benchmark in (default_studies, replicates):
        with tempfile.TemporaryDirectory() as folder:
            benchmark(Path(folder))


def default_studies(folder: Path) -> None:
    cost([*SEALAMPREY, "init", ".", "--example"], folder)
    record("The default studies on two cores", cost(RUN, folder), "300 s, 4,000 MB")

    trivial = folder / "trivial"
    trivial.mkdir()
    (trivial / "Snakefile").write_text('rule all:\n    output: "a"\n    shell: "touch a"\n')
    snakemake = (sys.executable, "-m", "snakemake", "--cores", 2)
    cost(snakemake, trivial)
    turns = [(cost(RUN, folder), cost(snakemake, trivial)) for _ in range(5)]
    ours, theirs = map(min, zip(*turns, strict=True))
    ratio = ours.seconds / theirs.seconds
    record("Nothing to do", f"{ours}; {ratio:.2f} times a trivial Snakefile", "2.5 times")

    record("--help", cost([*SEALAMPREY, "--help"], folder))

    config = folder / "config.yaml"
    config.write_text(config.read_text().replace("effort: quick", "effort: full"))
    shutil.rmtree(folder / "results")
    shutil.rmtree(folder / ".sealamprey")
    for what, limit, targets in (
        ("Compensation and wounds at full effort", "20 s", ["streams_simulated", "cayuga"]),
        ("The rest of the default studies at full effort", "30 min in all", []),
    ):
        record(what, cost([*RUN, *targets], folder), limit)


def replicates(folder: Path) -> None:
    shutil.copy(PAIRS, folder / "pairs.csv")

    def run(count: int) -> Cost:
        shutil.rmtree(folder / "results", ignore_errors=True)
        (folder / "config.yaml").write_text(
            f"settings: {{bootstrap: {{replicates: {count}}}}}\n"
            "studies: {pairs: {inputs: {stock_recruit: pairs.csv}}}\n"
        )
        return cost([*SEALAMPREY, "run", "--cores", 1, "pairs"], folder)

    few, many = run(FEW), run(MANY)
    ours = (many.seconds - few.seconds) / (MANY - FEW)
    record(f"{MANY:,} Ricker replicates on one core", many, "2,000 MB")
    if not shutil.which("Rscript"):
        record("One more replicate; R is not installed", f"{ours * 1e6:.2f} µs")
        return
    (folder / "loop.R").write_text(R_LOOP)
    none, some = (cost(["Rscript", "loop.R", count], folder) for count in (0, IN_R))
    theirs = (some.seconds - none.seconds) / IN_R
    record("One more replicate", f"{ours * 1e6:.2f} µs; 1/{theirs / ours:.0f} of R's lm", "1/100")
