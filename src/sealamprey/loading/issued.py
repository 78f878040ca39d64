"""A study's tables in last year's archive."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.opening import open_results
from sealamprey.results.declaration import Tables


@contextmanager
def issued_tables(archive: Path, study: str) -> Iterator[Tables]:
    """What goes wrong in using them is the archive's fault, since anyone may have changed it."""
    with open_results(archive) as records:
        try:
            yield partial(records.table, layout.base_of(study))
        except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            cause = f"a table of {study} is missing, or no longer as it was exported"
            raise InputFault(f"{archive}: {cause} ({str(error)[:200]}).") from None
