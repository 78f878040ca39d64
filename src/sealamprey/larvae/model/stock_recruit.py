"""The population model's recruits against their parents: Robinson (2013), Figure 1.4B."""

import numpy as np
import pandas as pd

from sealamprey.larvae.model.doubts import fit_doubts, mostly_prior, uncounted_females
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.river import River
from sealamprey.larvae.model.tables import Fits, history_status, with_disagreement
from sealamprey.stats.estimates import estimates_table, imprecise
from sealamprey.stats.posterior import summary

#: The curve is given at so many numbers of females, up to the greatest count.
CURVE_POINTS = 50


def stock_recruit_points(river: River | None, fits: Fits) -> pd.DataFrame:
    """Each year's recruits, with the females of the year before where they were counted."""
    keys = ["year", "method"]
    if river is None or not fits:
        return estimates_table([], keys, ["females"])
    frames = []
    for method, fit in fits.items():
        recruits = summary(np.exp(fit.draws["log_recruits"][:, EARLIER:-1]))
        status = history_status(river, fit, fit_doubts(river, fit), "recruits", "river", recruits)
        about = {"year": river.years[:-1], "females": river.females[EARLIER:-1]}
        frames.append(pd.DataFrame(about | recruits).assign(method=method, status=status))
    table = estimates_table(pd.concat(frames).sort_values(keys), keys, ["females"])
    return with_disagreement(table, keys)


def stock_recruit_curve(river: River | None, fits: Fits) -> pd.DataFrame:
    """Equation 1.3 without its process error: recruits = α × females × exp(−β × females).

    That is the median of the years with so many females. The interval is of the curve, and single
    years scatter about it by σ. Without any count of females there is no curve.
    """
    keys = ["method", "females"]
    if river is None or not fits or uncounted_females(river)[:-1].all():
        return estimates_table([], keys)
    females = np.nanmax(river.females[EARLIER:-1]) * np.linspace(0, 1, CURVE_POINTS + 1)[1:]
    frames = []
    for method, fit in fits.items():
        log_alpha, beta = fit.draws["log_alpha"][:, None], fit.draws["beta"][:, None]
        recruits = summary(females * np.exp(log_alpha - beta * females))
        status = fit_doubts(river, fit).status(
            by_age=True,
            mostly_prior=mostly_prior(fit, "beta"),
            imprecise=imprecise(recruits),
            assumed_females=uncounted_females(river)[:-1].any(),
        )
        frames.append(pd.DataFrame(recruits).assign(method=method, females=females, status=status))
    return with_disagreement(estimates_table(pd.concat(frames), keys), keys)
