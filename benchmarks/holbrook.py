"""The tolerances of Holbrook's published values, from rounding and Monte Carlo error alone."""

from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_parallel, record
from sealamprey.inputs.study import check_study

RESOURCES = Path(__file__).parents[1] / "resources"
SEEDS, STANDARD_ERRORS = 12, 3
#: The posterior draws behind a value of ours over those behind the paper's, by chapter. Most of
#: ours in chapter 2 rest on 8,000, and none on more.
_OURS_OVER_THEIRS = {1: 6000 / 10_000, 2: 8000 / 100_000}
_FILES = {
    "encounter_histories": RESOURCES / "cheboygan/encounter_histories.csv",
    "release_groups": RESOURCES / "st_marys/release_groups.csv",
    "trap_seasons": RESOURCES / "st_marys/trap_seasons.csv",
}


def values(seed: int) -> pd.DataFrame:
    from sealamprey.validation import holbrook  # JAX must not be loaded before a fork.

    tables = check_study({name: [{"path": name}] for name in _FILES}, _FILES, {}).tables
    return pd.DataFrame(holbrook.values(tables, seed), columns=["quantity", "ours"])


def tolerances(published: pd.DataFrame, repeated: pd.DataFrame) -> pd.Series:
    """Half of the last printed digit, plus three standard errors of the difference of two runs.

    `published` has its values as text, with the digits that were printed.
    """
    rounding = published["published"].map(
        lambda text: 10.0 ** int(Decimal(text).as_tuple().exponent) / 2
    )
    ours = published["quantity"].map(repeated.groupby("quantity")["ours"].std())
    chapter = 1 + published["quantity"].str.startswith(("chapter 2", "Appendix 2"))
    return rounding + STANDARD_ERRORS * ours * np.sqrt(1 + chapter.map(_OURS_OVER_THEIRS))


def main() -> None:
    published = pd.read_csv(RESOURCES / "published_values.csv", dtype={"published": str})
    published = published[published["source"] == "Holbrook (2015)"]
    ratio = published["tolerance"] / tolerances(published, in_parallel(values, range(SEEDS)))
    record("Listed tolerance ÷ measured, least and most", f"{ratio.min():.2f}, {ratio.max():.2f}")
