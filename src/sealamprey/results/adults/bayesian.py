"""Adults: traps, tags and wounds together."""

from dataclasses import replace

from sealamprey.results.common import LAKE, MCMC_CHECKS, STREAM, YEAR, method
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "methods-bayesian.md"
NOTE = "Estimates of abundance and of parameters are posterior medians."

_METHOD = method("published", "recommended")
_SOURCE = Column("source", "Source", about="`spawner`, `transformer`, `parasitic`, `wounding`")
_OR_INTEGRATED = replace(_SOURCE, about=f"`integrated`, {_SOURCE.about}")
_PARAMETER = Column(
    "parameter",
    "Parameter",
    about="`effect_`, of a term on the log of a run; `scale_`, a source as a multiple of spawners; "
    "`process_sd_`, how far the log of a source strays from abundance; `stream_sd` and "
    "`season_sd`, of log runs among streams and among a stream's years",
)
_OWN_UNITS = "Lampreys, or for `wounding` wounds on 100 fish"

BAYESIAN_ABUNDANCE = Result(
    "bayesian_abundance",
    "Spawners from all sources together",
    keys=(LAKE, YEAR, _METHOD),
    values=(
        *estimate("Spawners", "lampreys"),
        Column("mode", "Joint mode", "lampreys", "The published model's point estimate"),
        Column("sources", "Sources that year"),
    ),
    main=Main(("sources",)),
)
ABUNDANCE_DECLINE = Result(
    "abundance_decline",
    "The change in abundance between two periods",
    keys=(LAKE, _METHOD, _OR_INTEGRATED),
    values=(
        *estimate("Change", "share of the earlier period"),
        Column("chance_of_decline", "Chance of a decline", "share"),
        Column("before", "Earlier period"),
        Column("after", "Later period"),
    ),
    main=Main(("chance_of_decline",), "source == 'integrated'"),
)
SOURCE_ABUNDANCE = Result(
    "source_abundance",
    "Each source in its own units",
    keys=(LAKE, _METHOD, _SOURCE, YEAR),
    values=(
        *estimate("Value of the source", about=_OWN_UNITS),
        Column("scale", "Scale", about="What spawners are multiplied by to give this source"),
    ),
)
SOURCE_AGREEMENT = Result(
    "source_agreement",
    "How well each pair of sources agrees",
    keys=(LAKE, _METHOD, _SOURCE, replace(_OR_INTEGRATED, name="other", label="Other source")),
    values=(*estimate("Correlation", about="Of their logs"), Column("years", "Shared years")),
)
BAYESIAN_PARAMETERS = Result(
    "bayesian_parameters",
    "The models' scales, standard deviations and effects",
    keys=(LAKE, _METHOD, _PARAMETER),
    values=(*estimate("Estimate"), *MCMC_CHECKS),
)
BAYESIAN_CHECKS = Result(
    "bayesian_checks",
    "Each run, tag count and wounding rate, beside the interval that the fit predicts for it",
    keys=(LAKE, _METHOD, _SOURCE, YEAR, replace(STREAM, about="Empty for tags and wounds")),
    values=(
        *estimate("Predicted", about=_OWN_UNITS),
        Column("observed", "Observed"),
        Column("tail", "Chance of a higher value", "share"),
    ),
)
