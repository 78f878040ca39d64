"""Holbrook's chapter 2. The published values are in the validation table."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from support import ST_MARYS, row

from sealamprey.stats.posterior import Posterior
from sealamprey.telemetry.traps import performance
from sealamprey.telemetry.traps.catch_timing import cumulative_catches, median_dates
from sealamprey.telemetry.traps.checks import compared, conjugate_candidates
from sealamprey.telemetry.traps.release_groups import recovery, with_factors

RNG = np.random.default_rng


def test_impossible_release_groups_are_an_error(read):
    text = (ST_MARYS / "release_groups.csv").read_text().replace("25,20,13", "25,26,13")
    assert read(release_groups=text).only("error", "more were detected than released")["row"] == 2


def test_the_tag_effect_of_the_default_study_matches_quadrature(read, example):
    counts = recovery(
        with_factors(read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]),
        "released",
    )
    cells = counts.groups.assign(caught=counts.outcomes[:, 0], fish=counts.outcomes.sum(axis=1))
    grid, density = np.linspace(0.001, 0.999, 500), 1
    for _, tags in cells.groupby(["year", "site"]):
        (wire, acoustic) = tags.groupby("acoustic")[["caught", "fish"]].sum().to_numpy()
        density *= stats.binom.pmf(*acoustic, np.outer(grid, grid)) @ stats.binom.pmf(*wire, grid)
    below = integrate.cumulative_trapezoid(density, initial=0)
    ours = row(example.table("st_marys", "tag_effect"), parameter="tag_effect", base="released")
    assert ours["estimate"] == pytest.approx(np.interp(0.5, below / below[-1], grid), abs=0.006)


def test_without_coded_wire_tags_nothing_is_adjusted_and_the_rows_say_so(read):
    groups = read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]
    groups = with_factors(groups[groups["tag"] != "cwt"])
    assert recovery(groups, "released").groups.empty
    rates = performance.rates(performance.Performance.of(groups, Posterior.empty(), RNG(1)))
    found = row(rates, quantity="exploitation", year=2010, release_site="1", trap="usm")
    assert (found["estimate"], found["status"]) == (
        pytest.approx(0.053, abs=0.002),
        "no_tag_effect",
    )


def test_the_band_of_catch_timing_is_that_of_resampling():
    unmarked = np.array([5, 40, 200, 300, 120, 30])
    daily = pd.DataFrame({"unmarked": unmarked, "acoustic": [6, 9, 3, 2, 0, 0], "cwt": 0})
    daily = daily.assign(trap_site="a", date=[f"2011-06-0{day}" for day in range(1, 7)])
    curves = cumulative_catches(daily)
    resampled = RNG(1).multinomial(20, unmarked / unmarked.sum(), 40_000).cumsum(axis=1) / 20
    limits = np.quantile(resampled, [0.025, 0.975], axis=0, method="inverted_cdf")
    assert pytest.approx(limits) == curves[["lower", "upper"]].to_numpy().T
    assert median_dates(curves)[["days_later", "days_outside"]].to_numpy().tolist() == [[-2, 4]]


def test_a_trap_that_no_tagged_fish_reached_has_no_efficiency(read):
    groups = read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"]
    groups = with_factors(groups.assign(detected_ech=0, recaptured_ech=0))
    draws = performance.Performance.of(groups, Posterior.empty(), RNG(1))
    rates = performance.rates(draws).query("trap == 'ech' and quantity != 'availability'")
    assert (set(rates["status"]), rates["estimate"].count()) == ({"no_fish"}, 0)


def test_table_2_1_adds_up_to_the_counts_in_the_text(read):
    groups = with_factors(read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"])
    counts = ["released", "detected", "detected_usm", "detected_ech"]
    totals = groups.loc[groups["acoustic"], [*counts, "recaptured_usm", "recaptured_ech"]].sum()
    assert totals.tolist() == [1092, 1023, 565, 63, 54, 9]


def test_table_2_3s_deviance_keeps_the_two_days_of_one_release_apart(read):
    """Splitting groups that share a parameter changes only the binomial coefficients."""
    groups = with_factors(read(release_groups=ST_MARYS / "release_groups.csv")["release_groups"])
    apart = groups.assign(replicate=groups["replicate"].mask(groups["date"] == "2011-05-19", 0))
    fits = [fit for fit in conjugate_candidates(apart, RNG(1)) if fit.used]
    assert row(compared(fits), quantity="local_efficiency")["mean_deviance"] == pytest.approx(
        95.5, abs=0.2
    )
