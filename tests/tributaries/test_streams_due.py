import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import public

from benchmarks.basins import as_checked
from sealamprey.tributaries.due import due_test, hindcasts, streams_due


def history(cycles, last=2020):
    rows = [
        (f"S{number}", year)
        for number, gap in enumerate(cycles)
        for year in range(1990 + number // 3 % gap, last + 1, gap)
    ]
    return as_checked("stream_treatments", pd.DataFrame(rows, columns=["stream", "year"]))


def test_streams_on_fixed_cycles_are_due_in_their_year():
    cycles = [3, 4, 5] * 20
    due = streams_due(history(cycles)).set_index("stream")
    treated = history(cycles, 2021).query("year == 2021")["stream"]
    assert set(due["year"]) == {2021}
    assert due["estimate"][treated].min() > 0.5 > due["estimate"].drop(treated).max()


def test_a_row_of_no_area_is_no_treatment_but_extends_the_record():
    rows = pd.DataFrame({"stream": "A", "year": [2010, 2014, 2017], "area_ha": [1, None, 0]})
    (due,) = streams_due(as_checked("stream_treatments", rows)).itertuples()
    assert (due.year, due.last_treated, due.treatments, due.status) == (2018, 2014, 2, "few_years")


def test_a_years_chances_know_nothing_of_that_year():
    whole = history([3, 4, 5] * 10)
    tested = hindcasts(whole).query("year == 2020")
    before = streams_due(whole[whole["year"] < 2020])
    assert sorted(tested["chance"]) == pytest.approx(sorted(before["estimate"]))


def test_the_real_history_is_foretold_with_an_auc_of_four_fifths_and_calibrated_chances(read):
    treatments = read(stream_treatments=public("tributaries", "stream_treatments.csv"))
    tested = hindcasts(treatments["stream_treatments"])
    by_year, last = due_test(tested), tested.query("year == 2008")
    sides = (last.loc[last["treated"] == side, "chance"] for side in (1, 0))
    pairs = last["treated"].sum() * (1 - last["treated"]).sum()
    assert by_year["estimate"].iloc[-1] == pytest.approx(stats.mannwhitneyu(*sides)[0] / pairs)
    assert by_year["estimate"].mean() > 0.8
    bands = tested.groupby(pd.qcut(tested["chance"], 5)).mean()
    assert np.abs(bands["chance"] - bands["treated"]).max() < 0.07
