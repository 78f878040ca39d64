"""How many spawners, where a study has no Adult Index; and what a smaller stock would bring."""

from sealamprey.figures import briefing as figures
from sealamprey.lake_names import lake_groups
from sealamprey.report.blocks import Block, Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import Part, Results, basis, table
from sealamprey.stats.estimates import OK

MOST_STREAMS = 15
#: The cut that the briefing tells of is the one nearest to this.
HALF = 0.5


def spawners(results: Results) -> Part | None:
    if results["adult_status"] is not None:
        return None
    return _lake_totals(results) or _stream_runs(results)


def _lake_totals(results: Results) -> Part | None:
    if (totals := results["lake_spawners"]) is None:
        return None
    part, said = Part(), []
    for (lake,), series in lake_groups(totals.query("method == 'recommended' and estimate > 0")):
        latest, name = series.iloc[-1], words.lake_name(lake)
        before = series.loc[series["year"] == latest.year - 1, "estimate"]
        change = "".join(
            f", {words.change(latest.estimate / b - 1)} on the year before" for b in before
        )
        said.append(f"{name} had {words.amount(latest)} spawners in {latest.year}{change}.")
        caption = f"{name}: spawners, with 95% intervals."
        part.details += [Heading(name, 2), paragraph(said[-1])]
        part.details.append(results.picture(figures.yearly(series, "Spawners", caption)))
        part.details += basis(
            f"{latest.measured_share:.0%} of that total was measured at traps. The rest is "
            "predicted from the streams' sizes, allowing for traps that stand on the best runs.",
            words.doubt(latest.status),
        )
        part.years["adults"] = max(int(latest.year), part.years.get("adults", 0))
    part.answers = [paragraph(*said, lead="How many adults?")]
    return part if said else None


def _stream_runs(results: Results) -> Part | None:
    if (runs := results["stream_runs"]) is None:
        return None
    trapped = runs[runs["year"] == runs["year"].max()]
    runs = runs[(runs["method"] == "recommended") & (runs["estimate"] > 0)]
    if runs.empty:
        return None
    year = int(runs["year"].max())
    latest = runs[runs["year"] == year].sort_values("estimate", ascending=False)
    shown = latest.head(MOST_STREAMS).assign(name=latest["stream"].map(results.name_of))
    largest = shown.iloc[0]
    answer = f"The run of {year} in {largest['name']} was {words.amount(largest)}."
    if len(latest) > 1:
        answer += f" That is the largest of the {len(latest)} that were measured."
    estimated = runs.loc[runs["year"] == trapped["year"].max(), "stream"]
    if lacking := sorted(set(trapped["stream"]) - set(estimated)):
        names = words.listed(map(results.name_of, lacking), MOST_STREAMS)
        answer += f" There is no estimate of {trapped['year'].max()} for {names}."
    columns = {"Stream": list(shown["name"]), "Run": list(map(words.amount, shown.itertuples()))}
    caption = f"The {'largest ' * (len(latest) > len(shown))}runs of {year}, with 95% intervals."
    series = runs[(runs["lake"] == largest["lake"]) & (runs["stream"] == largest["stream"])]
    plot = figures.yearly(series, "Spawners", f"The run in {largest['name']}, with 95% intervals.")
    doubts = shown[shown["status"] != OK].groupby("status")["name"].agg(words.listed)
    details: list[Block] = [Heading("Spawning runs", 2), table(columns, caption)]
    rests_on = basis(*(words.doubt(status, names) for status, names in doubts.items()))
    answers = [paragraph(answer, lead="How many adults?")]
    return Part(
        [*answers],
        results.picture(plot) if len(series) > 1 else None,
        [*details, *rests_on],
        {"adults": year},
    )


def smaller_stock(results: Results) -> Part | None:
    ratios, pairs = results["compensation_ratio"], results["ricker_pairs"]
    if ratios is None or pairs is None:
        return None
    part, said = Part(), []
    for (lake,), rows in lake_groups(ratios.dropna(subset="estimate").query("model == 'A'")):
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
            results.picture(figures.offspring_left(left)),
            *basis(
                f"A curve through {len(used)} pairs of stock and offspring{span}. It takes the "
                "future to be like those years.",
                words.doubt(cut.status),
            ),
        ]
        if len(years):
            part.years["stock and offspring"] = int(years.max())
    part.answers = [paragraph(*said, lead="Would fewer spawners help?")]
    return part if said else None
