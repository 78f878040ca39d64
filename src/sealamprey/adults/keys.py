"""The columns that name a stream, and one of its trapping seasons."""

import numpy as np
import pandas as pd

STREAM = ["lake", "stream"]
SEASON = [*STREAM, "year"]


def among(rows: pd.DataFrame, others: pd.DataFrame, keys: list[str] = SEASON) -> np.ndarray:
    return pd.MultiIndex.from_frame(rows[keys]).isin(pd.MultiIndex.from_frame(others[keys]))
