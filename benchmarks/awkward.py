"""Simulated studies that are thin, lopsided or gappy, as real records are.

Those with a truth can also be `ordinary`.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sealamprey.synthetic.basin import SimulatedBasin, simulate_basin
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.migration import Migration, simulate_migration
from sealamprey.synthetic.river import SimulatedRiver, simulate_river
from sealamprey.synthetic.simulation import Simulation
from sealamprey.synthetic.streams import Streams, simulate_streams
from sealamprey.synthetic.trout import Trout, simulate_trout

KINDS = ("thin", "lopsided", "gappy")
RESOURCES = Path(__file__).resolve().parents[1] / "resources"
Rng = np.random.Generator


def _without(table: pd.DataFrame, keys: list[str], share: float, rng: Rng) -> pd.DataFrame:
    """The table without a random share of its groups of rows."""
    group = table.groupby(keys, sort=False).ngroup().to_numpy()
    return table[(rng.random(group.max(initial=0) + 1) >= share)[group]]


def _within(table: pd.DataFrame, kept: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return table.merge(kept[keys].drop_duplicates())


def lake(kind: str, rng: Rng) -> Simulation:
    """Few traps and years; streams of very unequal runs, with traps alike in size; or lost weeks,
    seasons and years.
    """
    truth = {
        "ordinary": Lake(),
        "thin": Lake(
            streams=20,
            first_year=int(rng.integers(1994, 2004)),
            marked_streams=int(rng.integers(2, 5)),
        ),
        "lopsided": Lake(streams=40, first_year=1993, stream_sd=1.2, marked_streams=12),
        "gappy": Lake(streams=25, first_year=1988, marked_streams=6, unmarked_seasons=0.4),
    }[kind]
    simulated = simulate_lake(truth, rng)
    tables = dict(simulated.tables)
    catches = tables["trap_catches"]
    if kind == "lopsided":
        trapped = _within(tables["streams"], catches, ["stream"])
        from_middle = np.log(trapped["watershed_km2"] / trapped["watershed_km2"].median()).abs()
        catches = _within(catches, trapped.loc[from_middle.nsmallest(6).index], ["stream"])
    if kind == "gappy":
        for keys, share in ((["year"], 0.2), (["stream", "year"], 0.25)):
            catches = _without(catches, keys, share, rng)
        lost = (rng.random(len(catches)) < 0.15) & (catches["marked"] == 0)
        catches = catches.assign(caught=catches["caught"].astype("Int64").mask(lost))
        unfished = catches.loc[lost, ["stream", "year", "week"]]
        tables["recaptures"] = tables["recaptures"].merge(
            unfished.rename(columns={"week": "recovery_week"}), how="left_anti"
        )
        for name in ("spawner_biology", "wounding_rates"):
            tables[name] = _without(tables[name], ["year"], 0.3, rng)
    tables["trap_catches"] = catches
    tables["recaptures"] = _within(tables["recaptures"], catches, ["stream", "year"])
    return replace(simulated, tables=tables)


def river(kind: str, rng: Rng) -> Simulation:
    """Few plots, years and samples; nearly all larvae in a few clumps; or lost plots and years."""
    truth = {
        "ordinary": SimulatedRiver(),
        "thin": SimulatedRiver(plots=int(rng.integers(6, 12)), first_year=2007, unsurveyed=()),
        "lopsided": SimulatedRiver(
            plots=15, first_year=2005, share_sd=2.2, evenness=0.05, unsurveyed=()
        ),
        "gappy": SimulatedRiver(plots=20, first_year=2002, unsurveyed=(2004, 2005, 2009)),
    }[kind]
    simulated = simulate_river(truth, rng)
    tables = dict(simulated.tables)
    samples = tables["larval_samples"]
    if kind == "thin":
        samples = _without(samples, ["year", "sample"], 0.75, rng)
    if kind == "gappy":
        samples = _without(samples, ["year", "period", "region", "plot"], 0.4, rng)
        samples = samples.assign(date=samples["date"].mask(samples["year"] % 3 == 0, ""))
        tables["female_spawners"] = _without(tables["female_spawners"], ["year"], 0.4, rng)
    tables["larval_samples"] = samples
    tables["larval_lengths"] = _within(tables["larval_lengths"], samples, ["year", "sample"])
    return replace(simulated, tables=tables)


def streams(kind: str, rng: Rng) -> Simulation:
    """Few streams; very unequal ones with clumped larvae; or lost years, transects and plots."""
    truth = {
        "ordinary": Streams(),
        "thin": Streams(streams=int(rng.integers(2, 6)), years=int(rng.integers(1, 3))),
        "lopsided": Streams(streams=8, among_variance=4, evenness=0.15),
        "gappy": Streams(streams=10),
    }[kind]
    simulated = simulate_streams(truth, rng)
    tables, survey = dict(simulated.tables), ["stream", "year"]
    if kind == "gappy":
        surveys = tables["recruitment_surveys"] = _without(
            tables["recruitment_surveys"], survey, 0.3, rng
        )
        for name, unit in (("habitat_transects", "transect"), ("backpack_plots", "sample")):
            tables[name] = _without(
                _within(tables[name], surveys, survey), [*survey, unit], 0.8, rng
            )
        tables["backpack_lengths"] = _within(
            tables["backpack_lengths"], tables["backpack_plots"], [*survey, "sample"]
        )
    return replace(simulated, tables=tables)


def migration(kind: str, rng: Rng) -> Simulation:
    """Few fish; one year with nearly all of them; or receivers that hear half of them."""
    truth = {
        "thin": Migration(years=(2010,), fish_a_year=int(rng.integers(5, 20))),
        "lopsided": Migration(years=(2010, 2011), fish_a_year=120),
        "gappy": Migration(years=(2010, 2012), fish_a_year=80, detection=0.6),
    }[kind]
    simulated = simulate_migration(truth, rng)
    tables = dict(simulated.tables)
    if kind == "lopsided":
        tables["tagged_fish"] = tables["tagged_fish"].head(truth.fish_a_year + 3)
        tables["detections"] = _within(tables["detections"], tables["tagged_fish"], ["animal_id"])
    if kind == "gappy":
        tables["river_conditions"] = _without(tables["river_conditions"], ["date"], 0.5, rng)
    return replace(simulated, tables=tables)


def trout(kind: str, rng: Rng) -> Simulation:
    """Few lifts and trout; a few lifts with nearly all the marks; or lost years and lengths."""
    truth = {
        "ordinary": Trout(lake="Huron"),
        "thin": Trout(lake="Huron", lifts=5, trout_a_lift=int(rng.integers(2, 20))),
        "lopsided": Trout(lake="Huron", lifts=10, trout_a_lift=60, catch_sd=1.5, lift_sd=1.2),
        "gappy": Trout(lake="Huron"),
    }[kind]
    years = range(2008 if kind == "thin" else 2000, 2012)
    simulated = simulate_trout(truth, pd.Series(rng.lognormal(2, 0.5, len(years)), years), rng)
    tables = dict(simulated.tables)
    if kind == "gappy":
        tables["trout_lifts"] = _without(tables["trout_lifts"], ["Year"], 0.3, rng)
        tables["trout_surveys"] = _without(tables["trout_surveys"], ["year"], 0.4, rng)
        fish = tables["trout_marks"]
        measured = fish["Length(mm)"].mask(rng.random(len(fish)) < 0.05)
        tables["trout_marks"] = fish.assign(**{"Length(mm)": measured})
    return replace(simulated, tables=tables)


def counts(kind: str, rng: Rng) -> Simulation:
    """The printed counts of fish, resampled: a few, nearly all of one sort, or with rows lost.

    They have no truth.
    """
    histories = pd.read_csv(RESOURCES / "cheboygan/encounter_histories.csv", dtype={"history": str})
    groups = pd.read_csv(RESOURCES / "st_marys/release_groups.csv")
    rate, fish = {"thin": (0.1, 8), "lopsided": (0.02, 400), "gappy": (0.3, 60)}[kind]
    wounds = pd.concat(
        pd.Series(rng.poisson(rate * rng.lognormal(0, 1), fish), name="wounds")
        .value_counts()
        .reset_index(name="fish")
        .assign(group="A1", year=year)
        for year in rng.choice(range(2000, 2012), 2 if kind == "thin" else 6, replace=False)
    )
    if kind == "thin":
        histories["count"] = rng.binomial(histories["count"], 0.08)
        groups = groups[groups["date"].isin(rng.choice(groups["date"].unique(), 2))]
    elif kind == "lopsided":
        histories["count"] = rng.multinomial(150, rng.dirichlet(0.1 + histories["count"] / 100))
        groups = groups[(groups["date"] < "2011") | (groups["date"] == groups["date"].max())]
    else:
        histories = _without(histories, ["history"], 0.3, rng)
        groups = _without(groups, ["date", "site"], 0.5, rng)
    seasons = pd.read_csv(RESOURCES / "st_marys/trap_seasons.csv")
    tables = {"encounter_histories": histories, "release_groups": groups, "wounds": wounds}
    return Simulation(tables | {"trap_seasons": seasons}, {})


def basin(kind: str, rng: Rng) -> Simulation:
    """Few units and surveys; nearly all streams barren; or lost dates, years and treatments."""
    truth = {
        "thin": SimulatedBasin(units=int(rng.integers(2, 6)), years=3, plots=2),
        "lopsided": SimulatedBasin(units=30, barren=0.8, stream_sd=2),
        "gappy": SimulatedBasin(units=30, unrecorded=0.5, evaluated=0.6),
    }[kind]
    simulated = simulate_basin(truth, rng)
    tables = dict(simulated.tables)
    if kind == "lopsided":  # Whole years are empty, which only their catches can show.
        keys = ["stream", "reach", "year", "sample"]
        caught = tables["backpack_lengths"].value_counts(keys, dropna=False).rename("catch")
        plots = tables["backpack_plots"].merge(caught.reset_index(), how="left")
        tables["backpack_plots"] = plots.fillna({"catch": 0})
    if kind == "gappy":
        plots = _without(tables["backpack_plots"], ["year"], 0.3, rng).drop(columns="date")
        tables["backpack_plots"] = plots
        tables["backpack_lengths"] = _within(tables["backpack_lengths"], plots, ["year"])
    return replace(simulated, tables=tables)


SUBJECTS: dict[str, Callable[[str, Rng], Simulation]] = {
    subject.__name__: subject for subject in (lake, river, streams, migration, trout, counts, basin)
}
#: What a user would set for each.
SETTINGS: dict[str, dict] = {
    "lake": {"adult_index": {"lakes": {"Simulated lake": {"target_years": [2000, 2003]}}}},
    "migration": {"seasonal": {"branches": ["ECH"], "stops": ["SSM"]}},
    "basin": {"tributaries": {"gear_efficiency": 0.5}},
    "counts": {"passage": {"unmarked_catch": 1000}},
}
