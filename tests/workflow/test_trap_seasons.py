"""Trap records through the command: from the files to the screen, the tables and the report."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
from exact_seasons import in_weeks, season_of
from support import public, row

from benchmarks.part_seasons import stopped
from sealamprey.headlines import words
from sealamprey.synthetic.trapping import Trapping, as_tables, trapped


def test_fills_and_doubts_reach_the_screen_and_the_report(empty):
    catches, recaptures = as_tables(
        [
            replace(season_of(effort=in_weeks([4, 5], 0)), stream="<b>Ford", year=2025),
            replace(season_of(survival=in_weeks([6], 0)), stream="<b>Ford", year=2026),
        ]
    )
    catches.drop(columns=["lake", "gear"]).to_csv(empty / "catch.csv", index=False)
    recaptures.drop(columns="lake").to_csv(empty / "recaptures.csv", index=False)
    settings = {"stream_runs": {"marked_at": "elsewhere"}}
    empty.study("ford", settings, trap_catches="catch.csv", recaptures="recaptures.csv")

    said = empty("run", "ford").said

    page = (empty / "results/ford/report.html").read_text("utf-8")
    for note in (
        "Ford 2026: The release of week 6",
        "Ford 2025: The trap was not fished in weeks 4, 5",
    ):
        assert f"ford: caution: <b>{note}" in said
        assert f"&lt;b&gt;{note}" in page
    runs = empty.table("ford", "stream_runs").query("method == 'recommended'")
    assert runs["status"].tolist() == ["weeks_filled", "doubtful_week"]
    weekly = empty.table("ford", "weekly_runs").groupby("year")["estimate"].sum()
    assert weekly.tolist() == pytest.approx(runs["estimate"].tolist())
    assert empty.table("ford", "run_timing")["share"].tolist() == [0.1, 0.5, 0.9] * 2


def test_the_yuba_database_goes_in_unchanged(empty):
    with zipfile.ZipFile(public("trap_database", "yuba.zip")) as export:
        export.extractall(empty.folder)

    def entry(name, **columns):
        (path,) = empty.folder.rglob(f"yuba_{name}.csv")
        return {"path": str(path), "columns": columns, "values": {"stream": "Yuba"}}

    chinook = {"where": {"commonName": "Chinook salmon"}}
    inputs = {
        "trap_catches": entry("catch", date="visitTime", unmarked="n") | chinook,
        "mark_releases": entry(
            "release", date="releaseTime", marked="nReleased", batch="releaseID"
        ),
        "recaptures": entry(
            "recapture", recovery_date="visitTime", recaptured="n", batch="releaseID"
        ),
    }
    settings = {"stream_runs": {"season_start_month": 10, "marked_at": "elsewhere"}}
    empty.configure(studies={"yuba": {"inputs": inputs, "settings": settings}})
    empty("run", "yuba")

    runs = empty.table("yuba", "stream_runs")
    for year, chapman in ((2025, 920_533), (2026, 726_749)):
        assert round(row(runs, year=year, method="petersen")["estimate"]) == chapman
        assert row(runs, year=year, method="recommended")["estimate"] == pytest.approx(chapman, 0.3)
    # Long before the first marks of 2023 nothing was caught, which is not put down to the trap.
    weeks = empty.table("yuba", "weekly_runs").query("year == 2023")
    assert weeks.query("unmarked == 0")["estimate"].sum() < 0.005 * weeks["estimate"].sum()


def test_a_spring_under_way_is_projected_and_each_weeks_catches_update_the_briefing(empty):
    def briefing(weeks):
        rng, trapping = np.random.default_rng(3), Trapping(weeks=12)
        seasons = [
            replace(stopped(trapped(run, -0.7, trapping, rng), n), stream=stream, year=year)
            for year, n in {2022: 12, 2023: 12, 2024: 12, 2025: 12, 2026: weeks}.items()
            for stream, run in (("3.010", 4000), ("3.020", 2000))
        ]
        for name, table in zip(("catch", "recaptures"), as_tables(seasons), strict=True):
            table.drop(columns="lake").to_csv(empty / f"{name}.csv", index=False)
        empty("run", "briefing")
        return (empty / "results/briefing.html").read_text("utf-8")

    settings = {
        "adult_index": {"lakes": {"Huron": {"streams": ["3.010", "3.020"], "target": 5500}}}
    }
    empty.study("s", settings, trap_catches="catch.csv", recaptures="recaptures.csv")
    widths = []
    for weeks in (5, 6):
        page = briefing(weeks)
        assert "The season of 2026 is under way" in page
        assert "The Adult Index of 2025 is" in page
        ours = row(empty.table("s", "headlines"), quantity="season_under_way")
        assert ours["lower"] < 6000 < ours["upper"]
        assert words.amount(ours) in page
        widths.append(ours["upper"] / ours["lower"])
        written = list((empty / "results/s/commission").glob("Adult*"))
        assert [path.stem[-4:] for path in written] == ["2025"] * 3
        assert not [path for path in written if ",2026," in path.read_text()]
    assert widths[1] < widths[0]
    assert "The Adult Index of 2026 is" in (page := briefing(12))
    assert "under way" not in page
