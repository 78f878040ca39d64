"""Wounds."""

from sealamprey.results.common import LAKE, YEAR, method
from sealamprey.results.declaration import JUDGEMENT_COLUMNS, Column, Main, Result, estimate

METHODS_PAGE = "methods-wounds.md"

GROUP = Column("group", "Group", about="A species, sample or stage of wound, or a sum of stages")
METHOD = method("published", "recommended")
FISH = Column("fish", "Fish examined", "fish")
_CLUMPING = "The variance of the wounds on a fish over their mean"

WOUND_RATES = Result(
    "wound_rates",
    "The wounds on 100 fish",
    keys=(GROUP, YEAR),
    values=(
        *estimate("Wounding rate", "wounds on 100 fish"),
        FISH,
        Column("wounds", "Wounds counted", "wounds"),
        Column("dispersion", "Clumping", about=f"{_CLUMPING}, or 1 unless the group is `clumped`"),
    ),
    main=Main(("fish", "wounds")),
)
WOUND_TREND = Result(
    "wound_trend",
    "The factor by which the wounding rate changes a year",
    keys=(GROUP,),
    values=(
        *estimate("Yearly factor of change", about="1 is no change"),
        Column("years", "Years with a rate", "years"),
    ),
    main=Main(("years",)),
)
WOUND_TESTS = Result(
    "wound_tests",
    "Two tests of whether wounds fall on fish at random",
    keys=(GROUP,),
    values=(
        FISH,
        Column("mean", "Mean wounds", "wounds a fish"),
        Column("chi_square", "Goodness-of-fit statistic", about="A chi-square, against a Poisson"),
        Column("chi_square_p", "P-value of the goodness of fit"),
        Column(
            "heterogeneity",
            "Heterogeneity statistic",
            about="For a sum of stages, of their pooled frequencies",
        ),
        Column("heterogeneity_p", "P-value of the heterogeneity"),
        Column("dispersion", "Clumping", about=_CLUMPING),
        *JUDGEMENT_COLUMNS,
        Column("clumping_p", "P-value of clumping", about="With a mean for each stage of a sum"),
    ),
)
MARKING_RATES = Result(
    "marking_rates",
    "The marks on 100 lake trout over the lake's length limit",
    keys=(LAKE, Column("year", "Year of the survey"), method("commission", "recommended")),
    values=(
        *estimate("Marking rate", "marks on 100 fish"),
        Column("spawning_year", "Year of spawning", about="That of the lampreys that marked"),
        Column("lifts", "Lifts with such trout"),
        FISH,
        Column("marks", "Marks counted", "marks"),
        Column("mean_length_mm", "Mean length of those trout", "mm"),
        Column("lift_cv", "Variation among lifts", about="The CV of their rates, beyond chance"),
        Column("counted", "What is counted"),
    ),
    main=Main(("lifts", "fish", "marks")),
)
WOUND_MORTALITY = Result(
    "wound_mortality",
    "The attacks, mortality and survival behind each rate of `wound_rates` and `marking_rates`",
    keys=(
        GROUP,
        YEAR,
        METHOD,
        Column(
            "quantity",
            "Quantity",
            about="`attacks` a fish, instantaneous `mortality` and `survival`, each for a year",
        ),
    ),
    values=estimate(
        "Estimate", about="The interval allows only for the error of the wounding rate"
    ),
)
ATTACK_CURVES = Result(
    "attack_curves",
    "The wounds and mortality that a rate of attack gives",
    keys=(
        Column("attack_survival", "Chance of surviving one attack", "share"),
        Column("attacks", "Attack rate", "attacks a fish"),
        method("published", "recommended", "simulated"),
    ),
    values=(
        *estimate("Wounding rate", "wounds a surviving fish"),
        Column("mortality", "Instantaneous mortality", "a year"),
    ),
)
WOUND_SAMPLE_SIZES = Result(
    "wound_sample_sizes",
    "The fish needed to detect a change in wounding",
    keys=(
        Column(
            "kind",
            "Kind of change",
            about="A `relative` or a `fixed` rise in the rate, or a fall in `survival`",
        ),
        Column("wounds_a_fish", "Wounding rate before", "wounds a fish"),
        Column("change", "Size of the change", about="A share, or wounds a fish where `fixed`"),
        METHOD,
    ),
    values=(
        Column("wounds_after", "Wounding rate after", "wounds a fish"),
        Column("fish", "Fish needed", "fish", "In each of two samples"),
        Column("power", "Power", "share", "Simulated, for the method's own test"),
        Column(
            "power_in_practice",
            "Power in practice",
            "share",
            "Simulated, for a test that must estimate the variance",
        ),
    ),
)
LAKE_TROUT = Result(
    "lake_trout",
    "Stocked lake trout under a steady number of lampreys: Koonce (1982), Table A3",
    keys=(
        METHOD,
        Column("stocked", "Yearling trout stocked", "fish a year"),
        Column("fishing_effort", "Fishing mortality", "a year", "Of trout aged five and older"),
        Column("lampreys", "Lampreys", "lampreys"),
    ),
    values=(
        Column("wounds_a_fish", "Wounding rate of assessed trout", "wounds a fish"),
        Column("attacks_a_fish", "Attack rate on assessed trout", "attacks a fish"),
        Column("assessed_trout", "Assessed trout", "fish", "Those of age 5 and up"),
        Column("total_wounds", "Wounds on all assessed trout", "wounds"),
        Column("mean_length_mm", "Mean length of assessed trout", "mm"),
        Column("reference_length_mm", "Mean length above that at age 5", "mm"),
        *(
            Column(f"wounds_age_{age}", f"Wounding rate at age {age}", "wounds a fish")
            for age in range(4, 11)
        ),
        *(
            Column(f"attacks_age_{age}", f"Attack rate at age {age}", "attacks a fish")
            for age in (5, 7, 9)
        ),
        *(
            Column(f"mortality_age_{age}", f"Mortality from lampreys at age {age}", "a year")
            for age in (5, 7, 9)
        ),
    ),
)
WOUNDING_RATES = Result(
    "wounding_rates",
    "The yearly rates that `wounding_index` names, as an index of abundance",
    keys=(LAKE, Column("year", "Year of spawning", about="That of the lampreys that wounded")),
    values=(
        Column("wounds_per_100_fish", "Wounding rate", "wounds on 100 fish"),
        Column("se", "Standard error", "wounds on 100 fish"),
    ),
)
