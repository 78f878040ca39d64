"""The compound file, which is the container of .xls."""

import io
from collections.abc import Collection

import olefile

SIGNATURE = b"\xd0\xcf\x11\xe0"


def stream(content: bytes, names: Collection[str]) -> bytes:
    """The first stream that has one of these names, in any letter case."""
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        name = next(name for name in names if container.exists(name))
        return bytes(container.openstream(name).read())
