"""Season totals as runs. A fish that was marked at the trap is in its season's estimate twice.

It was caught, put back, and could be caught again. So the run is the estimate less the marked fish.
"""

import numpy as np
import pandas as pd

from sealamprey.adults.keys import STREAM

#: The CV of a season's marks where they are taken from other seasons' shares. A judgement.
USUAL_SHARE_CV = 0.3
GIVEN, SOLVED, USUAL = "given", "solved", "usual"
MARKS_UNKNOWN = "Any fish marked at the trap count twice. The column `marked` would correct that."
_NOTES = {
    GIVEN: "The {:,.0f} fish that were marked at the trap count once.",
    SOLVED: "The catch, estimate and CV imply {:,.0f} marked fish, which count once.",
    USUAL: "Other seasons suggest {:,.0f} marked fish, which count once.",
}


def petersen_marks(catch: pd.Series, estimate: pd.Series, cv: pd.Series) -> pd.Series:
    """The M behind Chapman's estimate and Seber's variance.

    With n, c and r for the estimate, catch and recaptures, each plus 1, M = n·r/c − 1, and the
    variance is n (n/c − 1) (c − r) / (r + 1). That gives r.
    """
    n, c = estimate + 1, catch + 1
    k = (cv * estimate) ** 2 / (n * (n / c - 1))
    return n * (c - k) / (1 + k) / c - 1


def counted_once(totals: pd.DataFrame, weekly: pd.DataFrame, marked_at: str) -> pd.DataFrame:
    """For each row of `stream_estimates`: its run, its `se`, `marked`, `recaptured` and a `note`.

    A season whose marks cannot be known takes the share that its stream, or else its lake, marked
    in other seasons, `weekly` ones too. Otherwise the series would fall where marks become known.
    """
    numbers = totals.reindex(columns=["catch", "estimate", "cv_percent", "marked"]).astype(float)
    catch, estimate, cv_percent, given = (numbers[name] for name in numbers)
    solved = usual = pd.Series(np.nan, totals.index)
    if marked_at == "trap":
        is_petersen = totals.get("estimator", pd.Series("", totals.index)) != "schaefer"
        solved = petersen_marks(catch, estimate, cv_percent / 100).where(is_petersen)
        solved = _where_credible(solved, totals)
        usual = _usual_marks(totals.assign(marked=given.fillna(solved)), weekly)
    marked = given.fillna(solved).fillna(usual).round()
    origin = np.select([given.notna(), solved.notna()], [GIVEN, SOLVED], USUAL)
    error = (USUAL_SHARE_CV * marked).where(origin == USUAL).fillna(0)
    unknown = MARKS_UNKNOWN * (marked_at == "trap")
    notes = (
        _NOTES[each].format(fish) if fish > 0 else unknown * bool(np.isnan(fish))
        for each, fish in zip(origin, marked, strict=True)
    )
    return pd.DataFrame(
        {
            "estimate": estimate - marked.fillna(0),
            "se": np.hypot(estimate * cv_percent / 100, error),
            "marked": marked,
            "recaptured": (marked * catch / estimate).round(),
            "note": pd.Series(notes, totals.index, str),
        }
    )


def _where_credible(marked: pd.Series, totals: pd.DataFrame) -> pd.Series:
    """No trap marks more than it caught, and no estimate comes without a recapture. Where most
    seasons of a stream or a lake break that, its CVs are not Petersen's, and the rest are chance.
    """
    catch, estimate = totals["catch"].astype(float), totals["estimate"].astype(float)
    recaptured = (marked + 1) * (catch + 1) / (estimate + 1) - 1
    possible = (estimate > catch) & marked.round().between(1, catch) & (recaptured.round() >= 1)
    tried = possible.astype(float).where(marked.notna())
    shares = (tried.groupby([totals[k] for k in by]).transform("mean") for by in (STREAM, ["lake"]))
    return marked.where(possible & (np.minimum(*shares) > 0.5))


def _usual_marks(totals: pd.DataFrame, weekly: pd.DataFrame) -> pd.Series:
    """By the share of the catch that is marked; without a catch, by that of the estimate."""
    petersen = weekly[(weekly["method"] == "petersen") & (weekly["marked_at"] == "trap")]
    columns = [*STREAM, "catch", "estimate", "marked"]
    known = pd.concat([totals[columns], petersen[columns]]).dropna(subset=["estimate", "marked"])
    marks = pd.Series(np.nan, totals.index)
    for size in ("catch", "estimate"):
        sized = known[known[size].astype(float) > 0]
        share = (sized["marked"].astype(float) / sized[size].astype(float)).rename("share")
        for keys in (STREAM, ["lake"]):
            usual = share.groupby([sized[key] for key in keys]).median()
            marks = marks.fillna(totals.join(usual, on=keys)["share"] * totals[size].astype(float))
    # An estimate holds the marked fish twice, so they are half of it at most.
    return np.minimum(marks, totals["estimate"].astype(float) / 2)
