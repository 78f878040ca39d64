"""What each study's reviews cover. It is the user's own record, and lies beside config.yaml."""

import json
from pathlib import Path

from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.yaml_file import read_yaml
from sealamprey.pipeline.errors import InputFault

Reviews = dict[str, list[str]]


def reviews_of(study: str) -> Reviews:
    """Its own, and those of studies that config.yaml no longer has: it may have been renamed."""
    own, inherited = _path(study), Reviews()
    others = sorted(set(own.parent.glob("*.json")) - {own})
    if others and Path(layout.CONFIG).is_file():
        in_use = set(map(_path, read_yaml(Path(layout.CONFIG)).value["studies"]))
        for path in (path for path in others if path not in in_use):
            for name, digests in _read(path).items():
                inherited[name] = sorted({*inherited.get(name, ()), *digests})
    return inherited | _read(own)


def remember_reviews(study: str, covered: Reviews) -> None:
    """A review that has left config.yaml is kept, so that putting it back covers nothing new."""
    known = _read(_path(study))
    if covered.keys() - known.keys():
        text = json.dumps(covered | known, ensure_ascii=False, indent=1, sort_keys=True)
        files.write(_path(study), f"{text}\n".encode())


def _path(study: str) -> Path:
    return Path(layout.REVIEWS.format(study=study))


def _read(path: Path) -> Reviews:
    if not path.is_file():
        return {}
    try:
        return {name: list(digests) for name, digests in json.loads(path.read_bytes()).items()}
    except (ValueError, TypeError, AttributeError):
        raise InputFault(f"{path} is damaged. Restore it, or delete it to review afresh.") from None
