"""Recruitment: Ricker curves."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-recruitment.md"

STATUSES: tuple[Status, ...] = ()
