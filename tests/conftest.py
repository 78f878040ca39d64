import gc
import shutil
from functools import partial

import pytest
from filelock import FileLock
from first_release import LAST_RELEASE, Release
from hypothesis import HealthCheck, settings
from support import CHECKOUT, ST_MARYS, TAG_RECOVERIES, TAG_RELEASES, Assessment, Reading

gc.set_threshold(200_000)  # As the command does: collecting among the imports is slow.

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

#: `make test-system` runs the tests that need one of these, or stand in one of these files.
SYSTEM_FIXTURES = {"example", "agencies", "windows", "release", "last_release"}
SYSTEM_FILES = {
    *("test_briefing", "test_honesty", "test_last_release", "test_promises", "test_recovery"),
    *("test_slurm_accounting", "test_snakemake"),
}
#: Other tests hold their own results against these, so each is built by a process of its own.
AS_A_USER_DOES = {"the example", "small"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    # Those under Wine take minutes, and would leave a core idle if they came last.
    items.sort(key=lambda item: "windows" not in item.fixturenames)
    for item in items:
        if {"shared_folder", "empty"} & set(item.fixturenames):
            item.add_marker(pytest.mark.workflow)
        if SYSTEM_FIXTURES & set(item.fixturenames) or item.path.stem in SYSTEM_FILES:
            item.add_marker(pytest.mark.system)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory, worker_id):
    """One for all the workers."""
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture(scope="session")
def built_once(shared_folder):
    """Builds an assessment once for all the workers. Tests must not change it."""
    shared = shared_folder

    def build(name, prepare, *targets):
        assessment = Assessment(shared / name, own_process=name in AS_A_USER_DOES)
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.built").exists():
                assessment.folder.mkdir(exist_ok=True)
                prepare(assessment)
                assessment("run", *targets)
                (shared / f"{name}.built").touch()
        return assessment

    return build


@pytest.fixture(scope="session")
def last_release(shared_folder):
    with FileLock(shared_folder / "last release.lock"):
        return Release.unpacked(shared_folder / "last release", LAST_RELEASE)


@pytest.fixture(scope="session")
def example(built_once):
    """The default studies."""
    return built_once("the example", lambda assessment: assessment("init", ".", "--example"))


@pytest.fixture(scope="session")
def small_original(built_once):
    """Two small studies: `pairs` has a bootstrap, and `tags` has a single step."""

    def prepare(assessment):
        assessment.write("data/pairs.csv", (ST_MARYS / "stock_recruit.csv").read_text())
        assessment.write("data/releases.csv", TAG_RELEASES)
        assessment.write("data/recoveries.csv", TAG_RECOVERIES)
        tags = {"tag_releases": "data/releases.csv", "tag_recoveries": "data/recoveries.csv"}
        assessment.configure(
            settings={"bootstrap": {"shards": 2}},
            studies={
                "pairs": {"inputs": {"stock_recruit": "data/pairs.csv"}},
                "tags": {"inputs": tags},
            },
        )

    return built_once("small", prepare)


@pytest.fixture
def small(small_original, tmp_path):
    """A copy of it, already built, in a folder with a space."""
    return small_original.copy_to(tmp_path / "my assessment")


@pytest.fixture
def empty(tmp_path):
    (tmp_path / "my assessment").mkdir()
    return Assessment(tmp_path / "my assessment")


@pytest.fixture
def own_code(small, tmp_path):
    """A copy of the checkout, which `small` then runs, so that a test can edit the code."""
    code = Assessment(tmp_path / "the code")
    for name in ("src", "scripts", "rules", "resources", "profiles"):
        shutil.copytree(CHECKOUT / name, code / name)
    shutil.copy(CHECKOUT / "Snakefile", code.folder)
    small.env["PYTHONPATH"] = str(code / "src")
    return code


@pytest.fixture
def read(tmp_path):
    return partial(Reading, tmp_path)
