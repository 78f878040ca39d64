"""A value is `printed` in its paper, or `recomputed` independently from the printed data."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sealamprey.adults.design.survey_design import Budget
from sealamprey.adults.lake.tags import modified_petersen
from sealamprey.recruitment.compensation import control
from sealamprey.recruitment.ricker.reference_points import maximum_yield
from sealamprey.validation import holbrook, robinson
from sealamprey.wounding import attacks, lake_trout, poisson

KEYS = ["source", "quantity", "kind"]
#: Young (2005), Table 2.3.
MODEL_A = {"log_alpha": 1.359, "beta": 6.16e-6}
CONTROL_RUNS = 8000


def validate(published: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each published value beside ours. They agree within the row's absolute tolerance."""
    ours = {
        "Young (2005)": dict(_young()),
        "Robinson (2013)": dict(robinson.values(tables)),
        "Holbrook (2015)": dict(holbrook.values(tables)),
        "Jones and others (2003)": dict(_jones()),
        "Koonce (1982)": dict(_koonce(tables["wounds"])),
    }
    table = published.assign(
        ours=[float(ours[row.source][row.quantity]) for row in published.itertuples()]
    )
    table["agrees"] = (table["ours"] - table["published"]).abs() <= table["tolerance"]
    return table[[*KEYS, "published", "ours", "agrees", "tolerance", "note"]]


def summary(table: pd.DataFrame) -> str:
    differing = table[~table["agrees"]]
    return (
        f"This installation's methods were run on the papers' own data. {table['agrees'].sum()} of "
        f"{len(table)} published values agree. Of the other {len(differing)}, "
        f"{differing['note'].notna().sum()} have a note on the cause."
    )


def _young() -> Iterator[tuple[str, float]]:
    for label, exact in (("", False), ("exact ", True)):
        for name, value in vars(maximum_yield(*MODEL_A.values(), exact=exact)).items():
            yield f"Table 2.6 model A {label}{name}", value
    abundance, _ = modified_petersen(555, 47_154, 40)
    yield "chapter 3 equation 5 for 555 tags and 40 recovered of 47154", abundance
    for traps, tags in Budget().designs(70).items():
        yield f"Table 4.2 tags with {traps} traps", tags


def _jones() -> Iterator[tuple[str, float]]:
    lakes, options = control.lakes(), control.Options().controls()[: len(control.TABLE_2)]
    runs = control.simulation(lakes, options).run(CONTROL_RUNS, np.random.default_rng(2003))
    for row in control.outcomes(lakes, runs).itertuples():
        case = f"variance {lakes[row.lake].variance:g}" + ("" if row.variance else " removed")
        yield f"Table 2 mean with {row.option} and {case}", row.estimate
        yield f"Table 2 SD with {row.option} and {case}", row.sd


def _koonce(wounds: pd.DataFrame) -> Iterator[tuple[str, float]]:
    tested = poisson.poisson_tests(poisson.frequencies(wounds, {"A1-A3": ["A1", "A2", "A3"]}))
    for row in tested.to_dict("records"):
        for name in ("mean", "chi_square", "heterogeneity"):
            yield f"Table A1 {name} of {row['group']}", row[name]
    yield "wounds from 1 attack with a survival of 0.5", attacks.wounds_from(1, 0.5, "published")
    for age, survival in enumerate(lake_trout.ATTACK_SURVIVAL, start=1):
        yield f"Figure 1 survival of an attack at age {age}", survival
