"""Adults: design."""

from sealamprey.results.declaration import Status

METHODS_PAGE = "methods-adults.md"

STATUSES: tuple[Status, ...] = ()
