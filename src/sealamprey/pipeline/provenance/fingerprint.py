"""The code that a step reaches: its script, and every module of ours that it imports."""

import hashlib
import re
import sys
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
RUNNER = PACKAGE / "pipeline" / "steps" / "workers.py"
_DISTRIBUTIONS = {"yaml": "PyYAML", "docx": "python-docx", "PIL": "pillow", "shapefile": "pyshp"}
#: Packages that we do not import, but that do the work of one that we do, and so decide bytes.
_JAX = {"jax", "jaxlib", "ml-dtypes", "opt-einsum", "numpy", "scipy"}
_WORKERS = {
    "jax": _JAX,
    "numpyro": _JAX,
    "optax": _JAX,
    "scipy": {"numpy"},
    "statsmodels": {"numpy", "scipy"},
    "pandas": {"numpy", "python-dateutil", "tzdata"},
    # The layout, the contours and the compression of a figure.
    "matplotlib": {"numpy", "kiwisolver", "contourpy", "PIL"},
    "docx": {"lxml"},
}
_IMPORT = re.compile(r"(?:^|[:;])\s*(?:from +(\.*)([\w.]*) +)?import +(\([^)]*\)|[^;\n]*)", re.M)


@dataclass(frozen=True)
class Fingerprint:
    code: dict[str, str]  #: SHA-256 by file
    packages: dict[str, str]  #: Version by package


@dataclass(frozen=True)
class _Source:
    #: From the workflow's folder, or from that which holds the package.
    name: str
    sha256: str
    reaches: set[Path]
    packages: set[str]


def distribution_of(package: str) -> str:
    """The name by which pip knows an imported package."""
    return _DISTRIBUTIONS.get(package, package)


@cache
def version_of(package: str) -> str:
    """Empty where it is not installed."""
    try:
        return metadata.version(distribution_of(package))
    except metadata.PackageNotFoundError:
        return ""


class Fingerprinter:
    """Reads each file once, however many steps reach it."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._sources: dict[Path, _Source] = {}
        self._files_of = cache(self._find_files)

    def of(self, script: str, resources: tuple[str, ...] = ()) -> Fingerprint:
        """The fingerprint of a script and its packaged data, named from the workflow's folder."""
        pending = {RUNNER, *(self._root / name for name in (script, *resources))}
        reached: dict[Path, _Source] = {}
        while pending:
            found = {path: self._source(path) for path in pending}
            reached |= found
            pending = set().union(*(source.reaches for source in found.values())) - reached.keys()
        code = {source.name: source.sha256 for source in reached.values()}
        imported = set().union(*(source.packages for source in reached.values()))
        packages = sorted(imported.union(*(_WORKERS.get(name, ()) for name in imported)))
        versions = {name: version for name in packages if (version := version_of(name))}
        return Fingerprint(dict(sorted(code.items())), versions)

    def _name(self, path: Path) -> str:
        in_package = path.is_relative_to(PACKAGE) and not path.is_relative_to(PACKAGE / "workflow")
        return path.relative_to(PACKAGE.parent if in_package else self._root).as_posix()

    def _source(self, path: Path) -> _Source:
        if path not in self._sources:
            content = path.read_bytes()
            modules = _imports(path, content) if path.suffix == ".py" else []
            reaches = {file for module in modules for file in self._files_of(module)}
            if path.name == "__init__.py":
                reaches |= {f for f in path.parent.glob("templates/[!.]*") if f.is_file()}
            tops = {module.partition(".")[0] for module in modules}
            packages = tops - sys.stdlib_module_names - {PACKAGE.name}
            sha256 = hashlib.sha256(content).hexdigest()
            self._sources[path] = _Source(self._name(path), sha256, reaches, packages)
        return self._sources[path]

    def _find_files(self, module: str) -> list[Path]:
        """The files of ours that importing a dotted name runs."""
        if module.partition(".")[0] != PACKAGE.name:
            return []
        above = self._files_of(module.rpartition(".")[0])
        if above and above[-1].name != "__init__.py":  # A name inside a module.
            return above
        stem = PACKAGE.parent.joinpath(*module.split("."))
        return above + [f for f in (stem.with_suffix(".py"), stem / "__init__.py") if f.is_file()]


@cache
def _imports(path: Path, content: bytes) -> list[str]:
    """Every module that a file may import, inside functions too.

    A word too many costs nothing, since only our own files and installed packages are kept.
    """
    names = []
    statements = re.sub(r"(?<!\S)#.*|\\\r?\n", "", content.decode(errors="replace"))
    for dots, module, listed in _IMPORT.findall(statements):
        if dots and path.is_relative_to(PACKAGE):
            parent = path.parents[len(dots) - 1].relative_to(PACKAGE.parent)
            module = ".".join(filter(None, [*parent.parts, module]))
        for name in re.findall(r"(\w[\w.]*|\*)(?: +as +\w+)?", listed):
            names.append(f"{module}.{name}" if module else name)
    return names
