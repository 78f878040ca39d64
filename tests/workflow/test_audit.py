"""Provenance, trace, verify, diff and export."""

import hashlib
import json
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from rocrate.rocrate import ROCrate
from support import CHECKOUT, Assessment

from sealamprey.audit import software
from sealamprey.audit.lineage import facts
from sealamprey.pipeline.provenance.fingerprint import Fingerprinter


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def leaves(node):
    return [leaf for child in node["inputs"] for leaf in leaves(child)] or [node]


def test_every_result_has_a_record_with_its_true_hashes_and_its_source(example):
    hashes, recorded = example.hashes(), {}
    for path in example.folder.glob("results/**/provenance/*.json"):
        record = json.loads(path.read_text())
        assert record["format_version"] == 1
        assert record["packages"]["numpy"]
        assert record["code"][record["script"]] == sha256(CHECKOUT / record["script"])
        assert all(sha256(example / name) == used for name, used in record["inputs"].items())
        recorded |= record["outputs"]
    assert {p: o["sha256"] for p, o in recorded.items()} == {
        path: value for path, value in hashes.items() if "/provenance/" not in path
    }
    assert all(o["source"] for p, o in recorded.items() if "/tables/" in p or "/figures/" in p)


def test_provenance_names_the_packages_that_work_behind_the_imported_ones():
    reach = Fingerprinter(CHECKOUT)
    fit = reach.of("scripts/telemetry/passage/passage.py").packages
    for name in ("jax", "jaxlib", "numpyro", "ml-dtypes", "opt-einsum", "tzdata", "kiwisolver"):
        assert fit[name] == metadata.version(name)
    assert "jaxlib" not in reach.of("scripts/adults/lake/tag_abundance.py").packages
    assert reach.of("scripts/report/report.py").packages["lxml"] == metadata.version("lxml")


@pytest.mark.parametrize(
    "code",
    [
        "import scipy.special as s\n",
        "from scipy import (\r\n    special,\r\n    stats,\r\n)\r\n",
        "from scipy import (  # (two)\n    special,\n)\n",
        "import os; import scipy\n",
        "if True: import scipy\n",
        "import os, \\\n    scipy\n",
        'def f():\n\t"""We\nimport it late\n"""\n\timport scipy\n',
        '"""\nimport it late\n"""\ndef f():\n    from scipy import stats  # Slow.\n',
    ],
)
def test_an_import_is_found_however_it_is_written(tmp_path, code):
    (tmp_path / "script.py").write_bytes(code.encode())
    (tmp_path / "plain.py").write_text("import lxml")
    (tmp_path / "odd.py").write_bytes(code.replace("scipy", "lxml").encode())
    reach = Fingerprinter(tmp_path)
    assert "lxml" not in reach.of("script.py").packages
    assert reach.of("odd.py").packages == reach.of("plain.py").packages


def test_no_result_holds_an_absolute_path(example):
    for name in example.hashes():
        content = (example / name).read_bytes()
        assert str(example.folder.parent).encode() not in content, name
        assert str(CHECKOUT).encode() not in content, name


def test_trace_leads_from_a_figure_to_the_raw_files_and_their_hashes(small):
    figure, raw = "results/pairs/figures/ricker_bootstrap.png", sha256(small / "data/pairs.csv")
    said = small("trace", figure).said
    for expected in ("data/pairs.csv", raw, "seed: 2026", "replicates = 1000", "Young (2005)"):
        assert expected in said
    assert "It rests on 1 raw file: data/pairs.csv." in said
    tree = json.loads(small("trace", figure, "--json").said)
    assert tree["sha256"] == sha256(small / figure)
    assert [(n["file"], n["sha256"]) for n in leaves(tree) if n["raw"]] == [("data/pairs.csv", raw)]
    assert "No provenance record names" in small("trace", "data/pairs.csv", expect=2).said
    assert "Warning" not in said
    small.write("data/pairs.csv", (small / "data/pairs.csv").read_text() + "\n")
    assert "data/pairs.csv has changed since this result was built" in small("trace", figure).said


def test_trace_gives_settings_as_config_yaml_takes_them():
    settings = {"a.on": False, "a.lakes": {"Huron": ["Göta"]}, "a.unset": None, "a.none": {}}
    node = {"sha256": "0", "raw": False, "step": "a", "script": "a.py", "code": {"a.py": "0"}}
    said = list(facts(node | {"source": "", "seed": None, "settings": settings | {"a.least": 0}}))
    assert said[-1] == 'settings: a.on = false, a.lakes = {"Huron": ["Göta"]}, a.least = 0'


