"""Adults: the whole lake."""

from sealamprey.results.adults.traps import IN_DOUBT
from sealamprey.results.common import LAKE, REPLICATES, YEAR, method
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "methods-lake.md"

#: The keys of a tagged cohort.
COHORT = (
    LAKE,
    Column("feeding_year", "Feeding year", about="The year before spawning"),
    Column("stage", "Stage at tagging", about="`transformer`, `parasitic`"),
)

LAKE_SPAWNERS = Result(
    "lake_spawners",
    "The spawners in all of a lake's streams",
    keys=(LAKE, YEAR, method("published", "recommended")),
    values=(
        *estimate("Spawners", "lampreys"),
        Column("streams", "Runs that went in"),
        Column("measured_share", "Measured part of the total", "share"),
        Column(
            "extrapolated_share",
            "Extrapolated part of the total",
            "share",
            "That of the streams that were never trapped",
        ),
        IN_DOUBT,
        Column(
            "untrapped_ratio",
            "Runs of the streams never trapped",
            "times those of trapped streams of their size",
            "As the selection model finds them",
        ),
    ),
    main=Main(("streams", "measured_share")),
)
LAKE_SENSITIVITY = Result(
    "lake_sensitivity",
    "The lake's total, if the runs of the streams that were never trapped were known",
    keys=(
        LAKE,
        YEAR,
        Column(
            "untrapped_factor",
            "Runs of the streams never trapped",
            "times those of trapped streams of their size",
            "1, 0.75, 0.5, 0.25",
        ),
    ),
    values=estimate("Spawners", "lampreys"),
)
LAKE_BOOTSTRAP = Result(
    "lake_bootstrap",
    "The yearly regression of run on watershed area, beside its bootstrap",
    keys=(
        LAKE,
        YEAR,
        Column(
            "parameter",
            "Parameter",
            about="`intercept` and `slope`, of log run on log area; `spawners`, the lake's total",
        ),
        method("regression", "bootstrap"),
    ),
    values=(*estimate("Estimate"), REPLICATES),
)
TAG_ABUNDANCE = Result(
    "tag_abundance",
    "The abundance of each tagged cohort at its tagging",
    keys=COHORT,
    values=(
        *estimate("Abundance at tagging", "lampreys"),
        Column("released", "Tags released"),
        Column("examined", "Spawners examined"),
        Column("recovered", "Tags recovered"),
    ),
    main=Main(("released", "examined", "recovered")),
)
INTEGRATED_ABUNDANCE = Result(
    "integrated_abundance",
    "One series from traps and both kinds of tag, by spawning year. `recommended` allows for "
    "changes in survival",
    keys=(LAKE, YEAR, method("published", "recommended")),
    values=(
        *estimate("Transformers", "lampreys"),
        Column("sources", "Sources that year"),
        IN_DOUBT,
    ),
    main=Main(("sources",)),
)
SCALING_CONSTANTS = Result(
    "scaling_constants",
    "What each source is multiplied by, in a usual year, to reach the scale of transformers",
    keys=(
        LAKE,
        Column("source", "Source", about="`spawner`, `transformer`, `parasitic`"),
        method("published", "recommended"),
    ),
    values=(
        *estimate("Multiplier"),
        Column(
            "process_sd",
            "Its standard deviation among years",
            about="On the log scale, for `recommended`",
        ),
    ),
)
