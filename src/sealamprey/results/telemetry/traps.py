"""Telemetry: the performance of traps."""

from sealamprey.results.common import MCMC_CHECKS, YEAR
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-telemetry.md"
NOTE = (
    "Estimates are posterior medians, with highest posterior density (HPD) intervals, except in "
    "`trap_schaefer` and `catch_timing`."
)

_TRAP = Column(
    "trap", "Trap", about="One of `sites`. With `release_groups`: `usm`, the first, or `ech`"
)
_RELEASE_SITE = Column(
    "release_site", "Release site", about="Empty where the fish of all sites are pooled"
)
_TAG = Column("tag", "Kind of tag", about="`acoustic`, or `cwt` for a coded wire tag alone")
_TRAP_SEASON = (Column("trap_site", "Trap"), YEAR, _TAG)
_TAGGED_CATCH = Column("fish", "Tagged fish caught in the season", "lampreys")
_EFFICIENCY_AND_NUMBERS = (
    "`local_efficiency`, a share; `abundance`, the untagged lampreys near the trap; "
    "`sterile_ratio`, the sterile males for each fertile one that the trap left"
)


def _quantity(about: str) -> Column:
    return Column("quantity", "Quantity", about=about)


TRAP_PERFORMANCE = Result(
    "trap_performance",
    "The shares of the tagged fish that came to each trap site, and that were caught",
    keys=(
        _quantity(
            "`availability`, the share that came; `local_efficiency`, the share of those caught; "
            "`exploitation`, their product divided by the tag effect"
        ),
        YEAR,
        _RELEASE_SITE,
        _TRAP,
    ),
    values=estimate("Share of the fish", "share"),
    main=Main(None),
)
TAG_EFFECT = Result(
    "tag_effect",
    "How often fish with an acoustic tag were trapped, against those with a coded wire tag alone",
    keys=(
        Column("parameter", "Quantity", about="`tag_effect`, or its `inverse`"),
        Column(
            "base",
            "Acoustic fish counted",
            about="All that were `released`, as in the paper, or those `detected` afterwards",
        ),
    ),
    values=(*estimate("Ratio of the chances of capture", "ratio"), *MCMC_CHECKS),
)
TRAP_ASSUMPTIONS = Result(
    "trap_assumptions",
    "Rates, abundance and the sterile ratio, by where the tag effect acts",
    keys=(
        _quantity(
            f"`availability`, a share that is above 1 where the assumption cannot hold; "
            f"{_EFFICIENCY_AND_NUMBERS}"
        ),
        YEAR,
        _RELEASE_SITE,
        _TRAP,
        Column(
            "share_at_trap",
            "Share of the tag effect that acts at the trap",
            "share",
            "The rest acts on the way there",
        ),
    ),
    values=estimate("Estimate"),
)
TRAP_SCHAEFER = Result(
    "trap_schaefer",
    "What the Schaefer estimate and its lognormal limits imply",
    keys=(_quantity(_EFFICIENCY_AND_NUMBERS), YEAR, _TRAP),
    values=estimate("Estimate"),
)
RIVER_SPAWNERS = Result(
    "river_spawners",
    "The whole run, by the channel through which the untagged fish came",
    keys=(
        YEAR,
        Column("release_site", "First release site"),
        Column(
            "share_by_site",
            "Share of the run that came by that site",
            "share",
            "The other sites share the rest equally",
        ),
    ),
    values=estimate("Spawners in the river", "lampreys"),
    main=Main(None),
)
TRAP_MODELS = Result(
    "trap_models",
    "Whether sex or the date of release matters, by the deviance information criterion (DIC)",
    keys=(
        _quantity(
            "`availability`, `local_efficiency`, `tag_effect`, or the `recovery` of coded wire tags"
        ),
        Column("model", "What it varies with", about="The model's factors, or `none`"),
    ),
    values=(
        Column("effective_parameters", "Effective parameters"),
        Column("mean_deviance", "Mean deviance"),
        *JUDGEMENT_COLUMNS,
        Column("dic", "Deviance information criterion", about="Less is better"),
        Column("above_best", "Distance from the best model", about="In DIC"),
        Column("weight", "Support for the model", "share", "Its DIC weight"),
        Column("used", "Used for the estimates"),
    ),
)
TRAP_CHECKS = Result(
    "trap_checks",
    "Each release group's count, beside the counts that the model replicates",
    keys=(
        _quantity("The model that is checked: `availability`, `local_efficiency` or `tag_effect`"),
        _TRAP,
        YEAR,
        Column("site", "Release site", about="Empty for local efficiency"),
        Column("replicate", "Release of the year", about="Numbered from 1"),
        Column("date", "Date of release", about="Only for availability", dated=True),
        Column("sex", "Sex"),
        _TAG,
    ),
    values=(
        *estimate("Fish expected", "lampreys", "At the trap site for availability, else trapped"),
        Column("observed", "Fish observed", "lampreys"),
        Column(
            "p_value",
            "Chance of a higher count",
            "probability",
            "The predictive p-value, in which a tie counts half. Near 0 or 1, the model fits badly",
        ),
    ),
)
CATCH_TIMING = Result(
    "catch_timing",
    "The cumulative shares of the season's catch of untagged and of tagged fish",
    keys=(*_TRAP_SEASON, Column("date", "Date", dated=True)),
    values=(
        *estimate(
            "Untagged catch so far",
            "share",
            "The interval holds 95% of samples of as many untagged fish as there were tagged ones",
        ),
        Column("tagged", "Tagged catch so far", "share"),
        _TAGGED_CATCH,
    ),
)
CATCH_MEDIANS = Result(
    "catch_medians",
    "The days by which half of the untagged and of the tagged fish were caught",
    keys=_TRAP_SEASON,
    values=(
        _TAGGED_CATCH,
        Column("unmarked_median", "Half the untagged fish caught by", dated=True),
        Column("tagged_median", "Half the tagged fish caught by", dated=True),
        Column(
            "days_later", "Delay of the tagged fish", "days", "Negative where they were earlier"
        ),
        Column(
            "days_outside",
            "Days on which they differ beyond chance",
            "days",
            "The tagged share lies outside the interval of `catch_timing`",
        ),
    ),
)
