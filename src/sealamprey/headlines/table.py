"""The table `headlines`, from the results of this release or of any earlier one."""

import numpy as np
import pandas as pd

from sealamprey.adults.index.judging import against_target
from sealamprey.adults.traps.progress import sharing_a_spring
from sealamprey.adults.traps.runs import stream_names, whole_years
from sealamprey.adults.traps.statuses import UNDER_WAY
from sealamprey.doubts.reasons import JUDGEMENT, doubts_of, each_joined, has, joined, judged, usable
from sealamprey.doubts.statuses.catalog import OK, STATUSES, YES
from sealamprey.headlines.words import about, listed
from sealamprey.lake_names import west_to_east
from sealamprey.results.declaration import Tables
from sealamprey.results.headlines import HEADLINES, QUANTITIES, Headline, Selection
from sealamprey.stats.estimates import VALUES, estimates_table, stacked, summed
from sealamprey.tributaries.units import labels

_KEYS = ["lake", "year"]
_JUDGED = ["three_year_mean", "years_in_mean", "target"]
_TEXT = ["method", "record_reasons", "against_target", "direction", "best_against_target", "note"]
_MOST_NAMED = 20


def headlines(tables: Tables) -> pd.DataFrame:
    found: dict[str, pd.DataFrame] = {}
    for name, headline in QUANTITIES.items():
        rows = _series(headline, tables)
        for other in headline.gives_way_to:
            last = found[other].dropna(subset="estimate").groupby("lake")["year"].max()
            rows = rows[~(rows["year"] <= rows["lake"].map(last).astype(float))]
        found[name] = rows.assign(quantity=name)
    extras = [c.name for c in HEADLINES.values if c.name not in (*VALUES, *JUDGEMENT)]
    rows = [row for own in found.values() for row in own.to_dict("records")]
    table = estimates_table(rows, HEADLINES.key_names, extras)
    table[_TEXT] = table[_TEXT].astype("str").fillna("")
    return table.astype({"year": "Int64"} | dict.fromkeys(["record", *_JUDGED], float))


def latest(table: pd.DataFrame) -> pd.DataFrame:
    """The last row of each series, with a lake's rows together and the lakes from west to east."""
    rows = table.drop_duplicates(["quantity", "lake"], keep="last")
    return rows.sort_values("lake", key=lambda lake: lake.map(west_to_east), kind="stable")


def planned(tables: Tables, quantity: str, lake: str) -> list[str]:
    """What a headline's plan treats, in the order of its ranks."""
    plan = tables(QUANTITIES[quantity].plan) if QUANTITIES[quantity].plan else None
    if plan is None:
        return []
    plan = plan[plan["treat"].astype(bool)].sort_values("rank")
    return list(plan["plot"] if "plot" in plan else labels(plan[plan["lake"] == lake]))


def _series(headline: Headline, tables: Tables) -> pd.DataFrame:
    """The Commission's figure stands in where there is no recommended one."""
    best, record = (_selected(rows, tables) for rows in (headline.best, headline.record))
    if headline.quantity == "trapped_runs":
        best = _summed_by_lake(best, tables)
    if headline.quantity == "season_under_way":
        best = _under_way(best, tables)
    best = best.assign(method="recommended", best_against_target=_verdicts(best))
    both = pd.concat([best, record.assign(method="commission")], ignore_index=True)
    rows = both.sort_values("estimate", key=pd.isna, kind="stable").drop_duplicates(_KEYS)
    telling = rows["estimate"].notna() | has(rows["status"], "no_catch", UNDER_WAY)
    rows = rows[rows["lake"].isin(rows.loc[telling, "lake"])]
    theirs = record[[*_KEYS, *_JUDGED]].assign(
        record=record["estimate"],
        record_reasons=record["status"],
        against_target=_verdicts(record),
    )
    rows = rows.reindex(
        columns=[*_KEYS, *VALUES, "status", "method", "best_against_target", "note"]
    )
    rows = rows.merge(theirs, how="left", on=_KEYS).sort_values(_KEYS, ignore_index=True)
    verdict = rows[["lake"]].merge(_selected(headline.verdict, tables), how="left", on="lake")
    is_latest = ~rows["lake"].duplicated(keep="last")
    doubts = each_joined(
        rows["record_reasons"].fillna(OK), verdict["status"].where(is_latest).fillna(OK)
    )
    return rows.assign(
        record_reasons=np.where(doubts == OK, "", doubts),
        direction=verdict["direction"].where(is_latest),
        note=_notes(headline, rows, tables),
    )


