"""Lakes for the Bayesian models: as they assume, with poor records, and against their assumptions.

Each world starts from the simulated lake, and changes what is recorded of it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.runs import stream_runs
from sealamprey.synthetic.lake import Lake, simulate_lake
from sealamprey.synthetic.simulation import Simulation

FIRST_YEAR, LAST_YEAR, TRAPS = 1990, 2004, 12
#: Nearly every primary stream gets a trap, for the worlds that then choose among them.
_CANDIDATE_TRAPS = 42
_FROM_TRAPS = ("trap_catches", "recaptures", "tag_recoveries")


def lake_of(seed: int, **truth: object) -> Simulation:
    """In every third lake, the survival of transformers is three times as variable."""
    rng = np.random.default_rng(seed)
    usual = {
        "first_year": FIRST_YEAR,
        "unmarked_seasons": 0,
        "lost_seasons": 0,
        "stream_sd": rng.uniform(0.2, 0.8),
        "area_exponent": rng.uniform(0.6, 1.1),
        "north_effect": rng.normal(0, 0.3),
        "survival_sd": (0.1 if seed % 3 else 0.3, 0.1),
    }
    return simulate_lake(Lake(**usual | truth), rng)


def _luck(seed: int) -> np.random.Generator:
    return np.random.default_rng([seed, 1])


def _with(lake: Simulation, **tables: pd.DataFrame) -> Simulation:
    return replace(lake, tables=lake.tables | tables)


def _trapping(lake: Simulation, streams: list[str]) -> Simulation:
    tables = {name: lake.tables[name] for name in _FROM_TRAPS}
    return _with(lake, **{name: t[t["stream"].isin(streams)] for name, t in tables.items()})


def _trapped(lake: Simulation) -> pd.DataFrame:
    streams = lake.tables["streams"].set_index("stream")
    return streams.loc[lake.tables["trap_catches"]["stream"].unique()]


def _most_alike(streams: pd.DataFrame, number: int) -> list[str]:
    sizes = np.log(streams["discharge_m3s"]).sort_values()
    last = sizes.diff(number - 1).argmin()
    return list(sizes.index[last - number + 1 : last + 1])


def _fading(counts: pd.Series, years: pd.Series, lost_at_last: float, seed: int) -> np.ndarray:
    """Each fish is lost with a chance that grows steadily from none in the first year."""
    lost = lost_at_last * (years - FIRST_YEAR) / (LAST_YEAR - FIRST_YEAR)
    return _luck(seed).binomial(counts, 1 - lost)


def thin(seed: int) -> Simulation:
    """Four traps for six years."""
    return lake_of(seed, marked_streams=4, first_year=LAST_YEAR - 5)


def lopsided(seed: int) -> Simulation:
    """The north's three traps are alike in size. The south has up to nine."""
    lake = lake_of(seed, marked_streams=_CANDIDATE_TRAPS)
    north, south = (rows for _, rows in _trapped(lake).groupby("region"))
    others = south.sample(min(TRAPS - 3, len(south)), random_state=_luck(seed))
    return _trapping(lake, [*_most_alike(north, 3), *others.index])


def one_size(seed: int) -> Simulation:
    """Four traps for six years, all on streams of nearly one size."""
    lake = lake_of(seed, marked_streams=_CANDIDATE_TRAPS, first_year=LAST_YEAR - 5)
    return _trapping(lake, _most_alike(_trapped(lake), 4))


def gappy(seed: int) -> Simulation:
    """Nothing is marked in three whole years, nor in 70% of the other seasons."""
    lake, rng = lake_of(seed), _luck(seed)
    catches, recaptures = lake.tables["trap_catches"], lake.tables["recaptures"]
    seasons = catches[SEASON].drop_duplicates()
    missed = rng.choice(np.arange(FIRST_YEAR, LAST_YEAR), 3, replace=False)
    kept = seasons[~seasons["year"].isin(missed)].sample(frac=0.3, random_state=rng)
    marking = pd.MultiIndex.from_frame(catches[SEASON]).isin(pd.MultiIndex.from_frame(kept))
    catches = catches.assign(marked=catches["marked"] * marking)
    return _with(lake, trap_catches=catches, recaptures=recaptures.merge(kept))


def totals_then_weeks(seed: int) -> Simulation:
    """Most of the catch is marked, and all but the last five years survive as Petersen totals."""
    lake = lake_of(seed, marked_shares=(0.5, 0.9))
    weekly = {name: lake.tables[name] for name in ("trap_catches", "recaptures")}
    runs = stream_runs(*weekly.values())
    totals = runs[(runs["method"] == "petersen") & (runs["year"] <= LAST_YEAR - 5)]
    return _with(
        lake,
        stream_estimates=totals.assign(cv_percent=100 * totals["se"] / totals["estimate"]),
        **{name: table[table["year"] > LAST_YEAR - 5] for name, table in weekly.items()},
    )


def best_runs(seed: int) -> Simulation:
    """The traps are on the largest runs, and so on streams that draw more than their size says."""
    lake = lake_of(seed, marked_streams=_CANDIDATE_TRAPS)
    runs = lake.truth["truth_streams"].groupby("stream")["run"].mean()
    return _trapping(lake, list(runs[_trapped(lake).index].nlargest(TRAPS).index))


def tags_fade(seed: int) -> Simulation:
    """Tags of both kinds are lost ever more often: none in the first year, and half in the last."""
    lake = lake_of(seed)
    found = lake.tables["tag_recoveries"]
    kept = _fading(found["recovered"], found["feeding_year"] + 1, 0.5, seed)
    return _with(lake, tag_recoveries=found.assign(recovered=kept))


def marks_fade(seed: int) -> Simulation:
    """Marks are overlooked ever more often, up to 30%, so the traps' estimates drift upward."""
    lake = lake_of(seed)
    found = lake.tables["recaptures"]
    kept = _fading(found["recaptured"], found["year"], 0.3, seed)
    return _with(lake, recaptures=found.assign(recaptured=kept))


def heavy_tails(seed: int) -> Simulation:
    """A tenth of the streams are recorded as ten times too large or too small for their runs."""
    lake, rng = lake_of(seed), _luck(seed)
    streams = lake.tables["streams"]
    factor = rng.choice([0.1, 1, 10], len(streams), p=[0.05, 0.9, 0.05])
    sizes = streams[["watershed_km2", "discharge_m3s"]].mul(factor, axis=0)
    return _with(lake, streams=streams.assign(**sizes))


AS_ASSUMED = "as assumed"
WORLDS: dict[str, Callable[[int], Simulation]] = {
    AS_ASSUMED: lake_of,
    "thin": thin,
    "lopsided": lopsided,
    "traps of one size": one_size,
    "gappy": gappy,
    "season totals, then weeks": totals_then_weeks,
    "traps on the best runs": best_runs,
    "tags fade": tags_fade,
    "marks fade": marks_fade,
    "heavy tails": heavy_tails,
}
