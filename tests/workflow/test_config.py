import json

import pytest

from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.errors import InputFault
from sealamprey.settings.retired import RETIRED

STUDY = "studies:\n  a: {simulate: lake}\n"
ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "config.yaml").write_text(text, encoding)
        return load_config(tmp_path)

    return load


def test_a_studys_settings_override_the_shared_ones_one_by_one(load):
    config = load(
        "effort: full\nsettings: {bootstrap: {shards: 8}, treatment: {budget_usd: 1e6}}\n"
        "studies:\n  a: {simulate: lake}\n"
        "  b: {simulate: lake, settings: {bootstrap: {replicates: 10000000}}}\n"
    )
    a, b = (study.settings for study in config.studies.values())
    assert (a["bootstrap.replicates"], a["bootstrap.shards"]) == (2500, 8)
    assert (b["bootstrap.replicates"], b["bootstrap.shards"]) == (10_000_000, 8)
    assert b["treatment.budget_usd"] == 1_000_000


def test_a_retired_setting_is_ignored_with_a_notice(load, monkeypatch):
    monkeypatch.setitem(RETIRED, "old", "It is always on.")
    monkeypatch.setitem(RETIRED, "marking.lakes.*.old", "Use `target`.")
    config = load(
        "settings: {old: {a: 1}}\n"
        "studies:\n  a: {simulate: lake, settings: {marking: {lakes: {Erie: {old: 1, target: 4}}}}}"
    )
    assert config.studies["a"].settings["marking.lakes"]["Erie"]["target"] == 4
    assert config.notices == [
        "config.yaml, line 1, column 12: old is no longer a setting, and is ignored. "
        "It is always on.",
        "config.yaml, line 3, column 59: marking.lakes.Erie.old is no longer a setting, "
        "and is ignored. Use `target`.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_configuration_saved_by_notepad_is_read(load, encoding):
    config = load("studies:\r\n  2026: {simulate: lake, source: Pêches}\r\n", encoding)
    assert config.studies["2026"].settings["source"] == "Pêches"


def test_the_cells_that_a_files_entry_names_stay_as_typed(load):
    entry = "{path: c.csv, values: {stream: 1.030}, where: {x: No, y: [1e3, 12:30, 007], z: }}"
    for files in (entry, f"[{entry}]"):
        config = load(f"studies: {{a: {{inputs: {{trap_catches: {files}}}}}}}")
        (file,) = config.studies["a"].inputs["trap_catches"]
        assert file.values == {"stream": "1.030"}
        assert file.where == {"x": ["No"], "y": ["1e3", "12:30", "007"], "z": [""]}


def test_a_known_key_without_a_value_is_not_given(load):
    config = load(
        "title:\nsettings:\n  cpe:\n  treatment: {budget_usd: 7}\n"
        "studies:\n  a:\n    inputs: {plots: x.csv, strata: }\n    corrections:\n"
        "    settings: {treatment: {budget_usd: null}}\n"
    )
    assert list(config.studies["a"].inputs) == ["plots"]
    assert config.studies["a"].settings["treatment.budget_usd"] == 7


def test_null_in_a_correction_is_an_empty_cell(load):
    entry = "where: {plot: A, region: null}, set: {area_ha: 2, region: null}, reason: R"
    config = load(
        f"studies: {{a: {{inputs: {{plots: x.csv}}, corrections: [{{table: plots, {entry}}}]}}}}"
    )
    (correction,) = config.studies["a"].settings["corrections"]
    assert correction["where"] == {"plot": ["A"], "region": [""]}
    assert correction["set"] == {"area_ha": "2", "region": ""}


@pytest.mark.parametrize(
    "listed", ["results/old/commission/h.csv", "link/h.csv", "results/a/h.csv"]
)
def test_a_file_that_a_run_could_remove_is_no_input(load, tmp_path, listed):
    for folder in ("provenance", "commission"):
        (tmp_path / "results/old" / folder).mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "results/old/commission")
    assert load("studies: {a: {inputs: {plots: results/own/h.csv}}}").studies
    with pytest.raises(InputFault, match=r"line 1, column 24: .* lies among the results"):
        load(f"studies: {{a: {{inputs: {{plots: {listed}}}}}}}")


