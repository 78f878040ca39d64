"""Shared by several subjects."""

from sealamprey.results.declaration import Column, Result

LAKE = Column("lake", "Lake")
STREAM = Column("stream", "Stream")
YEAR = Column("year", "Year")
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
