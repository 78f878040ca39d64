"""The headlines of derived studies, beside those of their base."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of
from sealamprey.doubts.statuses.catalog import OK, STATUSES
from sealamprey.headlines.table import headlines, planned
from sealamprey.results.declaration import Result, Tables
from sealamprey.results.headlines import HEADLINES, QUANTITIES
from sealamprey.results.what_if import BASE, BRIDGE, RETROSPECTIVE, SCENARIOS, STAGES
from sealamprey.stats.estimates import VALUES, estimates_table, stacked, symmetric

SERIES, KEYS = ["quantity", "lake"], HEADLINES.key_names
#: With fewer years than this, Mohn's rho says little. A judgement.
FEW_YEARS = 3
_SAME = 1e-9


def _declared(result: Result, rows: pd.DataFrame) -> pd.DataFrame:
    extras = list(result.columns)[len(result.keys) + len(VALUES) + 3 :]
    table = estimates_table(rows, result.key_names, extras)
    types = {"year": "Int64", "latest": bool, "differs": bool}  # Also without rows.
    return table.astype({name: own for name, own in types.items() if name in table})


def _is_latest(table: pd.DataFrame) -> pd.Series:
    return ~table.duplicated(SERIES, keep="last")


def headlines_in(tables: Tables) -> pd.DataFrame:
    table = tables(HEADLINES.name)
    assert table is not None
    return table.astype({"year": float})


def scenarios(
    base: Tables, others: Mapping[str, Tables], titles: Mapping[str, str]
) -> pd.DataFrame:
    own = headlines_in(base)
    compared = [
        "estimate",
        "lower",
        "upper",
        "record",
        "against_target",
        "best_against_target",
        "note",
    ]
    of_base = own[[*KEYS, *compared]].assign(latest=_is_latest(own))
    parts = []
    for name, tables in {BASE: base, **others}.items():
        rows = headlines_in(tables)
        rows = rows.assign(scenario=name, title=titles.get(name, ""), latest=_is_latest(rows))
        was = rows[KEYS].merge(of_base, how="left").set_axis(rows.index)
        numbers = np.isclose(rows[compared[:4]], was[compared[:4]], _SAME, 0, equal_nan=True)
        words = [*compared[4:], "latest"]
        rows["differs"] = ~(numbers.all(axis=1) & (rows[words] == was[words]).all(axis=1))
        rows["change"] = rows["estimate"] / was["estimate"].where(was["estimate"] != 0) - 1
        for column, (one, other) in {"enters": (tables, base), "leaves": (base, tables)}.items():
            series = rows[SERIES].itertuples(index=False)
            rows[column] = [_without(planned(one, *key), planned(other, *key)) for key in series]
            rows["differs"] |= rows[column] != ""
        parts.append(rows)
    table = _declared(SCENARIOS, pd.concat(parts, ignore_index=True))
    of_series = table.groupby(SERIES)["differs"].transform("any")
    return table.assign(differs=table["differs"].where(table["scenario"] != BASE, of_series))


def _without(names: list[str], others: list[str]) -> str:
    return ", ".join(name for name in names if name not in others)


def first_estimates(base: pd.DataFrame, peels: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Each peel's series, with the year that it `ends` in and today's estimate of each year.

    Of peels that end in one year, the last counts. One that ends where the base does has dropped
    nothing of that series.
    """
    today = base.dropna(subset=["year", "estimate"])
    known = today[KEYS].assign(today=today["estimate"])
    ends_today = today.groupby(SERIES)["year"].max().rename("ends_today")
    parts = []
    for number, peel in enumerate(peels, start=1):
        rows = peel.dropna(subset=["year", "estimate"]).join(ends_today, on=SERIES)
        rows = rows.assign(peel=number, ends=rows.groupby(SERIES)["year"].transform("max"))
        parts.append(rows[rows["ends"] < rows["ends_today"]].merge(known))
    rows = stacked(parts, [*KEYS, "peel", "ends", *VALUES, "today"])
    return rows[rows["peel"] == rows.groupby([*SERIES, "ends"])["peel"].transform("max")]


def mohns_rho(base: pd.DataFrame, peels: pd.DataFrame) -> pd.DataFrame:
    """rho = the mean of (a peel's last estimate − today's of that year) / today's.

    Its interval is Student's t among the peels. `peels` is from `first_estimates`.
    """
    ends = peels[(peels["year"] == peels["ends"]) & (peels["today"] > 0)]
    has_series = base["quantity"].map(lambda name: not QUANTITIES[name].plan) & base["year"].notna()
    rows = []
    for quantity, lake in base.loc[has_series, SERIES].drop_duplicates().itertuples(index=False):
        own = ends[(ends["quantity"] == quantity) & (ends["lake"] == lake)]
        shares = own["estimate"] / own["today"] - 1
        rows.append(
            {"quantity": quantity, "lake": lake, "years": len(own)}
            | symmetric(shares.mean(), shares.sem(), max(len(own) - 1, 1))
            | {"largest": max(shares, key=abs, default=np.nan)}
            | {"covered": own["today"].between(own["lower"], own["upper"]).sum()}
            | {"status": OK if len(own) >= FEW_YEARS else "few_years"}
        )
    return _declared(RETROSPECTIVE, pd.DataFrame(rows))


def issued_headlines(tables: Tables) -> pd.DataFrame:
    """An archive's own table, or for a release that wrote none, that of its results."""
    stored = tables(HEADLINES.name)
    table = headlines(tables) if stored is None else stored
    table = table[table["quantity"].isin(QUANTITIES)].drop_duplicates(KEYS)
    table = table.astype(dict.fromkeys(["year", "record", "target"], float) | {"lake": str})
    doubts = [" ".join(STATUSES.keys() & text.split()) for text in table["reasons"].astype(str)]
    table = table.assign(status=OK, reasons=pd.Series(doubts, table.index, "str"))
    return estimates_table(table, KEYS, ["record", "target"])


def bridge(stages: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """From the headlines of each of `STAGES`. The changes add up to the last less the first."""
    issued = stages["as_issued"].astype({"year": float})
    figures = issued[KEYS].assign(latest=_is_latest(issued)).reset_index(names="figure")
    parts = []
    for stage in STAGES:
        own = stages[stage].astype({"year": float})
        own = own[[*KEYS, *VALUES, "record", "target"]].assign(status=doubts_of(own))
        parts.append(figures.merge(own, how="left").assign(stage=stage))
    rows = pd.concat(parts).sort_values("figure", kind="stable", ignore_index=True)
    before = rows.groupby("figure")["estimate"].ffill().groupby(rows["figure"]).shift()
    rows["status"] = rows["status"].astype(object).fillna("not_at_stage")
    return _declared(BRIDGE, rows.assign(change=rows["estimate"] - before))
