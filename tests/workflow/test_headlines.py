"""The headlines, and the answer that a run ends with."""

import numpy as np
import pandas as pd
import pytest
from support import row

from sealamprey.adults.traps.runs import stream_runs
from sealamprey.headlines import answer
from sealamprey.headlines.table import headlines, latest
from sealamprey.results.catalog import undeclared
from sealamprey.stats.estimates import estimates_table


def estimates(keys, *rows):
    """Each row has its keys, its estimate and its status."""
    table = pd.DataFrame(rows, columns=[*keys, "estimate", "status"])
    return estimates_table(
        table.assign(lower=table["estimate"] / 2, upper=2 * table["estimate"]), keys
    )


def test_a_study_without_results_has_an_empty_table():
    table = headlines({}.get)
    assert table.empty
    assert not undeclared("headlines", table.columns)
    assert answer.concerns(table) == []


def test_the_river_has_its_best_estimate_after_treatment_and_a_later_one_before():
    totals = estimates(
        ["year", "period", "method"],
        (2019, "pre", "recommended", 900, "ok"),
        (2019, "post", "recommended", 500, "filled"),
        (2019, "post", "commission", 300, "ok"),
        (2019, "post", "surveyed", 400, "ok"),
        (2020, "post", "commission", 200, "assumed_kill"),
        (2021, "pre", "recommended", 700, "thin_stratum"),
    )
    table = headlines({"river_abundance": totals}.get)
    assert table[["quantity", "year", "estimate", "method", "use"]].to_numpy().tolist() == [
        ["larvae", 2019, 500, "recommended", "yes"],
        ["larvae", 2020, 200, "commission", "with_care"],
        ["larvae_before_treatment", 2021, 700, "recommended", "with_care"],
    ]
    assert table["record"].tolist() == pytest.approx([300, 200, np.nan], nan_ok=True)
    assert [c.status.name for c in answer.concerns(table)] == ["thin_stratum", "assumed_kill"]


def test_a_status_that_an_earlier_release_stored_does_not_stop_its_headlines():
    total = {"lake": "", "year": 2000, "method": "recommended", "estimate": 5.0}
    stored = pd.DataFrame([total | {"status": "marks_counted_twice"}])
    assert row(headlines({"lake_spawners": stored}.get), year=2000)["estimate"] == 5


def test_runs_are_summed_where_there_is_no_lake_total_but_not_one_that_cannot_be_used():
    reported = pd.DataFrame(
        {"lake": "", "stream": list("ABC"), "year": 2000, "catch": [10, 10, 900], "cv_percent": 10}
    )
    runs = stream_runs(reported=reported.assign(estimate=[100, 200, 90], estimator="schaefer"))
    (only,) = latest(headlines({"stream_runs": runs}.get)).itertuples()
    assert (only.quantity, only.estimate) == ("trapped_runs", 300)
    assert answer.line(only).endswith("run of A and B. There is no estimate to use for C.")


def test_a_run_ends_with_the_answer_what_to_check_and_the_briefing(empty):
    rows = [f"{s},{y},400,{1000 + 10 * (y % 3)},10" for s in "ABC" for y in range(2018, 2027)]
    rows[-1] = "C,2026,400,1000,0.1"
    empty.write("runs.csv", "\n".join(["stream,year,catch,estimate,cv_percent", *rows]))
    lakes = {"Practice": {"streams": list("ABC"), "target": 2000}}
    empty.study("lake", {"adult_index": {"lakes": lakes}}, stream_estimates="runs.csv")
    first, again = (empty("run").said.partition("\nThe answer")[2] for _ in range(2))
    assert first == again
    _, line, _, _, concern, _, _, last = first.splitlines()
    best = row(empty.table("lake", "adult_index"), year=2026, method="recommended")
    theirs = row(empty.table("lake", "adult_index"), year=2026, method="commission")
    headline = row(empty.table("lake", "headlines"), year=2026, quantity="adult_index")
    assert (headline["estimate"], headline["record"]) == (best["estimate"], theirs["estimate"])
    assert line.startswith(
        f"  lake: 2026, Adult Index: {answer.words.amount(best)}, use with care."
    )
    assert "The Commission's three-year mean of 3,030 is above its target of 2,000." in line
    assert line.endswith("The streams in doubt: C.")
    assert concern.endswith("may be a share. Check that the CV is in percent.")
    assert last == f"Briefing: {empty / 'results/briefing.html'}"
