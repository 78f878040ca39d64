"""Telemetry: the performance of traps."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-telemetry.md"

STATUSES: tuple[Status, ...] = ()
