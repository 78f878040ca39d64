"""Each lake's latest status on each of its three metrics."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.index import judging
from sealamprey.adults.index.chances import CHANCES, chances
from sealamprey.adults.index.status import both_methods
from sealamprey.adults.status.metrics import BEST, METRICS, best_estimates
from sealamprey.doubts.reasons import doubts_of, has, joined, reasons_in
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import estimates_table
from sealamprey.stats.origins import listed_years

#: A metric is out of date if it ends more than so many years before another of its lake's. The
#: marks of an autumn survey can be a year ahead, and a survey can be reported a year late.
MOST_YEARS_BEHIND = 2
_EXTRAS = ["year", "three_year_mean", "target", "against_target", *judging.TREND, "sentence"]
_EXTRAS += [*BEST, *CHANCES]
_WORDS = {"marks": ("marking rate", ".1f"), "trout": ("abundance of lake trout", ",.3g")}


def lake_status(metrics: pd.DataFrame, adult_status: pd.DataFrame | None) -> pd.DataFrame:
    """The adults' rows are the Commission's in `adult_status`, with the best estimate beside."""
    judged = metrics[metrics["metric"].isin(METRICS)]
    latest, rows = judged.groupby("lake")["year"].max(), []
    for (lake, metric), series in judged.groupby(["lake", "metric"], sort=False):
        if metric == "adults" and adult_status is not None:
            own = adult_status[adult_status["lake"] == lake]
            row = series.iloc[-1].to_dict() | own.query("method == 'commission'").iloc[0].to_dict()
            row["sentence"] = both_methods(own)
            best = own[(own["year"] == row["year"]) & own["estimate"].notna()]
            for ours in best[best["method"] == "recommended"].to_dict("records"):
                row |= {name: ours[name] for name in CHANCES}
        else:
            row = _of_trout(series)
        if row["year"] < latest[lake] - MOST_YEARS_BEHIND:
            row["status"] = joined([row["status"], "out_of_date"])
            row["sentence"] += f" The lake's other figures reach {latest[lake]}."
        rows.append(row)
    return estimates_table(rows, ["lake", "metric"], _EXTRAS)


def _of_trout(series: pd.DataFrame) -> dict[str, Any]:
    row = series.iloc[-1].to_dict()
    row |= judging.trend(series, row["year"])
    row["against_target"] = judging.against_target(row["three_year_mean"], row["target"])
    # The recommended rate is another measure, so years that lack it cannot stand beside it.
    has_best = series["recommended"].notna()
    row |= chances(best_estimates(series[has_best]) if has_best.iloc[-1] else series, row["target"])
    what, form = _WORDS[row["metric"]]
    form = ",.0f" if row["estimate"] >= 100 else form
    where = f"{row['lake']}: the" if row["lake"] else "The"
    interval = "" if np.isnan(row["lower"] + row["upper"]) else " ({lower:{0}} to {upper:{0}})"
    opening = f"{where} {what} for the spawners of {row['year']} is {row['estimate']:{form}}"
    sentences = ["; ".join([opening + interval.format(form, **row), *judging.verdict(row, form)])]

    if row["recommended"] >= 0 and row["recommended"] != row["estimate"]:
        best, lower, upper = (f"{row[name]:{form}}" for name in BEST)
        sentences.append(f"On trout of the usual lengths, the rate is {best} ({lower} to {upper})")

    period = range(row["year"] - judging.MEAN_YEARS + 1, row["year"] + 1)
    lacking = set(period) - set(series["year"])
    if np.isnan(row["three_year_mean"]):
        sentences.append("There are too few recent years for a mean")
    elif lacking:
        sentences.append(f"The three-year mean lacks {listed_years(lacking)}")
    recent = series[series["year"] > row["year"] - judging.TREND_YEARS]
    doubt = joined(doubts_of(recent))
    for reason in reasons_in(doubt):
        years = listed_years(recent.loc[has(recent, reason), "year"])
        sentences.append(f"It rests on {years} [{reason.replace('_', ' ')}]")
    gaps = "few_years" if np.isnan(row["three_year_mean"]) else "years_missing" if lacking else OK
    return row | {"status": joined([doubt, gaps]), "sentence": ". ".join(sentences) + "."}
