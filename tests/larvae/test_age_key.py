"""How ages overlap in length."""

import pandas as pd
import pytest
from scipy import stats
from support import public

from sealamprey.larvae.model.ages import age_key
from sealamprey.larvae.survey.gear import gear_correction


def aged(*rows):
    return pd.DataFrame(rows, columns=["age", "length_mm", "larvae"])


def test_each_aged_larva_stands_for_its_gear_correction():
    key = age_key(aged((1, 30, 12), (1, 60, 8), (2, 46, 1), (2, 47, 9), (0, 15, 3), (7, 150, 2)))
    short, long = 12 * gear_correction(30), 8 * gear_correction(60)
    assert key.aged[:, 0].tolist() == [20, 10, 0, 0, 0, 2]
    assert key.short[0, 0] / 20 == pytest.approx(short / (short + long))
    assert key.short[1, 0] / 10 == pytest.approx(0.1, abs=0.005)
    assert (key.left_out, key.assumed) == (3, False)


def test_too_few_aged_larvae_leave_the_overlap_to_the_settings():
    assert age_key().assumed
    assert age_key(aged((1, 30, 200), (2, 60, 9))).assumed
    # The gear misses more of the long ones, so the river has fewer short larvae than the catch.
    in_catch = stats.norm.cdf(46.5, 43, 15)
    assert in_catch - 0.1 < age_key().assumed_short_share[0] < in_catch
    apart = age_key(mean_length_mm=(25, 70, 90, 110, 120, 130), length_sd_mm=[3] * 6)
    assert apart.assumed_short_share == pytest.approx([1, 0, 0, 0, 0, 0], abs=0.002)
    assert (pd.Series(apart.long_efficiency).diff().dropna() < 0).all()


def test_the_default_lengths_give_the_overlap_in_the_st_marys(read):
    larvae = read(aged_larvae=public("st_marys", "aged_larvae.csv"))["aged_larvae"]
    yearlings = larvae.query("age == 1")
    assert (yearlings["length_mm"] >= 47).mean() == pytest.approx(0.43, abs=0.005)
    key = age_key(larvae)
    measured = key.short.sum(axis=1) / key.aged.sum(axis=1)
    assert not key.assumed
    assert key.assumed_short_share == pytest.approx(measured, abs=0.05)
