"""Shared by several subjects."""

from sealamprey.results.declaration import Column, Result, Status

LAKE = Column("lake", "Lake")
STREAM = Column("stream", "Stream")
YEAR = Column("year", "Year")
STATUS = Column("status", "Status")
ORIGIN = Column(
    "origin",
    "Origin",
    about="For `commission`: `record` as it was published, or an earlier year `recomputed` by "
    "today's formula",
)
REPLICATES = Column("replicates", "Replicates used")
#: The checks of a parameter that was sampled by MCMC.
MCMC_CHECKS = (
    Column(
        "r_hat",
        "Agreement of the chains",
        about="R-hat, which should be near 1. The worst of the parameters sampled with this one",
    ),
    Column("ess", "Effective draws", about="The fewest among those same parameters"),
    Column("divergent_share", "Divergent draws", "share"),
)


def commission_files(name: str, about: str) -> Result:
    """The list of what a step has written in the Commission's layouts."""
    values = (Column("rows", "Rows"), Column("about", "What it holds"))
    return Result(name, about, keys=(Column("file", "File"),), values=values)


def method(*names: str) -> Column:
    return Column("method", "Method", about=", ".join(f"`{name}`" for name in names))


STATUSES = (
    Status("ok", "Nothing to add"),
    Status(
        "filled",
        "Predicted, not measured. For a sum of runs: none of its streams was measured that year. "
        "For a river's larvae: the strata that were not surveyed",
    ),
    Status("not_converged", "The fit did not converge. Do not rely on it"),
    Status("unsound", "The estimate is not a finite number inside its interval. Do not use it"),
    Status("imprecise", "The upper limit is over ten times the lower, so go by the interval"),
    Status("sources_disagree", "The sources of this number are far apart, so one may be at fault"),
    Status(
        "methods_disagree",
        "The published estimate is far from the recommended one, and outside its interval: by a "
        "factor of 2 for a lake's total, and of 1.25 for the larval model",
    ),
    Status("few_years", "There are too few years for the estimate"),
    Status("few_streams", "There are too few streams for the estimate"),
    Status("few_plots", "Too few plots were sampled, or sampled intensively, for the estimate"),
    Status(
        "no_dates",
        "Dates are lacking, so the figure rests on an assumed sampling date, or has no trend",
    ),
    Status("no_estimate", "The input gives no estimate"),
    Status("no_cv", "The input gives no CV, so there is no interval"),
    Status("no_catch", "Nothing was caught"),
    Status("no_fish", "There are no fish for the estimate"),
    Status("no_contrast", "The data do not vary enough to support the fit"),
    Status("replicates_failed", "Over 5% of the replicates could not be fitted"),
    Status("no_replicates", "None of the replicates could be fitted"),
    Status("heavy_tail", "A few replicates decide the standard error, so go by the interval"),
)
