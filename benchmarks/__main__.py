import os
import sys
from importlib import import_module

# The benchmarks use the cores as the workflow does: one process each.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

BENCHMARKS = (
    "workflow",
    "reader",
    "seasons",
    "lakes",
    "bayesian",
    "jags",
    "held_out",
    "rivers",
    "streams",
    "migrations",
    "detections",
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark {', '.join(unknown)}. The choices are {', '.join(BENCHMARKS)}.")
    for name in sys.argv[1:] or BENCHMARKS:
        module = import_module(f"benchmarks.{name}")
        print(f"\n## {name}: {module.__doc__}\n", flush=True)
        module.main()
