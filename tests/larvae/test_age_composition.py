"""The ages of a survey whose larvae are younger or older than those of the St. Marys."""

import numpy as np
import pandas as pd
import pytest

from sealamprey.larvae.survey.age_composition import age_composition
from sealamprey.larvae.survey.gear import adjusted_catches, gear_correction

#: By age: its share of the river's larvae, and their mean length.
YOUNG = {0: (0.1, 22), 1: (0.3, 48), 2: (0.27, 72), 3: (0.19, 98), 4: (0.14, 120)}
OLD = {3: (0.05, 70), 4: (0.17, 84), 5: (0.2, 97), 6: (0.18, 108), 7: (0.15, 119)}
OLD |= {8: (0.11, 128), 9: (0.08, 137), 10: (0.06, 145)}


@pytest.mark.parametrize("river", [YOUNG, OLD], ids=["from age 0", "up to age 10"])
def test_the_shares_are_near_the_truth(read, river):
    rng, (shares, means) = np.random.default_rng(1), np.array(list(river.values())).T
    at = rng.choice(len(river), 3000, p=shares)
    larvae = pd.DataFrame({"age": np.array(list(river))[at], "year": 2024})
    larvae["length_mm"] = (rng.normal(np.sqrt(means[at]), 0.45) ** 2).round()
    caught = larvae[rng.random(len(at)) < 1 / gear_correction(larvae["length_mm"])]
    caught = caught.assign(sample=np.arange(len(caught)), catch=1)
    key = caught.groupby(caught["length_mm"] // 10).head(20)
    tables = read(
        larval_samples=caught[["year", "sample", "catch"]].to_csv(index=False),
        larval_lengths=caught[["year", "sample", "length_mm"]].to_csv(index=False),
        aged_larvae=key[["length_mm", "age"]].to_csv(index=False),
    )
    catches = adjusted_catches(tables["larval_samples"], tables["larval_lengths"])
    found = age_composition(catches, tables["larval_lengths"], tables["aged_larvae"])
    found = found.set_index("age")["estimate"]
    truth = larvae["age"].clip(upper=7).value_counts(normalize=True)
    assert found.tolist() == pytest.approx(truth.reindex(found.index, fill_value=0), abs=0.05)
    assert set(truth.index) <= set(found.index)