def _selected(rows: Selection | None, tables: Tables) -> pd.DataFrame:
    """With the same columns whatever the table, and each row's whole doubt as its `status`."""
    table = tables(rows.table) if rows else None
    if rows is None or table is None:
        table = pd.DataFrame()
    else:
        table = whole_years(table) if rows.table == "stream_runs" else table
        for column, value in rows.where:
            table = table[table[column] == value]
        table = table.assign(year=table.get("field_year", table.get("year")))
    text, numbers = ["lake", "stream", "name", "direction", *JUDGEMENT], ["year", *VALUES, *_JUDGED]
    table = table.reindex(columns=[*text, *numbers]).reset_index(drop=True)
    table = table.astype(dict.fromkeys(numbers, float) | dict.fromkeys(text, "str"))
    table[text] = table[text].fillna("")
    # An earlier release may have had a status that is gone.
    table["status"] = table["status"].where(table["status"].isin(STATUSES), OK)
    return table.assign(status=doubts_of(table))


def _verdicts(rows: pd.DataFrame) -> list[str]:
    return list(map(against_target, rows["three_year_mean"], rows["target"]))


def _under_way(progress: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """A lake's projected index, or else the sum of its streams' projections."""
    index = _selected(Selection("index_forecast", (("under_way", True),)), tables)
    forecast, notes = tables("index_forecast"), {}
    for row in [] if forecast is None else forecast.dropna(subset="predicted").itertuples():
        if row.predicted:
            notes[row.lake] = f" Of its streams, these are only predicted: {row.predicted}."
    note = [f"That would be the Adult Index.{notes.get(lake, '')}" for lake in index["lake"]]
    both = [index.assign(note=note), _summed_by_lake(progress, tables)]
    return pd.concat(both, ignore_index=True).drop_duplicates("lake")


def _summed_by_lake(runs: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """A year in which no run can be used keeps its row, and the reasons."""
    names = stream_names(*map(tables, ("stream_estimates", "streams")))
    runs = runs.assign(name=[names.get((r.lake, r.stream), r.stream) for r in runs.itertuples()])
    runs["usable"] = runs.index.isin(usable(runs).index)
    rows = []
    for (lake, year), every in runs.groupby(_KEYS):
        row, own = {"lake": lake, "year": year}, every[every["usable"]]
        said = [f"That is the run of {listed(own['name'], _MOST_NAMED)}."] * bool(len(own))
        if lacking := listed(every.loc[~every["usable"], "name"], _MOST_NAMED):
            said.append(f"There is no estimate to use for {lacking}.")
        if len(own):
            row |= summed(own.to_dict("records"))
            row |= sharing_a_spring(row, own) if has(own, UNDER_WAY).any() else {}
        doubt = joined((own if len(own) else every)["status"])
        rows.append(row | {"status": doubt, "note": " ".join(said)})
    return stacked([runs.head(0), pd.DataFrame(rows)], [*runs, "note"])


def _notes(headline: Headline, rows: pd.DataFrame, tables: Tables) -> pd.Series:
    if headline.quantity == "adult_index":
        parts = _selected(Selection("index_contributions", (("method", "recommended"),)), tables)
        parts = parts[judged(parts)["use"] != YES]
        names = parts["name"].where(parts["name"] != "", parts["stream"])
        by_year = {key: listed(own) for key, own in names.groupby([parts[k] for k in _KEYS])}
        keys = rows.loc[judged(rows)["use"] != YES, _KEYS].itertuples()
        said = {at: by_year.get((lake, year)) for at, lake, year in keys}
        return pd.Series(
            {at: f"The streams in doubt: {n}." for at, n in said.items() if n}, dtype=str
        )
    plan, total = tables("treatment_plan"), tables("plan_total")
    if headline.quantity == "plan_kill" and plan is not None and total is not None:
        plots = plan[plan["treat"].astype(bool)].sort_values("rank")["plot"]
        cost = about(total["cost_usd"].sum())
        treats = f"Treat plot{'s' * (len(plots) > 1)} {listed(plots, _MOST_NAMED)}, for ${cost}."
        if unlisted := listed(plots[has(plan, "passed_over")], _MOST_NAMED):
            treats += f" The latest list of plots leaves out {unlisted}."
        if has(total, "no_catch").any():
            return pd.Series("No larva was ever caught in a plot.", rows.index)
        return pd.Series(treats if len(plots) else "The budget pays for no plot.", rows.index)
    if headline.quantity == "tributary_kill" and (lakes := tables("tributary_total")) is not None:
        return rows["lake"].map(
            {
                own.lake: _treats(planned(tables, headline.quantity, own.lake), own.cost_usd)
                for own in lakes.itertuples()
            }
        )
    return rows["note"]


def _treats(units: list[str], cost_usd: float) -> str:
    return f"Treat {listed(units, 5)}, for ${about(cost_usd)}." if units else "No unit is treated."
