"""The product as it is installed, outside the checkout and under a path with spaces."""

import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import CHECKOUT, Assessment

PACKAGED = ("src", "scripts", "rules", "resources", "profiles")
BESIDE = ("pyproject.toml", "README.md", "LICENSE", "Snakefile", "config.yaml", ".gitignore")


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    """A git repository of the working tree as it is now."""
    folder = tmp_path / "source"
    for name in PACKAGED:
        shutil.copytree(CHECKOUT / name, folder / name)
    for name in BESIDE:
        shutil.copy(CHECKOUT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        call(*git, *command)
    return folder


def installed(requirement, folder):
    """A new environment with its own sealamprey, which borrows this one's dependencies."""
    venv.create(folder)
    python = folder / "bin" / "python"
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    call(python, "-m", "pip", "install", *offline, requirement)
    where = call(python, "-c", "import sealamprey; print(sealamprey.__file__)", cwd=folder)
    assert Path(where.strip()).is_relative_to(packages)
    return str(python)


def test_a_wheel_gives_the_checkouts_bytes(source, small_original, example, tmp_path):
    call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", cwd=source)
    (wheel,) = source.glob("dist/*.whl")
    user = Assessment(tmp_path, python=installed(wheel, tmp_path / "an environment"))
    call(tmp_path / "an environment/bin/sealamprey", "init", "demo", "--example", cwd=tmp_path)
    shutil.copytree(example / "results", tmp_path / "demo/results")
    assert "Nothing to do" in user("run", "--directory", "demo").said
    small = small_original.copy_to(tmp_path / "small", results=False)
    user("run", "--directory", "small")
    assert small.hashes() == small_original.hashes()
    assert list(tmp_path.glob("an environment/**/workflow/profiles/slurm/config.yaml"))


def test_a_git_url_installs_the_code_and_data_that_made_the_example(source, example, tmp_path):
    python = installed(f"git+{source.as_uri()}", tmp_path / "an environment")
    Assessment(tmp_path, python=python)("init", "demo", "--example")
    demo = Assessment(tmp_path / "demo", python=python)
    shutil.copytree(example / "results", demo / "results")
    (demo / "results/st_marys/tables/plot_density.csv").unlink()
    assert demo("run", "st_marys/tables/plot_density.csv").steps == {"st_marys: plot_density"}
    demo("verify")
    assert demo.hashes() == example.hashes()