def test_verify_names_what_was_edited_is_missing_or_is_stale(small):
    small("verify")
    small.edit("results/pairs/tables/ricker_bootstrap.csv", "beta", "Beta")
    (small / "results/pairs/figures/ricker_bootstrap.png").unlink()
    small.edit("data/releases.csv", "555", "556")
    said = small("verify", expect=1).said
    assert "edited: results/pairs/tables/ricker_bootstrap.csv" in said
    assert "missing: results/pairs/figures/ricker_bootstrap.png" in said
    assert "stale: results/tags/figures/tag_abundance.png" in said
    assert "failed: 1 edited, 1 missing, " in said
    assert "ricker_parameters" not in said


def test_a_damaged_record_makes_its_results_stale_and_a_later_format_is_refused(small):
    record = "results/tags/provenance/tag_abundance.json"
    small.edit(record, '"format_version": 1', '"format_version": 99')
    assert "later sealamprey" in small("verify", expect=2).said
    small.write(record, "{")
    assert "no provenance record" in small("verify", expect=1).said


def test_diff_lists_moves_largest_first_with_the_rows_and_settings_behind_them(small, tmp_path):
    shutil.copytree(small / "results", tmp_path / "last year")
    assert "No estimate moved" in small("diff", tmp_path / "last year", "results").said
    small.edit("data/recoveries.csv", "47154,40", "47154,41")
    small.edit("data/releases.csv", "900\n", "1801\n2000,parasitic,700\n")
    small.configure(seed=7)("run", "tags", "results/pairs/tables/ricker_bootstrap.csv")
    shutil.move(small / "results", tmp_path / "this year")

    said = Assessment(tmp_path)("diff", "last year", "this year").said

    opening, details = said.split("\n\n", 1)
    assert opening.startswith("tags: Changed: data/releases.csv, data/recoveries.csv.\nIn all, ")
    lines = [line.strip() for line in details.splitlines()]
    assert lines[0] == "results/tags/tables/tag_abundance.csv: 2 moved, 1 new, 0 gone"
    assert lines[1].startswith("+100.00%  feeding_year 1999, stage parasitic")
    assert lines[2] == "from tag_releases, feeding_year 1999, stage parasitic: released 900 → 1801"
    assert lines[3].startswith("-2.38%  feeding_year 1998")
    assert lines[4] == "from tag_recoveries, feeding_year 1998, stage parasitic: recovered 40 → 41"
    assert "because seed changed from 2026 to 7 (step ricker_bootstrap)" in lines
    assert "ricker_parameters.csv" not in said


def test_diff_names_the_files_that_came_and_went(small, small_original):
    shutil.move(small / "data/releases.csv", small / "data/tagged.csv")
    small.study("tags", tag_releases="data/tagged.csv", tag_recoveries="data/recoveries.csv")
    small("run", "tags")
    lines = small("diff", small_original / "results", "results").said.splitlines()
    assert lines[:2] == [
        "tags: Newly read: data/tagged.csv.",
        "tags: No longer read: data/releases.csv.",
    ]


def test_diff_does_not_blame_one_of_two_changes(small, small_original):
    settings = {"bootstrap": {"replicates": 600}}
    small.configure(seed=7, settings=settings)("run", "results/pairs/tables/ricker_bootstrap.csv")
    said = small("diff", small_original / "results", "results").said
    assert "  perhaps because seed changed from 2026 to 7" in said
    assert "  perhaps because setting bootstrap.replicates changed" in said


def test_diff_names_the_code_behind_a_move(small, small_original, own_code):
    own_code.edit("src/sealamprey/adults/lake/tags.py", "/ (recovered + 1)", "/ (recovered + 2)")
    small("run", "tags")
    said = small("diff", small_original / "results", "results").said
    assert "because code changed: sealamprey/adults/lake/tags.py" in said
    assert "not a results folder" in small("diff", "data", "results", expect=2).said


