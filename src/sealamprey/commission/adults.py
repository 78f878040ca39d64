"""The Commission's files of the Adult Index: each history as it came, with the new year below."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.adults.index.record import standing
from sealamprey.adults.keys import SEASON
from sealamprey.adults.traps.runs import best_runs
from sealamprey.commission.cells import NA, CommissionFile, as_cells, spelled, stacked_cells
from sealamprey.lake_names import lake_number, west_to_east
from sealamprey.stats.estimates import stacked
from sealamprey.stats.origins import RECOMPUTED

STREAM_COLUMNS = [
    *("lscode", "year", "trapcatch", "PEmr", "CVmr", "comments", "index", "maintain", "complete"),
    *("lake", "country", "strcode", "estr", "strname", "lat", "long"),
    *("indexContrib", "indexContribCV"),
]
#: What a stream's new row takes from its latest old one.
_CARRIED = ["maintain", "country", "strcode", "estr", "strname", "lat", "long"]
_LAKE_COLUMNS = {
    "lake": "lake",
    "year": "year",
    "index": "estimate",
    "ilo": "lower",
    "ihi": "upper",
    "i2pe": "lake_wide_factor",
    "pe": "lake_wide",
    "pelo": "lake_wide_lower",
    "pehi": "lake_wide_upper",
}
_KEYS = ["_lake", "_stream", "_year"]


@dataclass(frozen=True)
class AdultYears:
    """A study's results and tables, and the cells of its files from `inputs.as_written`."""

    index: pd.DataFrame
    contributions: pd.DataFrame
    runs: pd.DataFrame | None = None
    reported: pd.DataFrame | None = None
    streams: pd.DataFrame | None = None
    stream_cells: pd.DataFrame | None = None
    lake_cells: pd.DataFrame | None = None
    estimator: str = "petersen"

    @property
    def series(self) -> pd.DataFrame:
        """The Commission's index in the years that stand, in its order of the lakes."""
        theirs = self.index[self.index["method"] == "commission"]
        lakes = sorted(set(theirs["lake"]), key=west_to_east)
        return pd.concat([standing(theirs[theirs["lake"] == lake]) for lake in lakes] or [theirs])


def lake_codes(lakes: pd.Series) -> pd.Series:
    """The Commission's number for each of its five lakes, and any other's name."""
    return lakes.map(lambda name: str(lake_number(name) or name))


def adult_files(study: AdultYears) -> list[CommissionFile]:
    series = study.series
    if series.empty:
        return []
    year = int(series["year"].max())
    latest = series.drop_duplicates("lake", keep="last")
    targets = pd.DataFrame({"lake": lake_codes(latest["lake"]), "targInd": latest["target"]})
    files = [
        CommissionFile(f"AdultLakeThru{year}.csv", "Each lake's index in all years", _lakes(study)),
        CommissionFile(f"AdultTarget{year}.csv", "Each lake's target", as_cells(targets)),
    ]
    if study.runs is None:
        return files
    about = "Each stream's catch, run and contribution in all years"
    return [CommissionFile(f"AdultStreamThru{year}.csv", about, _streams(study)), *files]


def cautions(study: AdultYears) -> list[str]:
    """What a user of the Commission's own files must know before passing ours on."""
    theirs, said = (_written(study.stream_cells, ["lscode"], [])["lscode"] != NA).any(), []
    if theirs and (study.series["origin"] == RECOMPUTED).any():
        said.append(
            "commission/AdultLakeThru holds recomputed figures for earlier years. Do not put it in "
            "the place of the Commission's record."
        )
    written = study.runs is not None and len(study.series)
    if written and not _seasons(study)["stream"].str.fullmatch(r"[1-5]\.\d{1,3}").all():
        said.append(
            "commission/AdultStreamThru cannot be next year's history, since its layout needs "
            "stream codes such as 3.010. Go on listing your own files."
        )
    return said


def _written(cells: pd.DataFrame | None, columns: list[str], keys: list[str]) -> pd.DataFrame:
    written = spelled(cells, columns, with_new_columns=True)
    return written.reindex(columns=list(dict.fromkeys([*written, *keys])))


def _keys(rows: pd.DataFrame, columns: list[str]) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[columns].astype({columns[-1]: float}), names=columns)


def _lakes(study: AdultYears) -> pd.DataFrame:
    """An older history gains the lake-wide columns. No cell that it has is changed."""
    columns, series = list(_LAKE_COLUMNS), study.series.dropna(subset="estimate")
    values = series[list(_LAKE_COLUMNS.values())].set_axis(columns, axis=1)
    ours = as_cells(values.assign(lake=lake_codes(series["lake"])))
    ours.index = _keys(series, ["lake", "year"])
    old = _written(study.lake_cells, columns, ["_lake", "_year"])
    in_old = _keys(old, ["_lake", "_year"])
    numbers = old[columns[2:]].apply(pd.to_numeric, errors="coerce")
    usual = values["i2pe"].astype(float).set_axis(ours.index).reindex(in_old).set_axis(old.index)
    factor = numbers["i2pe"].astype(float).fillna(usual)
    pairs = {"pe": "index", "pelo": "ilo", "pehi": "ihi"}
    lake_wide = {"i2pe": factor} | {name: factor * numbers[of] for name, of in pairs.items()}
    for column, cells in as_cells(pd.DataFrame(lake_wide)).items():
        old[column] = old[column].mask(old[column] == NA, cells)
    return stacked_cells(old, ours[~ours.index.isin(in_old)], columns)


