"""Marks on lake trout, from the agencies' submissions."""

import numpy as np
import pandas as pd
import pytest
from dialects import xlsx
from scipy import stats
from support import row

from benchmarks import marking as bench
from sealamprey.wounding.marking import as_index, marking_rates

GEAR = ["LiftID", "Lake", "Agency", "Year", "Month"]
BIODATA = ["LiftID", "FishID", "SpeciesName", "Length(mm)", "A1-A3", "A1", "A2", "A3", "B1"]
FISH = [
    [1, 1, "Lake Trout", 600, 2, 1, 1, "", 4],
    [1, 2, "lake trout", 533, "", "", "", "", ""],
    [1, 3, "Lake Trout", 532, 3, 3, 0, 0, 0],
    [1, 4, "Burbot", 700, 5, 5, 0, 0, 0],
    [1, 5, "Lake Trout", 431, 1, 1, 0, 0, 0],
]


@pytest.fixture
def submit(read, tmp_path):
    """Each submission is its lifts and its fish."""

    def both_sheets(*submissions):
        paths = [tmp_path / f"agency {number}.xlsx" for number in range(len(submissions))]
        for path, (lifts, fish) in zip(paths, submissions, strict=True):
            path.write_bytes(xlsx(Gear=[GEAR, *lifts], Biodata=[BIODATA, *fish]))
        return read(trout_lifts=paths, trout_marks=paths)

    return both_sheets


def test_each_lake_counts_its_own_stages_and_lengths_and_lifts_may_share_an_id(submit):
    huron, ontario = [[1, "Lake Huron", "A", 2020, 5]], [[1, "ON", "B", 2020, 9]]
    reading = submit((huron, FISH), (ontario, FISH))
    assert reading.problems("warning").empty
    rates = marking_rates(reading["trout_marks"]).query("method == 'commission'")
    columns = ["lake", "fish", "marks", "spawning_year", "status"]
    assert rates[columns].to_numpy().tolist() == [
        ["Huron", 2, 2, 2020, "few_lifts"],
        ["Ontario", 3, 4, 2021, "few_lifts"],
    ]
    assert rates["estimate"].tolist() == pytest.approx([100, 400 / 3])
    assert as_index(rates, "commission")["year"].tolist() == [2020, 2021]


@pytest.mark.parametrize(
    ("fish", "level", "saying"),
    [
        ([[9, 1, "Lake Trout", 600]], "warning", "no such lift"),
        ([FISH[0]], "warning", "exact repeat"),
        ([[1, 9, "Lake Trout", 600, 1, 1, 1, 0]], "warning", "not that of A1"),
        ([[1, 9, "Lake Trout", ""]], "warning", "without a length"),
        ([[1, 9, "Lake Trout", 6000]], "warning", "not 130 to 1,400 mm"),
        ([[1, 9, "Lake Trout", 61.5]], "warning", "not 130 to 1,400 mm"),
        ([[1, 9, "Lake Trout", 600, *[-9999] * 4]], "warning", "marks are not known"),
        ([[1, 9, "Lake Trout (siscowet)", 600]], "warning", "marking.species"),
        ([[1, 10 + n, "Lake Trout", 24.5] for n in range(9)], "error", "under 130 mm"),
    ],
)
def test_faults_are_named_with_their_sheet(submit, fish, level, saying):
    problem = submit(([[1, "HU", "A", 2020, 5]], FISH + fish)).only(level, saying)
    assert problem["sheet"] == "Biodata"


def test_a_trout_that_was_not_examined_is_no_trout_without_marks(submit):
    unexamined = [[1, 9, "Lake Trout", 600, -9999], [1, 10, "Lake Trout", 600, "", *[-9999] * 3]]
    reading = submit(([[1, "HU", "A", 2020, 5]], FISH + unexamined))
    assert marking_rates(reading["trout_marks"])["fish"].tolist() == [2, 2]


def test_a_lift_of_two_years_needs_the_fishs_year(submit):
    reading = submit(([[1, "HU", "A", 2020, 5], [1, "HU", "A", 2021, 5]], FISH[:1]))
    assert reading.only("error", "several lifts")["row"] == 2


def test_a_sum_without_stages_gives_ontario_no_rate(submit):
    reading = submit(([[1, "ON", "B", 2020, 9]], [[1, 1, "Lake Trout", 600, 2], [1, 2, "", 600]]))
    reading.only("warning", "lacks the stages")
    assert set(marking_rates(reading["trout_marks"])["status"]) == {"no_fish"}


def trout(marks_of_lifts, **columns):
    """A hundred trout of one length in each lift."""
    marks = np.concatenate([np.arange(100) < marks for marks in marks_of_lifts]).astype(int)
    table = pd.DataFrame({"a1_a3": marks, "lift": np.arange(len(marks)) // 100})
    usual = {"lake": "Huron", "year": 2020, "month": 5, "agency": "", "length_mm": 600.0}
    return table.assign(**usual | columns)


def test_even_lifts_give_jeffreys_interval_and_uneven_ones_a_wider():
    even = marking_rates(trout([5] * 60))
    jeffreys = stats.gamma.ppf([0.025, 0.975], 300.5) / 60
    assert even[["lower", "upper"]].to_numpy() == pytest.approx(
        np.tile(jeffreys, (2, 1)), rel=0.005
    )
    lifts = [0] * 50 + [30] * 10
    uneven = marking_rates(trout(lifts))
    assert uneven["estimate"].tolist() == pytest.approx([5, 5])
    assert uneven["se"].tolist() == pytest.approx([stats.sem(lifts)] * 2)


def test_no_marks_give_zero_with_an_upper_limit():
    rates = marking_rates(trout([0] * 6))
    assert (rates[["estimate", "lower"]] == 0).all(axis=None)
    assert rates["upper"].between(0.3, 1.2).all()


def test_the_other_season_and_unmeasured_trout_show():
    fish = trout([5] * 12, month=np.repeat([5, 10], 600))
    assert set(marking_rates(fish)["status"]) == {"other_season"}
    spring = row(marking_rates(fish, {"Huron": {"months": [4, 5]}}), method="commission")
    assert spring[["fish", "status"]].tolist() == [600, "ok"]
    unmeasured = trout([5] * 12, length_mm=np.tile([600, 600, np.nan], 400))
    assert set(marking_rates(unmeasured)["status"]) == {"fish_left_out"}


@pytest.mark.slow
def test_trout_that_grow_raise_only_the_plain_rate():
    rows = pd.concat(bench.trial("trout grow 10 mm a year", seed) for seed in range(500, 530))
    theirs, ours = (bench.scores(own) for _, own in rows.groupby("method"))
    assert theirs["rise"] > 0.5
    assert abs(ours["rise"]) < 0.15
    assert 0.9 <= ours["covers"] <= 0.98
