import os
import sys
from importlib import import_module

# The benchmarks use the cores as the workflow does: one process each.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

BENCHMARKS = (
    "workflow",
    "rebuild",
    "scale",
    "reader",
    "seasons",
    "real_seasons",
    "part_seasons",
    "committee",
    "season_jags",
    "lakes",
    "bayesian",
    "jags",
    "held_out",
    "rivers",
    "ages",
    "streams",
    "marking",
    "ricker",
    "thin_recruitment",
    "migrations",
    "plans",
    "basins",
    "surface",
    "surface_totals",
    "faulty_studies",
    "detections",
    "honesty",
    "use",
    "holbrook",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. The choices are {', '.join(BENCHMARKS)}.")
    figures = import_module("benchmarks.measure").FIGURES
    print("| Benchmark | What | Figure | Limit |\n|---|---|---|---|", flush=True)
    for name in sys.argv[1:] or BENCHMARKS:
        import_module(f"benchmarks.{name}").main()
        while figures:
            print(f"| {name} | {' | '.join(figures.pop(0))} |", flush=True)
