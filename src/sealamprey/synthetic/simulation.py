"""What every simulator returns."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Simulation:
    #: The input tables, as an agency would keep them.
    tables: dict[str, pd.DataFrame]
    truth: dict[str, pd.DataFrame]
