"""The boats' catches side by side, where a faulty electrofisher would show."""

import numpy as np
import pandas as pd
import scipy

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.survey.gear import SURVEY, initial_samples
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import stacked

#: A boat is suspect below this share of the hits that the others would lead one to expect, if so
#: few would come by chance less often than `CHANCE`. Both are judgements.
SUSPECT_BELOW, CHANCE = 0.5, 0.01
COLUMNS = [
    *SURVEY,
    *("boat", "samples_in", "catch_in", "samples_out", "catch_out"),
    *("hits", "expected_hits", "chance", "status"),
]


def boat_catches(samples: pd.DataFrame) -> pd.DataFrame:
    """Each boat's samples and catch in and out of the plots, and its hits: samples with a catch.

    Boats work different water, so its hits are compared only in the strata that it shared:

        expected hits = Σ its samples in a stratum × all boats' share of hits there

    `chance` is that of so few hits, by the binomial. Hits come in patches, so both counts are
    first divided by the dispersion among the plots.
    """
    used = initial_samples(samples[samples["boat"] != ""])
    used = used.assign(hit=used["catch"] > 0, in_plot=used["in_plot"].astype(bool))
    rows = []
    for (year, period), survey in used.groupby(SURVEY):
        by_stratum = survey.groupby(STRATUM)
        shared = survey.assign(expected=by_stratum["hit"].transform("mean"))
        shared = shared[by_stratum["boat"].transform("nunique") > 1]
        for boat, own in survey.groupby("boat"):
            inside, outside = own[own["in_plot"]], own[~own["in_plot"]]
            effort = {
                "samples_in": len(inside),
                "catch_in": inside["catch"].sum(),
                "samples_out": len(outside),
                "catch_out": outside["catch"].sum(),
            }
            rows.append(
                {"year": year, "period": period, "boat": boat} | effort | _test(shared, boat)
            )
    return stacked([pd.DataFrame(rows)], COLUMNS)


def years_with_a_low_boat(samples: pd.DataFrame) -> list[int]:
    if "boat" not in samples:
        return []
    boats = boat_catches(samples)
    return boats.loc[boats["status"] == "low_boat", "year"].tolist()


def _test(shared: pd.DataFrame, boat: str) -> dict[str, float | str]:
    own, others = shared[shared["boat"] == boat], shared[shared["boat"] != boat]
    hits, expected, all_hits = own["hit"].sum(), own["expected"].sum(), shared["hit"].sum()
    if not 0 < expected < all_hits:
        return {"status": "no_contrast"}
    dispersion = _dispersion(others)
    share, ours, theirs = expected / all_hits, hits / dispersion, (all_hits - hits) / dispersion
    chance = scipy.special.betainc(theirs, ours + 1, 1 - share) if theirs else 1.0
    at_their_rate = (all_hits - hits) * share / (1 - share)
    suspect = chance < CHANCE and hits < SUSPECT_BELOW * at_their_rate
    status = "low_boat" if suspect else OK
    return {"hits": hits, "expected_hits": at_their_rate, "chance": chance, "status": status}


def _dispersion(samples: pd.DataFrame) -> float:
    """The variance of the plots' hits over that of Poisson counts, and at least 1."""
    samples = samples.assign(expected=samples.groupby(STRATUM)["hit"].transform("mean"))
    plots = samples[samples["plot"] != ""].groupby("plot")[["hit", "expected"]].sum()
    squares = np.square(plots["hit"] - plots["expected"]).sum()
    return max(float(squares / plots["expected"].sum()), 1.0) if plots["expected"].any() else 1.0
