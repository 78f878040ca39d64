"""Bytes to text."""

import io
import re
from typing import BinaryIO

from charset_normalizer import from_bytes

#: With every encoding to choose from, Rivière would be read as Rivičre.
_NARROW, _WIDE = ["utf_8", "cp1252"], ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_SAMPLE_BYTES = 2**18


def encoding_of(file: BinaryIO) -> str:
    """From the first part that is more than plain ASCII. Raises UnicodeError."""
    while sample := file.read(_SAMPLE_BYTES):
        while sample[-1] > 127 and (more := file.read(4)):  # So that no letter is cut in two.
            sample += more
        if not sample.isascii() or b"\0" in sample:
            break
    choices = _WIDE if 10 * sample.count(0) > len(sample) else _NARROW
    # Tables of codes and numbers look like noise beside prose, so none is refused for that.
    found = from_bytes(sample, cp_isolation=choices, threshold=10, preemptive_behaviour=False)
    if (best := found.best()) is None or (choices is _WIDE and not re.search("[ -~]", str(best))):
        raise UnicodeError("it is none of UTF-8, UTF-16 and Windows-1252")
    # Bytes are hardly ever valid UTF-8 by chance, however odd its letters look.
    return "utf_8" if any(match.encoding == "utf_8" for match in found) else best.encoding


def decode(content: bytes) -> str:
    return content.decode(encoding_of(io.BytesIO(content))).removeprefix("\ufeff")
