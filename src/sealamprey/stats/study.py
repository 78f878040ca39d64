"""A study's tables and settings, for what several steps build from them in the same way."""

from typing import Any, Protocol

import pandas as pd


class StudyData(Protocol):
    """The reading half of `pipeline.step.Step`."""

    settings: dict[str, Any]

    def table(self, name: str) -> pd.DataFrame: ...
    def optional_table(self, name: str) -> pd.DataFrame | None: ...
    def section(self, name: str) -> dict[str, Any]: ...
