"""Recruitment: compensation in streams."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-compensation.md"

STATUSES: tuple[Status, ...] = ()
