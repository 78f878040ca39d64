"""Both promises to the users of the last release: its manual works, and what they stored opens."""

import re
import shutil
import textwrap
from pathlib import Path

import pandas as pd
import typer
import yaml
from filelock import FileLock
from first_release import COMMIT, Release, result_tables
from support import CHECKOUT, TAG_RECOVERIES, TAG_RELEASES, Assessment, blocks, shell

from sealamprey import __version__, api, cli
from sealamprey.pipeline.configuration.config import load_config

TAGS = {"inputs": {"tag_releases": "data/releases.csv", "tag_recoveries": "data/recoveries.csv"}}


def manual(release):
    pages = [release.code / "README.md", *sorted(release.code.glob("docs/*.md"))]
    return [page for page in pages if page.name != "contributing.md"]


def stored_by(release, folder, **studies):
    folder.write("data/releases.csv", TAG_RELEASES)
    folder.write("data/recoveries.csv", TAG_RECOVERIES)
    folder.configure(studies=studies | {"tags": TAGS})
    for command in (["run"], ["export", "stored.zip"]):
        release.python("-m", "sealamprey", *command, folder=folder.folder)


def opens_whole(folder, elsewhere):
    """From the folder and from its archive, and neither is changed by that."""
    before, tables = folder.hashes(), result_tables(folder)
    for path, (cells, _) in tables.items():
        for place in (folder.folder, folder / "stored.zip"):
            table = api.load(place, Path(path).parts[1], Path(path).stem)
            assert (list(table), len(table)) == (list(cells), len(cells))
    assert "No estimate moved" in folder("diff", "stored.zip", "results").said
    assert "data/releases.csv" in folder("trace", "results/tags/tables/tag_abundance.csv").said
    assert folder.hashes() == before
    shutil.unpack_archive(folder / "stored.zip", elsewhere)
    return Assessment(elsewhere), tables


def test_its_tutorial_goes_on_from_its_archive_with_todays_code(last_release, empty, tmp_path):
    page = last_release.code / "docs/tutorial.md"
    config, correction, both_files = blocks(page, "yaml")
    names = ("history", "catches", "recaptures", "early")
    for name, text in zip(names, blocks(page, "csv"), strict=True):
        empty.write(f"data/{name}.csv", text)
    stored_by(last_release, empty, **yaml.safe_load(config + correction)["studies"])
    unpacked, tables = opens_whole(empty, tmp_path / "unpacked")
    shutil.copy(empty / "data/early.csv", unpacked / "data")
    studies = yaml.safe_load(re.sub(r" +trap_catches: .*\n", both_files, config) + correction)
    unpacked.configure(studies=studies["studies"] | {"tags": TAGS})
    _, check, _, again, hand_over = blocks(page, "sh")
    assert "The field book says 280" in shell(check + again + hand_over, unpacked.folder)
    assert not (unpacked / "edited").exists()
    today = result_tables(unpacked)
    for path, (cells, _) in tables.items():
        assert set(cells) <= set(today[path][0]), path
    tags = "results/tags/tables/tag_abundance.csv"
    pd.testing.assert_frame_equal(today[tags][0][list(tables[tags][0])], tables[tags][0])
    for name in ("briefing", "report"):
        assert f"sealamprey {__version__}" in (unpacked / f"results/{name}.html").read_text("utf-8")


def test_an_archive_of_the_first_release_opens_and_can_be_bridged_from(
    shared_folder, empty, tmp_path
):
    with FileLock(shared_folder / "first release.lock"):
        first = Release.unpacked(shared_folder / "first release", COMMIT)
    empty.write("runs.csv", "stream,year,estimate,cv_percent\nA,2020,500,10\nA,2021,700,10\n")
    lake = {"inputs": {"stream_estimates": "runs.csv"}}
    lake["settings"] = {"adult_index": {"lakes": {"Champlain": {"streams": ["A"]}}}}
    stored_by(first, empty, lake=lake)
    unpacked, _ = opens_whole(empty, tmp_path / "unpacked")
    unpacked.configure(previous=str(empty / "stored.zip"))("run", "bridge")
    assert list(unpacked.table("lake", "bridge")["estimate"]) == [500] * 5 + [700] * 5


def test_every_configuration_of_its_manual_is_read_without_a_notice(last_release, empty):
    examples = [textwrap.dedent(b) for page in manual(last_release) for b in blocks(page, "yaml")]
    whole = [own for text in examples if {"studies", "settings"} & set(own := yaml.safe_load(text))]
    for name in ("summary", "river"):
        empty.write(f"notes/{name}.md", "A note")
    for config in [*whole, yaml.safe_load((last_release.code / "config.yaml").read_text("utf-8"))]:
        empty.write(
            "config.yaml", yaml.safe_dump({"studies": {"a": {"simulate": "lake"}}} | config)
        )
        assert not load_config(empty.folder).notices
    assert len(whole) > 12


def test_every_command_of_its_manual_is_understood(last_release):
    text = "\n".join(page.read_text("utf-8") for page in manual(last_release))
    lines = re.findall(r"(?:^ *|`)sealamprey ([a-z]+\b[^`\n#|>]*)(?:`|$)", text, re.M)
    commands = typer.main.get_command(cli.app).commands
    with_options = [words for line in lines if (words := line.split())[0] in commands]
    assert {words[0] for words in with_options} == set(commands)
    for name, *words in with_options:
        known = {word for parameter in commands[name].params for word in parameter.opts}
        own = words[: words.index("--")] if "--" in words else words
        assert {word.partition("=")[0] for word in own if word[0] == "-"} <= known | {"--help"}


def test_its_librarys_example_runs(last_release, monkeypatch, capsys):
    monkeypatch.chdir(CHECKOUT)
    exec("".join(blocks(last_release.code / "docs/library.md", "python")), {})
    assert "beta" in capsys.readouterr().out


def test_the_version_is_that_of_the_changelog_and_the_citation():
    assert f"\n## {__version__}\n" in (CHECKOUT / "CHANGELOG.md").read_text("utf-8")
    assert yaml.safe_load((CHECKOUT / "CITATION.cff").read_text("utf-8"))["version"] == __version__