def test_an_export_is_an_ro_crate_that_rebuilds_to_the_same_bytes(small, tmp_path):
    outside = shutil.move(small / "data/releases.csv", tmp_path / "tag releases.csv")
    small.study("tags", tag_releases=outside, tag_recoveries="data/recoveries.csv")
    assert "stale" in small("export", "early.zip", expect=1).said
    small("run")
    small("export", tmp_path / "crate.zip")

    crate = ROCrate(tmp_path / "crate.zip")
    table = "results/tags/tables/tag_abundance.csv"
    assert crate.get(table)["sha256"] == sha256(small / table)
    (action,) = (a for a in crate.get_by_type("CreateAction") if a["name"] == "tag_abundance")
    assert table in [result.id for result in action["result"]]

    unzipped = Assessment(tmp_path / "unzipped")
    zipfile.ZipFile(tmp_path / "crate.zip").extractall(unzipped.folder)
    outside.unlink()
    unzipped("verify")
    shutil.rmtree(unzipped / "results")
    unzipped("run")
    assert unzipped.hashes() == small.hashes()


def test_an_export_destroys_no_file(small):
    with zipfile.ZipFile(small / "shore.zip", "w") as shore:
        shore.writestr("shore.shp", "")
    before = sha256(small / "shore.zip")
    assert "is no export" in small("export", "shore.zip", expect=2).said
    assert sha256(small / "shore.zip") == before

    small("export", "year.zip")
    first = sha256(small / "year.zip")
    assert "kept as" in small("export", "year.zip").said
    assert sha256(small / "year (2).zip") == first
    assert zipfile.is_zipfile(small / "year.zip")


def test_an_export_carries_software_that_rebuilds_it(small, own_code, tmp_path):
    own_code.edit("src/sealamprey/adults/lake/tags.py", "/ (recovered + 1)", "/ (recovered + 2)")
    shutil.copy(CHECKOUT / "config.yaml", own_code.folder)
    small.study("tags", tag_releases="data/releases.csv", tag_recoveries="data/recoveries.csv")
    small("run")
    small("export", tmp_path / "crate.zip")
    zipfile.ZipFile(tmp_path / "crate.zip").extractall(tmp_path / "unzipped")
    shutil.rmtree(own_code.folder)

    (tool,) = ROCrate(tmp_path / "unzipped").get_by_type("SoftwareApplication")
    offline = ["--no-deps", "--no-index", "--no-compile", "--quiet", "--disable-pip-version-check"]
    install = [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site"]
    subprocess.run([*install, tmp_path / "unzipped" / tool["url"]], check=True)
    unzipped = Assessment(tmp_path / "unzipped", {"PYTHONPATH": str(tmp_path / "site")})
    (unzipped / "results/tags/tables/tag_abundance.csv").unlink()
    assert "tags: tag_abundance" in unzipped("run").steps
    assert unzipped.hashes() == small.hashes()

    pins = (unzipped / tool["softwareRequirements"].id).read_text().split()
    assert {"numpy", "pillow", "python-docx"} <= {pin.partition("==")[0] for pin in pins}
    for name, _, version in (pin.partition("==") for pin in pins):
        assert metadata.version(name) == version


def test_the_archived_wheel_holds_what_a_built_one_does():
    build = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    assert set(software.WORKFLOW) == set(build["targets"]["wheel"]["force-include"])


def test_an_export_is_a_valid_process_run_crate(small, tmp_path):
    validator = Path(sys.prefix, "validator/bin/python")
    if not validator.exists():
        pytest.skip("roc-validator is not installed; `make test` installs it")
    untidy = shutil.move(small / "data/releases.csv", small / "data/relâchés #2, 50%.csv")
    small.study("tags", tag_releases=untidy, tag_recoveries="data/recoveries.csv")
    small("run")
    small("export", tmp_path / "crate.zip")  # The validator fails on a path with a space.
    zipfile.ZipFile(tmp_path / "crate.zip").extractall(tmp_path / "crate")

    def faults(crate):
        command = [validator, "-I", CHECKOUT / "tests/validate_crate.py", crate]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    assert faults(tmp_path / "crate.zip") == []
    # The validator does look: at the profile's rules, and at those of RO-Crate beneath it.
    Assessment(tmp_path).edit("crate/ro-crate-metadata.json", '"instrument"', '"agent"')
    (tmp_path / "crate/data/recoveries.csv").unlink()
    found = " ".join(faults(tmp_path / "crate"))
    assert "MUST have an instrument" in found
    assert "data/recoveries.csv" in found
