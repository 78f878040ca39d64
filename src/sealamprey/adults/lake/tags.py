"""Lake-wide abundance from coded wire tags: Young (2005), chapter 3, equations 5 and 6."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, lognormal

COHORT = ["lake", "feeding_year", "stage"]
_COUNTS = ["released", "examined", "recovered"]
#: With fewer recoveries the estimate is given, but runs low. As `stream_runs.min_recaptures`.
FEW_RECOVERIES = 3


def modified_petersen(released: Any, examined: Any, recovered: Any) -> tuple[Any, Any]:
    """N = (M + 1)(C + 1) / (R + 1), and its SE from N² (C − R) / ((C + 1)(R + 2))."""
    abundance = (released + 1.0) * (examined + 1.0) / (recovered + 1)
    squared_cv = (examined - recovered) / ((examined + 1.0) * (recovered + 2))
    return abundance, abundance * np.sqrt(squared_cv)


def tag_abundance(releases: pd.DataFrame, recoveries: pd.DataFrame) -> pd.DataFrame:
    """The abundance of each tagged cohort at the time of its tagging."""
    found = recoveries.groupby(COHORT, as_index=False)[["examined", "recovered"]].sum()
    cohorts = releases.merge(found, how="left", on=COHORT).fillna({"examined": 0, "recovered": 0})
    released, examined, recovered = (cohorts[name].astype(float) for name in _COUNTS)
    cohorts = cohorts.assign(
        **lognormal(*modified_petersen(released, examined, recovered.where(recovered > 0))),
        status=np.select(
            [examined == 0, recovered == 0, recovered < FEW_RECOVERIES],
            ["none_examined", "no_recaptures", "few_recaptures"],
            "ok",
        ),
    )
    handled = released + examined - recovered
    cohorts["lower"] = cohorts["lower"].clip(lower=np.minimum(handled, cohorts["estimate"]))
    return estimates_table(cohorts.astype(dict.fromkeys(_COUNTS, int)), COHORT, _COUNTS)