def _streams(study: AdultYears) -> pd.DataFrame:
    """A history's rows stay as they are, up to the last year for which it has a contribution."""
    written = _written(study.stream_cells, STREAM_COLUMNS, _KEYS)
    given = written["_history"] & ~written["indexContrib"].isin([NA, ""])
    closed = written[given].groupby("_lake")["_year"].max()
    old = written[written["_history"] & ~(written["_year"] > written["_lake"].map(closed))]
    seasons = _seasons(study)
    still_open = ~(seasons["year"] <= seasons["lake"].map(closed).astype(float))
    seasons = seasons[
        ~_keys(seasons, SEASON).isin(_keys(old, _KEYS)) & (still_open | seasons["listed"])
    ]

    # Below our own values come the new file's other cells, and then the stream's latest old row.
    own = written.drop(old.index).drop_duplicates(_KEYS)
    own = own.set_axis(_keys(own, _KEYS)).reindex(_keys(seasons, SEASON)).set_axis(seasons.index)
    earlier = old.sort_values("_year", kind="stable").replace([NA, ""], np.nan)
    earlier = earlier.groupby(_KEYS[:2])[_CARRIED].last()
    earlier = earlier.reindex(pd.MultiIndex.from_frame(seasons[SEASON[:2]])).set_axis(seasons.index)
    described = own.replace([NA, ""], np.nan).combine_first(earlier)[list(own)]
    described = described.combine_first(as_cells(_description(seasons)))[list(own)]
    new = described.assign(**as_cells(_measurements(seasons)))
    return stacked_cells(old, new, STREAM_COLUMNS)


def _seasons(study: AdultYears) -> pd.DataFrame:
    """Each stream and year that is `listed` in the study, or that contributes to the index."""
    assert study.runs is not None
    measured = best_runs(study.runs, [study.estimator, "reported"])
    measured = measured.assign(cv_percent=100 * measured["se"] / measured["estimate"])
    from_weeks = measured[measured["method"] != "reported"]
    given = [] if study.reported is None else [study.reported]
    columns = [*SEASON, "catch", "estimate", "cv_percent", "name", "latitude", "longitude"]
    catches = [study.runs[[*SEASON, "catch"]], _excluded_catches(study.stream_cells)]
    listed = stacked([from_weeks, *given, *catches], columns)
    listed = listed.drop_duplicates(SEASON).assign(listed=True)
    parts = study.contributions[study.contributions["method"] == "commission"]
    parts = parts[SEASON].assign(part=parts["estimate"], part_se=parts["se"], in_index=True)
    seasons = listed.merge(parts, how="outer", on=SEASON)
    in_index = seasons["in_index"].notna().groupby([seasons["lake"], seasons["stream"]])
    seasons = seasons.assign(listed=seasons["listed"].notna(), in_index=in_index.transform("any"))
    if study.streams is not None:
        known = seasons[SEASON[:2]].merge(study.streams, how="left")
        for column in ("name", "latitude", "longitude"):
            unknown = seasons[column].isna() | (seasons[column] == "")
            seasons[column] = seasons[column].astype(object).mask(unknown, known[column])
    order = seasons.assign(lake=seasons["lake"].map(west_to_east))
    return seasons.loc[order.sort_values(["year", "lake", "stream"]).index]


def _excluded_catches(cells: pd.DataFrame | None) -> pd.DataFrame:
    columns = [*_KEYS, "_excluded_catch"]
    return _written(cells, [], columns)[columns].set_axis([*SEASON, "catch"], axis=1).dropna()


def _measurements(seasons: pd.DataFrame) -> pd.DataFrame:
    as_measured = np.isclose(seasons["part"].astype(float), seasons["estimate"].astype(float))
    part_cv = (100 * seasons["part_se"] / seasons["part"]).mask(as_measured, seasons["cv_percent"])
    columns = {
        "lscode": seasons["stream"],
        "year": seasons["year"].astype(int),
        "lake": lake_codes(seasons["lake"]),
        "trapcatch": seasons["catch"].astype(float),
        "PEmr": seasons["estimate"],
        "CVmr": seasons["cv_percent"],
        "index": seasons["in_index"],
        "complete": True,
        "indexContrib": seasons["part"],
        "indexContribCV": part_cv,
    }
    return pd.DataFrame(columns)


def _description(seasons: pd.DataFrame) -> pd.DataFrame:
    """For a stream that the history lacks."""
    columns = {
        "maintain": False,
        "strcode": pd.to_numeric(seasons["stream"].str.extract(r"^[1-5]\.(\d{3})$")[0]),
        "strname": seasons["name"],
        "lat": seasons["latitude"],
        "long": seasons["longitude"],
    }
    return pd.DataFrame(columns)
