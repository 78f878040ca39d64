"""How many spawners, where a study has no Adult Index; and what a smaller stock would bring."""

from typing import Any

import pandas as pd

from sealamprey.doubts.reasons import usable
from sealamprey.figures import briefing as figures
from sealamprey.headlines import words
from sealamprey.lake_names import lake_groups
from sealamprey.report.blocks import Block, Heading, paragraph, table
from sealamprey.report.briefing.part import Part, basis, headlines_of, picture
from sealamprey.report.study import ReportedStudy

MOST_STREAMS = 15
#: The cut that the briefing tells of is the one nearest to this.
HALF = 0.5


def spawners(study: ReportedStudy) -> Part | None:
    """For each lake without an Adult Index."""
    rows = headlines_of(study, "lake_spawners", "trapped_runs")
    rows = rows[~rows["lake"].isin(headlines_of(study, "adult_index")["lake"])]
    part, said = Part(), []
    for (lake,), own in lake_groups(rows.sort_values("year")):
        latest, name = own.iloc[-1], words.lake_name(lake)
        series = own[(own["quantity"] == latest.quantity) & (own["estimate"] > 0)]
        of_lake = latest.quantity == "lake_spawners"
        said.append(_lake_total(name, latest, series) if of_lake else _trapped(lake, latest))
        said[-1] += f" {words.doubts(latest.reasons)}".rstrip()
        part.details += [
            Heading(name if lake or of_lake else "Spawning runs", 2),
            paragraph(said[-1]),
        ]
        # A sum of runs is a series only where its streams stay the same.
        series = series[series["note"] == latest.note]
        if len(series) > 1:
            plot = figures.yearly(series, "Spawners", f"{name}: spawners, with 95% intervals.")
            part.details.append(picture(study, plot))
        part.details += _measured(study, latest) if of_lake else _runs(study, latest)
        part.years["adults"] = max(int(latest.year), part.years.get("adults", 0))
    part.answers = [paragraph(*said, lead="How many adults?")]
    return part if said else None


def _lake_total(name: str, latest: Any, series: pd.DataFrame) -> str:
    if pd.isna(latest.estimate):
        return f"{name} has no total for {latest.year:.0f}."
    before = series.loc[series["year"] == latest.year - 1, "estimate"]
    change = "".join(
        f", {words.change(latest.estimate / b - 1)} on the year before" for b in before
    )
    return f"{name} had {words.amount(latest)} spawners in {latest.year:.0f}{change}."


def _trapped(lake: str, latest: Any) -> str:
    where = f"In {latest.year:.0f}" + f", in {words.lake_name(lake)}" * bool(lake)
    if pd.isna(latest.estimate):
        return f"{where}, no run could be estimated. {latest.note}"
    return f"{where}, the trapped streams had {words.amount(latest)} spawners. {latest.note}"


def _of_that_year(table: pd.DataFrame, latest: Any) -> pd.DataFrame:
    rows = table[(table["lake"] == latest.lake) & (table["year"] == latest.year)]
    return usable(rows[rows["method"] == "recommended"])


def _measured(study: ReportedStudy, latest: Any) -> list[Block]:
    return basis(
        *(
            f"{share:.0%} of that total was measured at traps. The rest is predicted from the "
            "streams' sizes, allowing for traps that stand on the best runs."
            for share in _of_that_year(study["lake_spawners"], latest)["measured_share"]
        )
    )


def _runs(study: ReportedStudy, latest: Any) -> list[Block]:
    runs = _of_that_year(study["stream_runs"], latest)
    shown = runs.nlargest(MOST_STREAMS, "estimate")
    columns = {
        "Stream": list(map(study.name_of, shown["stream"])),
        "Run": list(map(words.amount, shown.itertuples())),
    }
    caption = f"The {'largest ' * (len(runs) > len(shown))}runs of {latest.year:.0f}."
    return [table(columns, caption, ["Run"])] if len(runs) > 1 else []


def smaller_stock(study: ReportedStudy) -> Part | None:
    if "compensation_ratio" not in study.tables:
        return None
    ratios, pairs = usable(study["compensation_ratio"]), study["ricker_pairs"]
    part, said = Part(), []
    for (lake,), rows in lake_groups(ratios.query("model == 'A'")):
        left = rows.assign(
            **{c: rows[c] * (1 - rows["reduction"]) for c in ("estimate", "lower", "upper")}
        )
        cut = left.loc[(left["reduction"] - HALF).abs().idxmin()]
        where = f" in {words.lake_name(lake)}" * bool(lake)
        said.append(
            f"Cutting the spawning stock{where} by {cut.reduction:.0%} should leave "
            f"{words.percent(cut)} of its offspring."
        )
        used = pairs[(pairs["lake"] == lake) & (pairs["stock"] > 0) & (pairs["recruits"] > 0)]
        years = used["year"].dropna()
        span = f", from the years {years.min():.0f} to {years.max():.0f}" if len(years) else ""
        part.details += [
            Heading(f"Fewer spawners{where}", 2),
            paragraph(said[-1], "Where larvae are less crowded, more of them may survive."),
            picture(study, figures.offspring_left(left)),
            *basis(
                f"A curve through {len(used)} pairs of stock and offspring{span}. It takes the "
                "future to be like those years.",
                words.doubts(cut.reasons),
            ),
        ]
        if len(years):
            part.years["stock and offspring"] = int(years.max())
    part.answers = [paragraph(*said, lead="Would fewer spawners help?")]
    return part if said else None
