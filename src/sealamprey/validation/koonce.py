"""Koonce (1982), Appendix 1 and Figure 1."""

from collections.abc import Iterator

import pandas as pd

from sealamprey.validation.value import Value
from sealamprey.wounding import attacks, lake_trout, poisson


def values(wounds: pd.DataFrame) -> Iterator[tuple[str, float | Value]]:
    tested = poisson.poisson_tests(poisson.frequencies(wounds, {"A1-A3": ["A1", "A2", "A3"]}))
    for row in tested.to_dict("records"):
        for name in ("mean", "chi_square", "heterogeneity"):
            yield f"Table A1 {name} of {row['group']}", row[name]
        for name in ("chi_square", "heterogeneity"):
            p_value = Value(row[f"{name}_p"], above=True)
            yield f"Table A1 lower bound of the p-value of {name} of {row['group']}", p_value
    yield "wounds from 1 attack with a survival of 0.5", attacks.wounds_from(1, 0.5, "published")
    for age, survival in enumerate(lake_trout.ATTACK_SURVIVAL, start=1):
        yield f"Figure 1 survival of an attack at age {age}", survival
