"""The real command, beside R and beside a trivial Snakefile."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import SEALAMPREY, Cost, cost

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
    print(f"The default studies on two cores: {cost(RUN, folder)}")

    trivial = folder / "trivial"
    trivial.mkdir()
    (trivial / "Snakefile").write_text('rule all:\n    output: "a"\n    shell: "touch a"\n')
    snakemake = (sys.executable, "-m", "snakemake", "--cores", 2)
    cost(snakemake, trivial)
    turns = [(cost(RUN, folder), cost(snakemake, trivial)) for _ in range(5)]
    ours, theirs = map(min, zip(*turns, strict=True))
    ratio = ours.seconds / theirs.seconds
    print(f"Nothing to do: {ours}; a trivial Snakefile: {theirs}; ratio {ratio:.2f} (limit 2.5)")

    config = folder / "config.yaml"
    config.write_text(config.read_text().replace("effort: quick", "effort: full"))
    for what, target in (
        ("The lake's bootstraps and simulations, with figures and report", "huron_simulated"),
        ("All treatment strategies", "results/river_simulated/tables/strategy_outcomes.csv"),
    ):
        print(f"{what}, at the papers' counts: {cost([*RUN, target], folder)}")

    for path in folder.glob("results/river_simulated/fits/recommended_*"):
        path.unlink()
    fit = cost([*RUN, "results/river_simulated/fits/recommended_draws.csv"], folder)
    print(f"The recommended larval model, 70 plots and 19 years: {fit}")


def replicates(folder: Path) -> None:
    shutil.copy(PAIRS, folder / "pairs.csv")

    def run(count: int) -> Cost:
        shutil.rmtree(folder / "results", ignore_errors=True)
        (folder / "config.yaml").write_text(
            f"settings: {{bootstrap: {{replicates: {count}}}}}\n"
            "studies: {pairs: {inputs: {stock_recruit: pairs.csv}}}\n"
        )
        return cost([*SEALAMPREY, "run", "--cores", 1], folder)

    few, many = run(FEW), run(MANY)
    ours = (many.seconds - few.seconds) / (MANY - FEW)
    print(f"{MANY:,} Ricker replicates on one core: {many} (limit 2,000 MB)")
    if not shutil.which("Rscript"):
        print(f"One more replicate: {ours * 1e6:.2f} µs. Install R to compare it with lm.")
        return
    (folder / "loop.R").write_text(R_LOOP)
    none, some = (cost(["Rscript", "loop.R", count], folder) for count in (0, IN_R))
    theirs = (some.seconds - none.seconds) / IN_R
    print(
        f"One more replicate: {ours * 1e6:.2f} µs; in a loop of R's lm: {theirs * 1e6:.0f} µs; "
        f"ratio 1/{theirs / ours:.0f} (limit 1/100)"
    )
