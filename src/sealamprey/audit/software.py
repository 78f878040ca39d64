"""The software of an archive: this sealamprey as a wheel, and the versions that it ran on."""

import base64
import csv
import hashlib
import io
import zipfile
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from sealamprey.pipeline import layout
from sealamprey.pipeline.provenance.fingerprint import PACKAGE, distribution_of
from sealamprey.pipeline.provenance.records import Record

#: What pyproject.toml puts in a wheel's `workflow` folder.
WORKFLOW = ("Snakefile", "config.yaml", "profiles", "resources", "rules", "scripts")
_WHEEL = "Wheel-Version: 1.0\nGenerator: sealamprey\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name() -> str:
    return f"sealamprey-{metadata.version('sealamprey')}-py3-none-any.whl"


def wheel() -> bytes:
    """The code as it is now, edits included. No build tool is needed, as users have none."""
    installed = metadata.distribution("sealamprey")
    about = f"sealamprey-{installed.version}.dist-info"
    content = {name: path.read_bytes() for name, path in sorted(_files())}
    for name in ("METADATA", "entry_points.txt", "licenses/LICENSE"):
        if text := installed.read_text(name):
            content[f"{about}/{name}"] = text.encode()
    content[f"{about}/WHEEL"] = _WHEEL.encode()
    content[f"{about}/RECORD"] = _listing(content, f"{about}/RECORD")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in content.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)  # With no date.
    return packed.getvalue()


def requirements(records: Iterable[Record]) -> bytes:
    """For pip: the packages that decided the results, at the versions that did."""
    versions = {distribution_of(n): v for record in records for n, v in record.packages.items()}
    return "".join(f"{name}=={version}\n" for name, version in sorted(versions.items())).encode()


def _files() -> Iterator[tuple[str, Path]]:
    root = layout.workflow_root()
    for path in _files_in(PACKAGE):
        if not path.is_relative_to(PACKAGE / "workflow"):
            yield path.relative_to(PACKAGE.parent).as_posix(), path
    for name in WORKFLOW:
        for path in _files_in(root / name):
            yield f"sealamprey/workflow/{path.relative_to(root).as_posix()}", path


def _files_in(top: Path) -> Iterator[Path]:
    for path in [top, *top.rglob("[!.]*")]:
        if path.is_file() and path.parent.name != "__pycache__":
            yield path


def _listing(content: dict[str, bytes], own_name: str) -> bytes:
    """A wheel's RECORD: each file with its hash and size."""
    rows = csv.writer(text := io.StringIO(), lineterminator="\n")
    for name, data in content.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        rows.writerow([name, f"sha256={digest}", len(data)])
    rows.writerow([own_name, "", ""])
    return text.getvalue().encode()
