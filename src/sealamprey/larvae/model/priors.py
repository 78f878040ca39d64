"""The priors of the parameters that a reader may rely on, as the model and its statuses share them.

Robinson (2013) has uniform priors but for β's. Their limits here are judgements meant to be wide.
"""

import numpy as np
from scipy import special

#: The normal prior of Ricker's β, a female: equation 1.9. It is cut off at zero.
BETA_MEAN, BETA_SD = 0.00018, 0.0001
#: σ is log-uniform between these. Both mortalities are uniform from 0 to 1.
LEAST_SIGMA, MOST_SIGMA = 0.1, 4
#: Of what a region's plots share in their log density, and in its change. A judgement.
REGION_SD = 0.7
#: How much denser, on the log scale, is a plot that is always surveyed than one that never is.
ATTENTION_MEAN, ATTENTION_SD = 0.0, 1.5


def prior_share(parameter: str, lower: float, upper: float) -> float:
    """The prior probability of this interval, or 0 for a parameter whose prior is not here."""
    if parameter in ("natural_mortality", "treatment_mortality"):
        return upper - lower
    if parameter == "sigma":
        return np.log(upper / lower) / np.log(MOST_SIGMA / LEAST_SIGMA)
    if parameter == "beta":
        at_zero, at_lower, at_upper = special.ndtr((np.r_[0, lower, upper] - BETA_MEAN) / BETA_SD)
        return (at_upper - at_lower) / (1 - at_zero)
    return 0.0
