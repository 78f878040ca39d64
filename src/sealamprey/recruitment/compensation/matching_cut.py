"""The cut in reproduction that equals lampricide, after Jones and others (2003)."""

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import doubts_of, joined
from sealamprey.recruitment.compensation.control import NO_CONTROL
from sealamprey.recruitment.ricker.statuses import judged_table

_MATCHED = ["lampricide", "lampricide, poor surveys"]
#: Gives a lake without parasites a logarithm.
_TRACE = 1e-300


def matching_cuts(outcomes: pd.DataFrame) -> pd.DataFrame:
    """The cut in reproduction that leaves as few parasites as lampricide, once variation counts.

    The limits carry only lampricide's Monte Carlo interval. A row inherits the statuses of the
    means that it comes from.
    """
    with_variation = outcomes.assign(doubt=doubts_of(outcomes))[outcomes["sd"].notna()]
    rows = []
    for lake, options in with_variation.groupby("lake", sort=False):
        cuts = options[options["option"].isin(["cut", NO_CONTROL])].sort_values("cut")
        for matched in options[options["option"].isin(_MATCHED)].itertuples():
            # More parasites take a smaller cut, so the limits change places.
            cut, lower, upper = _cuts_leaving(
                [matched.estimate, matched.upper, matched.lower], cuts
            )
            rows.append(
                {
                    "lake": lake,
                    "option": matched.option,
                    "estimate": cut,
                    "lower": lower,
                    "upper": upper,
                    "status": _status(cut, upper),
                    "reasons": joined([matched.doubt, *_on_either_side(cut, cuts)["doubt"]]),
                    "sterile_ratio": sterile_ratio(cut),
                }
            )
    return judged_table(rows, ["lake", "option"], ["sterile_ratio"])


def sterile_ratio(cut: float) -> float:
    """Sterile males for each fertile one. They cut reproduction by their share of the males."""
    return cut / (1 - cut)


def _status(cut: float, upper: float) -> str:
    if np.isnan(cut):
        return "out_of_reach"
    return "no_upper_limit" if np.isnan(upper) else "ok"


def _on_either_side(cut: float, simulated: pd.DataFrame) -> pd.DataFrame:
    """The simulated cuts between which this one was interpolated."""
    below, above = simulated[simulated["cut"] <= cut], simulated[simulated["cut"] > cut]
    return pd.concat([below.tail(1), above.head(1)])


def _cuts_leaving(parasites: list[float], simulated: pd.DataFrame) -> np.ndarray:
    """Interpolates log(1 − cut) in the log of the parasites. Past the largest cut it gives NaN."""
    # With strong compensation a small cut may add parasites, and interpolation needs them to fall.
    falling = np.minimum.accumulate(simulated["estimate"].to_numpy())
    suppression = -np.log(falling + _TRACE)
    wanted = -np.log(np.maximum(parasites, _TRACE))
    log_reproduction = np.interp(wanted, suppression, np.log1p(-simulated["cut"]), right=np.nan)
    return -np.expm1(log_reproduction)
