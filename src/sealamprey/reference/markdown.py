"""The pieces of Markdown that the reference pages share."""

from collections.abc import Iterable


def generated_from(source: str) -> str:
    return f"<!-- Written by `make docs` from {source}. Edit that, not this page. -->"


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def code(names: Iterable[str], between: str) -> str:
    return between.join(f"`{name}`" for name in names)
