"""Wounds."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-wounds.md"

STATUSES: tuple[Status, ...] = ()