PLOTS = "studies: {a: {inputs: {plots: {path: x.csv, %s}}}}"
CORRECTION = "studies: {a: {inputs: {plots: x.csv}, corrections: [{table: plots, %s}]}}"
FAULTS = {
    STUDY + "settings: {sampling: {budgets_usd: [250,500, 1,250,500]}}": "250,500 may be one",
    STUDY + "settings: {sampling: {budgets_usd: [100,000]}}": "100,000 may be one number",
    STUDY + "title:Lake report\n": "line 3, column 1: this is not a `name: value` pair",
    STUDY + "settings:\n  treatment:\n    budget_usd:5000": "line 5, column 5: this is not a",
    STUDY + "settings: {treatment: {budget_usd: 500,000}}": "line 3, column 40: '000' is not a",
    STUDY + "settings: {stream_runs: {marked_at:elsewhere}}": "a space after the colon",
    STUDY + "settings: {adult_index: {lakes: {Erie, Huron: {target: 1}}}}": "'Erie' is not a",
    STUDY + "settings:\n  treatmnet:\n": "line 4, column 3: settings.treatmnet: unknown setting",
    STUDY + "settings: {treatment: {budget: null}}": "Did you mean budget_usd?",
    "studies: {a: {inputs: {plots: x.csv, strat: }}}": "Did you mean strata?",
    CORRECTION % "where: {plot: A, region:2}, exclude: true, reason: R": "a space after the colon",
    CORRECTION % "where: {plot: A}, set: {area_ha: 8,5}, reason: R": "'5' is not a",
    CORRECTION % "where: {plot: A}, exclude: true, reason: Dry, and gone": "in quotes",
    CORRECTION % "where: {plot: A, size: null}, exclude: true, reason: R": "no column 'size'",
    PLOTS % "columns: {area: A}": "line 1, column 24: `columns` names 'area', which is no column",
    PLOTS % "columns: {plot: A}, values: {plot: B}": "under both columns and values",
    PLOTS % "colums: {plot: A}": "Did you mean columns?",
    PLOTS % "where: {kind: []}": "where.kind",
    PLOTS % "where: kind": "name: value",
    PLOTS % "values: {plot: [1, 2]}": "values.plot",
    STUDY + "effort: hard": "line 3, column 1: effort: should be 'quick' or 'full', not 'hard'",
    STUDY + "settings: {bootstrap: {replicates: 10000001}}": "past its limit",
    STUDY + "settings: {bootstrap: {shards: 0}}": "bootstrap.shards",
    STUDY + "settings: {stream_runs: {marked: trap}}": "Did you mean marked_at?",
    STUDY + "seed: 1\nseed: 2": "line 4, column 1: 'seed' is given twice",
    STUDY + "  A: {simulate: lake}": "differ only in letter case",
    STUDY + "format_version: 2": "format_version",
    "studies:\n\ta: 1": "Indent with spaces",
    'studies: {a: {inputs: {plots: "C:\\data\\plots"}}}': "Windows path",
    "studies: {a: {inputs: {plot: x.csv}}}": "Did you mean plots?",
    "studies: {a: {simulate: lake, inputs: {plots: x.csv}}}": "never meet",
    "studies: {../up: {simulate: lake}}": "a folder's name",
    "studies: {'a; rm b': {simulate: lake}}": "a folder's name",
    "seed: !!python/object/apply:os.getpid []": "seed",
    "": "studies: is needed",
    "- a list": "name: value",
    json.dumps({"studies": {f"s{n}": {"simulate": "lake"} for n in range(501)}}): (
        "studies: is past its limit of 500 entries"
    ),
    "a: " + "[" * 5000: "nested deeper than the limit",
    "a: &a [*a]": "nested deeper than the limit",
    ALIAS_BOMB: "limit of 100,000 values",
    "#" * 1_000_001: "larger than the limit",
}


@pytest.mark.parametrize(("text", "message"), FAULTS.items(), ids=range(len(FAULTS)))
def test_a_fault_names_its_place_and_cause(load, text, message):
    with pytest.raises(InputFault) as fault:
        load(text)
    assert str(fault.value).startswith("config.yaml")
    assert message in str(fault.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"data\new\traps.csv", "data/new/traps.csv"),
        (r"'.\data\traps.csv'", "./data/traps.csv"),
        (r'"data\new\traps.csv"', "data/new/traps.csv"),
        (r'"data\Plots\_2026.xlsx"', "data/Plots/_2026.xlsx"),
        (r'"data\\traps.csv"', "data/traps.csv"),
        (r'"donn\xE9es/traps.csv"', "données/traps.csv"),
        (r'"C:\Users\ann\traps.csv"', "C:/Users/ann/traps.csv"),
        (r'"\\server\share\traps.csv"', "//server/share/traps.csv"),
    ],
)
def test_a_path_as_windows_writes_it(load, typed, meant):
    study = load(f"studies:\n  a:\n    inputs:\n      plots: {typed}\n").studies["a"]
    assert list(study.files.values()) == [meant]
    assert not any("\\" in name for name in study.files)


def test_a_backslash_that_is_part_of_a_files_name_stays(load, tmp_path):
    (tmp_path / r"a\b.csv").touch()
    study = load("studies:\n  a:\n    inputs:\n      plots: a\\b.csv\n").studies["a"]
    assert list(study.files.values()) == [r"a\b.csv"]
