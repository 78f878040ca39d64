"""The Commission's index streams, targets and lake-wide factors, and a study's own choices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sealamprey.lake_names import lake_number, names_lake, plain


@dataclass(frozen=True)
class IndexLake:
    """How one lake's Adult Index is made and judged."""

    name: str
    number: int | None = None
    streams: tuple[str, ...] = ()
    #: The target is `target_factor` times the mean index of these years, unless it is given.
    target_years: tuple[int, int] | None = None
    target_factor: float = 1
    target: float | None = None
    #: From the index to lake-wide abundance, for each kind of stream estimate.
    petersen_factor: float | None = None
    schaefer_factor: float | None = None


def _lake(
    number: int, name: str, streams: list[int], first: int, factor: float, *lake_wide: float
) -> IndexLake:
    codes = tuple(f"{number}.{stream:03}" for stream in streams)
    return IndexLake(name, number, codes, (first, first + 4), factor, None, *lake_wide)


#: The Commission does not expect a catch or a CV beside this river's estimate.
ST_MARYS = "3.999"
GREAT_LAKES = (
    _lake(1, "Superior", [1, 2, 9, 29, 31, 32, 62], 1994, 1, 4.64, 3.95),
    _lake(2, "Michigan", [5, 6, 15, 24, 26, 35], 1995, 5 / 8.9, 1.89, 1.87),
    _lake(3, "Huron", [10, 16, 27, 32, 38, 999], 1989, 0.25, 2.86, 2.87),
    _lake(4, "Erie", [1, 2, 3, 7, 9], 1991, 1, 1.20, 1.45),
    _lake(5, "Ontario", [5, 9, 22, 23, 36], 1993, 1, 2.24, 2.37),
)


def index_lakes(
    seasons: pd.DataFrame,
    streams: pd.DataFrame | None,
    chosen: Mapping[str, Mapping[str, Any]],
    published: Iterable[str] = (),
) -> list[IndexLake]:
    """The lakes of `seasons` (columns lake and stream) that have index streams.

    They come from `chosen`, the setting `adult_index.lakes`; else from the column `index` of
    `streams`; else from the Commission's list, where the lake's streams carry its codes.
    The lakes that are `published` in the record count too, with or without streams.
    """
    lakes, published = [], set(published)
    for name in sorted({*seasons["lake"].unique(), *published}):
        names = seasons.loc[seasons["lake"] == name, "stream"]
        spelled = {plain(stream): stream for stream in names.unique()}
        known = [k for k in GREAT_LAKES if any(plain(code) in spelled for code in k.streams)]
        if not known and name in published:
            known = [replace(k, streams=()) for k in GREAT_LAKES if k.number == lake_number(name)]
        lake = known[0] if len(known) == 1 else IndexLake(name)
        if streams is not None:
            flagged = streams[(streams["lake"] == name) & (streams["index"].astype(float) == 1)]
            own = tuple(flagged["stream"])
            if own and not lake.streams:
                lake = replace(lake, streams=own)
            elif own and set(map(plain, own)) != set(map(plain, lake.streams)):
                lake = IndexLake(name, streams=own)  # The Commission's target is for its streams.
        for key, values in chosen.items():
            if names_lake(key, name) or (name == "" and len(chosen) == 1):
                if values.get("streams"):  # The Commission's factors are for its own streams.
                    lake = replace(lake, petersen_factor=None, schaefer_factor=None)
                lake = replace(lake, **{k: v for k, v in values.items() if v is not None})
        members = tuple(dict.fromkeys(spelled.get(plain(code), code) for code in lake.streams))
        if members or name in published:
            lakes.append(replace(lake, name=name, streams=members))
    return lakes
