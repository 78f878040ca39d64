"""How many larvae are in the river?"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sealamprey.figures import briefing as figures
from sealamprey.headlines import words
from sealamprey.headlines.answer import MUCH
from sealamprey.report.blocks import Heading, paragraph
from sealamprey.report.briefing.part import (
    RECOMPUTED_YEARS,
    Part,
    basis,
    headlines_of,
    picture,
)
from sealamprey.report.study import ReportedStudy
from sealamprey.stats.origins import RECOMPUTED

_PERIODS = {"larvae": ("post", "after"), "larvae_before_treatment": ("pre", "before")}


def larvae(study: ReportedStudy) -> Part | None:
    known = headlines_of(study, *_PERIODS).dropna(subset="estimate").sort_values("year")
    if known.empty:
        return None
    latest = known.iloc[-1]
    period, when = _PERIODS[latest.quantity]
    series = known[(known["quantity"] == latest.quantity) & (known["method"] == latest.method)]
    totals = study["river_abundance"].dropna(subset="estimate")
    totals = totals[totals["period"] == period]
    of_year = {row.method: row for row in totals[totals["year"] == latest.year].itertuples()}

    year = int(latest.year)
    sentences = [f"The estimate for {year} is {words.amount(latest)} larvae, {when} treatment."]
    for before in series[(series["year"] < year) & (series["estimate"] > 0)].tail(1).itertuples():
        sentences.append(_against(latest, before))
    sentences += [words.doubts(latest.reasons), _record(latest, of_year)]
    caption = f"Larvae in the whole river {when} treatment, with 95% intervals."
    if latest.method == "recommended" and series["record"].notna().any():
        caption += " Crosses are the Commission's figures."
    else:
        series = series.drop(columns="record")
    recomputed = (totals["origin"] == RECOMPUTED).any().item() and not study.simulated
    details = [
        Heading("Larvae in the river", 2),
        paragraph(*sentences),
        picture(study, figures.yearly(series, "Larvae", caption)),
        *basis(*_survey_basis(of_year[latest.method], of_year), RECOMPUTED_YEARS * recomputed),
    ]
    answer = paragraph(*sentences, lead="How many larvae?")
    return Part([answer], None, [*details], {"larvae": year})


def _against(now: Any, before: Any) -> str:
    apart = now.lower > before.upper or now.upper < before.lower
    within = (
        "" if apart or pd.isna(now.lower + before.lower) else ", though the two intervals overlap"
    )
    return (
        f"That is {words.change(now.estimate / before.estimate - 1)} on {before.year:.0f}{within}."
    )


def _record(latest: Any, of_year: dict[str, Any]) -> str:
    """The Commission's figure, with the reason where it is far from the best estimate."""
    theirs, surveyed = of_year.get("commission"), of_year.get("surveyed")
    if theirs is None or words.estimate(theirs) == words.estimate(latest):
        return ""
    said = f"The Commission's method gives {words.about(theirs.estimate)}"
    if abs(theirs.estimate - latest.estimate) <= MUCH * latest.estimate or surveyed is None:
        return f"{said}."
    if surveyed.estimate > 1.01 * theirs.estimate:
        return (
            f"{said}. That is less than the {words.estimate(surveyed)} in the surveyed part alone, "
            "which the Commission's formula scales down."
        )
    return f"{said}: it scales the samples up to the river by other rules."


def _survey_basis(latest: Any, of_year: dict[str, Any]) -> Iterator[str]:
    if surveyed := of_year.get("surveyed"):
        yield f"{surveyed.samples:,.0f} samples, over {words.about(surveyed.area_ha)} hectares."
        if (rest := latest.area_ha - surveyed.area_ha) >= 1:
            yield (
                f"The other {words.about(rest)} hectares are predicted from the years in which "
                "they were surveyed."
            )
