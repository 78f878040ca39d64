"""pyproject.toml declares what the code imports, and the locks satisfy it."""

import ast
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import CHECKOUT

PYPROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
NEEDED = PYPROJECT["project"]["dependencies"]
EXTRAS = PYPROJECT["project"]["optional-dependencies"]
VALIDATOR = PYPROJECT["dependency-groups"]["validator"]
EVERYTHING = [*NEEDED, *(entry for extra in EXTRAS.values() for entry in extra)]


def names(requirements):
    return {canonicalize_name(Requirement(entry).name) for entry in requirements}


def imported(path):
    """The top-level packages that a file imports, inside functions too."""
    pending = [ast.parse(path.read_bytes())]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]
        else:
            pending += [n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.expr)]


@pytest.mark.parametrize(
    ("lock", "declared"), [("requirements.lock", EVERYTHING), ("tests/validator.lock", VALIDATOR)]
)
def test_the_lock_satisfies_pyproject_on_every_system(lock, declared):
    pins = [Requirement(line) for line in (CHECKOUT / lock).read_text().splitlines()]
    assert not any(pin.url for pin in pins)
    for platform in ("linux", "win32", "darwin"):
        for python in ("3.11", "3.12", "3.13"):
            system = {"sys_platform": platform, "python_full_version": f"{python}.0"}
            locked = {
                canonicalize_name(pin.name): str(pin.specifier).removeprefix("==")
                for pin in pins
                if not pin.marker or pin.marker.evaluate(system)
            }
            for wanted in map(Requirement, declared):
                if not wanted.marker or wanted.marker.evaluate(system):
                    assert locked[canonicalize_name(wanted.name)] in wanted.specifier, system


def test_every_package_that_users_need_has_a_lower_bound():
    assert [entry for entry in [*NEEDED, *EXTRAS["slurm"]] if ">=" not in entry] == []


@pytest.mark.slow
def test_every_imported_package_is_declared():
    providers = metadata.packages_distributions()
    ours = {"sealamprey", "benchmarks", *(path.stem for path in CHECKOUT.glob("tests/*.py"))}
    allowed = {
        "src": names(NEEDED),
        "scripts": names(NEEDED),
        "tests": names(EVERYTHING),
        "benchmarks": names(EVERYTHING),
    }
    undeclared = set()
    for folder, declared in allowed.items():
        for path in (CHECKOUT / folder).rglob("*.py"):
            name = path.relative_to(CHECKOUT).as_posix()
            if name == "tests/validate_crate.py":  # It runs in the validator's environment.
                continue
            # Only `make docs` runs that folder.
            known = names(EVERYTHING) if name.startswith("src/sealamprey/reference/") else declared
            for package in set(imported(path)) - sys.stdlib_module_names - ours:
                if not names(providers.get(package, [package])) & known:
                    undeclared.add(f"{name}: {package}")
    assert undeclared == set()
