"""What the scripts of recruitment load and save alike."""

from collections.abc import Iterable

import pandas as pd

from sealamprey.pipeline.steps.step import Drawn, Step
from sealamprey.recruitment.ricker.statuses import hidden_statuses
from sealamprey.results.declaration import Result


def save_judged(
    step: Step, result: Result, table: pd.DataFrame, plot: Drawn, source: str, said: Iterable[str]
) -> None:
    """Save a result, with a caution of the statuses that it hides and no other table has `said`."""
    cautions = hidden_statuses(result.name, table, said)
    step.save_result(result, table, plot, source=source, cautions=cautions)
