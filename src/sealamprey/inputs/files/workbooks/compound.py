"""One stream of a compound file, the container of .xls. The layout is that of [MS-CFB], 2."""

from collections.abc import Collection, Sequence
from struct import iter_unpack, unpack_from

SIGNATURE = b"\xd0\xcf\x11\xe0"
#: Higher numbers end a chain of sectors, or mark a free one.
_LAST_SECTOR = 0xFFFFFFFA
_ENTRY_BYTES, _SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 128, 64, 4096


def stream(content: bytes, names: Collection[str]) -> bytes:
    """The first stream that has one of these names, in lower case."""
    size = 1 << unpack_from("<H", content, 30)[0]
    directory_start, small_table_start, more_tables = unpack_from("<I8xI4xI", content, 48)
    sectors = _cut(content[size:], size)
    table_sectors = _numbers(content[76:512])
    for _ in range(min(unpack_from("<I", content, 72)[0], len(sectors))):
        *more, more_tables = _numbers(sectors[more_tables])
        table_sectors += more
    table = _numbers(b"".join(sectors[n] for n in table_sectors if n < len(sectors)))

    entries = _cut(_chain(sectors, table, directory_start), _ENTRY_BYTES)
    entry = next(entry for entry in entries if _name(entry) in names)
    start, length = unpack_from("<II", entry, 116)
    if length < _SMALL_STREAM_BYTES:  # Small streams share the root's, in sectors of their own.
        shared = _chain(sectors, table, unpack_from("<I", entries[0], 116)[0])
        table = _numbers(_chain(sectors, table, small_table_start))
        sectors = _cut(shared, _SMALL_SECTOR_BYTES)
    return _chain(sectors, table, start)[:length]


def _cut(content: bytes, size: int) -> list[bytes]:
    return [content[at : at + size] for at in range(0, len(content), size)]


def _numbers(content: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", content)]


def _name(entry: bytes) -> str:
    return entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower()


def _chain(sectors: Sequence[bytes], table: Sequence[int], number: int) -> bytes:
    """The table gives each sector's successor."""
    chain: list[bytes] = []
    while number <= _LAST_SECTOR:
        if len(chain) == len(sectors):
            raise ValueError("The sectors form a loop.")
        chain.append(sectors[number])
        number = table[number]
    return b"".join(chain)
