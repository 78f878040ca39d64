"""The user's own notes for the briefing."""

from pathlib import Path

from sealamprey.inputs import limits
from sealamprey.inputs.files.encoding import decode


def read_notes(path: Path) -> str:
    """Raises ValueError with the cause."""
    if not path.is_file():
        raise ValueError("there is no such file. Name a text file, from the folder of config.yaml")
    if path.stat().st_size > limits.NOTES_BYTES:
        raise ValueError(f"the file is past the limit of {limits.NOTES_BYTES:,} bytes")
    if "\0" in (text := decode(path.read_bytes())):
        raise ValueError("this is not a text file. Save the notes as plain text or Markdown")
    return text
