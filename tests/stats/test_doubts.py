"""The one model of doubt."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CHECKOUT

from sealamprey.doubts.reasons import applying, has, joined, judged, qualified, usable
from sealamprey.doubts.statuses.catalog import STATUSES

GRAVER_FIRST = ["no", "with_care", "yes"]


def test_a_mild_doubt_hides_no_grave_one_whichever_comes_first():
    table = pd.DataFrame({"estimate": 1.0, "status": ["not_converged", "assumed_cv", "ok", "ok"]})
    table = qualified(table, "filled", [True, False, True, False])
    table = qualified(table, "methods_disagree", [False, True, False, False])
    assert table[["status", "reasons", "use"]].to_numpy().tolist() == [
        ["not_converged", "not_converged filled", "no"],
        ["methods_disagree", "methods_disagree assumed_cv", "no"],
        ["filled", "filled", "yes"],
        ["ok", "", "yes"],
    ]
    assert has(table, "filled").tolist() == [True, False, True, False]
    assert usable(table).index.tolist() == [2, 3]


def test_a_missing_number_is_not_to_be_used_whatever_its_status():
    table = judged(pd.DataFrame({"estimate": [np.nan, 5], "status": "few_recaptures"}))
    assert table["use"].tolist() == ["no", "with_care"]


@given(st.lists(st.sampled_from(list(STATUSES)), min_size=1, max_size=4))
def test_no_order_of_doubts_changes_a_row_and_none_makes_it_more_usable(reasons):
    one_by_one = judged(pd.DataFrame({"status": ["ok"]}))
    for reason in reasons:
        before, one_by_one = one_by_one["use"][0], qualified(one_by_one, reason)
        assert GRAVER_FIRST.index(one_by_one["use"][0]) <= GRAVER_FIRST.index(before)
    at_once = judged(pd.DataFrame({"status": [joined(reversed(reasons))]}))
    pd.testing.assert_frame_equal(one_by_one, at_once)
    assert set(at_once["reasons"][0].split()) == set(reasons)


def test_a_status_that_is_not_declared_is_refused():
    with pytest.raises(KeyError, match="inprecise"):
        applying({"inprecise": True})


def test_every_declared_status_is_given_by_some_method_and_reads_plainly():
    sources = (p for p in (CHECKOUT / "src").rglob("*.py") if p.parent.name != "statuses")
    words = set(re.findall(r"\w+", "\n".join(path.read_text("utf-8") for path in sources)))
    assert not set(STATUSES) - words
    assert not [status.name for status in STATUSES.values() if re.search("[`_]", status.meaning)]
