"""How many cores a run takes on this machine."""

import math
import os
from contextlib import suppress
from pathlib import Path

import psutil

#: A login node is shared. Two cores are enough for the small steps to keep the queue fed.
BESIDE_A_CLUSTER = 2


def usable_cores() -> int:
    """Those that this process may use: a batch job, a container or a login node allows fewer."""
    process = psutil.Process()
    has_affinity = hasattr(process, "cpu_affinity")  # Not on macOS.
    allowed = len(process.cpu_affinity() or ()) if has_affinity else 0
    return min([allowed or os.cpu_count() or 1, *quotas()])


def quotas(root: Path = Path("/")) -> list[int]:
    """The limits, in cores, of the Linux control group of this process and of those above it."""
    found = []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            # Version 1 names its controllers, and has two files for the two numbers.
            names = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            group = Path(path.lstrip("/"))
            for level in (group, *group.parents):
                folder = root / "sys/fs/cgroup" / controllers / level
                with suppress(OSError, ValueError):  # No limit is `max`, -1, or no file.
                    numbers = " ".join((folder / name).read_text() for name in names)
                    quota, period = map(int, numbers.split())
                    if quota > 0:
                        found.append(math.ceil(quota / period))
    return found
