"""Larvae: the survey."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-larvae.md"

STATUSES: tuple[Status, ...] = ()
