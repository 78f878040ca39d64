"""What each study's reviews cover. It is the user's own record, and lies beside config.yaml."""

import json
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.errors import InputFault


def reviews_of(study: str) -> dict[str, list[str]]:
    path = Path(layout.REVIEWS.format(study=study))
    if not path.is_file():
        return {}
    try:
        return {name: list(digests) for name, digests in json.loads(path.read_bytes()).items()}
    except (ValueError, TypeError, AttributeError):
        raise InputFault(f"{path} is damaged. Restore it, or delete it to review afresh.") from None


def remember_reviews(study: str, covered: dict[str, list[str]]) -> None:
    """A review that has left config.yaml is kept, so that putting it back covers nothing new."""
    known = reviews_of(study)
    if covered.keys() - known.keys():
        text = json.dumps(covered | known, ensure_ascii=False, indent=1, sort_keys=True)
        files.write(layout.REVIEWS.format(study=study), f"{text}\n".encode())
