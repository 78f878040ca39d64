"""The user's own notes for the briefing."""

import codecs
from pathlib import Path

from sealamprey.inputs import limits


def read_notes(path: Path) -> str:
    """Raises ValueError with the cause."""
    if not path.is_file():
        raise ValueError("there is no such file. Name a text file, from the folder of config.yaml")
    if path.stat().st_size > limits.NOTES_BYTES:
        raise ValueError(f"the file is past the limit of {limits.NOTES_BYTES:,} bytes")
    content = path.read_bytes()
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content:
        raise ValueError("this is not a text file. Save the notes as plain text or Markdown")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
