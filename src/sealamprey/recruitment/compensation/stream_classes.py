"""Whether productivity differs with temperature and alkalinity: Jones and others (2003)."""

import numpy as np
import pandas as pd
from scipy import special
from statsmodels.regression.linear_model import OLS

from sealamprey.doubts.reasons import applying, joined
from sealamprey.recruitment.compensation.curve import shared_doubts, usable
from sealamprey.recruitment.compensation.yearlings import CLASSES
from sealamprey.recruitment.ricker.doubts import FEWEST_DF
from sealamprey.recruitment.ricker.statuses import LEFT_OUT
from sealamprey.stats.estimates import estimates_table, symmetric

KEYS = ["stream_class"]
_EXTRAS = ["pairs", "f_ratio", "df", "p_value"]


def by_class(pairs: pd.DataFrame) -> pd.DataFrame:
    """Each class of stream's log α beside a common β, and the F test that they are equal.

    This is the paper's analysis of covariance, with fixed effects where it has random ones:

        F = (RSS with one log α − RSS with one a class) / (classes − 1) / residual variance.
    """
    classed = _classed(usable(pairs))
    membership = pd.get_dummies(classed["stream_class"], dtype=float)
    classes = len(membership.columns)
    stock = classed["stock"].to_numpy(float)
    design = np.column_stack([membership, stock])
    class_df, residual_df = classes - 1, len(classed) - classes - 1
    if class_df < 1 or residual_df < 1 or np.linalg.matrix_rank(design) < design.shape[1]:
        return estimates_table([{"stream_class": "", "status": "no_classes"}], KEYS, _EXTRAS)

    log_survival = np.log(classed["recruits"].to_numpy(float) / stock)
    fit = OLS(log_survival, design).fit()
    log_alphas = symmetric(fit.params[:classes], fit.bse[:classes], residual_df)

    common = OLS(log_survival, np.column_stack([np.ones(len(stock)), stock])).fit()
    f_ratio = max(common.ssr - fit.ssr, 0) / class_df / max(fit.scale, 1e-300)
    table = pd.DataFrame({"stream_class": membership.columns, **log_alphas}).assign(
        pairs=membership.sum().to_numpy(int),
        f_ratio=f_ratio,
        df=class_df,
        p_value=special.fdtrc(class_df, residual_df, f_ratio),
    )
    own = {LEFT_OUT: len(classed) < len(pairs), "short_series": residual_df < FEWEST_DF}
    status = joined([shared_doubts(pairs), applying(own)])
    return estimates_table(table.assign(status=status), KEYS, _EXTRAS)


def _classed(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs that can be compared, with their `stream_class`.

    A factor counts if half of the classed pairs have it, and a pair if it has all that count.
    The half is a judgement: a factor that few streams have would cost most of the pairs.
    """
    has_factor = pairs[CLASSES] != ""
    with_any_factor = has_factor.any(axis=1).sum()
    counts = has_factor.sum() >= max(with_any_factor / 2, 1)
    classed = pairs[has_factor.loc[:, counts].all(axis=1)]
    classed = classed.assign(**{factor: "" for factor in CLASSES if not counts[factor]})
    names = classed["temperature"] + " " + classed["alkalinity"]
    return classed.assign(stream_class=names.str.strip())
