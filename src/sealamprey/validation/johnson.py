"""Johnson and others (2016): the parasites from 10,000 lentic larvae."""

from collections.abc import Iterator

import numpy as np

from sealamprey.tributaries.growth import LENTIC, parasites_by_year

#: By the middle of each class of length. The last is open, and we take it at 150 mm.
LARVAE = {35: 800, 50: 4200, 70: 2600, 90: 1200, 110: 600, 130: 400, 150: 200}
TREATED_IN = 2


def values() -> Iterator[tuple[str, float]]:
    by_year = parasites_by_year(np.array(list(LARVAE), float), LENTIC, 9) @ list(LARVAE.values())
    for year, parasites in enumerate(by_year):
        yield f"Table 7 parasites in year {year} untreated", parasites
        left = 1 - LENTIC.kill * (year >= TREATED_IN)
        yield f"Table 7 parasites in year {year} with a treatment in year 2", left * parasites
