"""What if, and last year."""

from sealamprey.results.common import LAKE, YEAR
from sealamprey.results.declaration import Column, Main, Result, estimate

METHODS_PAGE = "what-if.md"
#: The study itself, among its scenarios.
BASE = "base"
#: Each stage of the bridge, and what it changes.
STAGES = {
    "as_issued": "the archive's own figure",
    "software": "newer software",
    "settings": "changed settings",
    "revised_data": "revised data",
    "new_data": "new data",
}
_QUANTITY = Column("quantity", "Quantity", about="As in `headlines`")
_RECORD = Column("record", "The Commission's figure")

SCENARIOS = Result(
    "scenarios",
    "Each scenario's headlines, beside the study's own",
    keys=(Column("scenario", "Scenario", about=f"Its name, or `{BASE}`"), _QUANTITY, LAKE, YEAR),
    values=(
        *estimate("Best estimate"),
        Column("title", "Title"),
        Column("change", "Change from the base", "share", "In the same year"),
        _RECORD,
        Column("against_target", "Its verdict", about="`met` or `above`"),
        Column("best_against_target", "The verdict of the best estimates"),
        Column("enters", "Enters the plan"),
        Column("leaves", "Leaves the plan"),
        Column("latest", "The last of its series"),
        Column("differs", "Differs from the base", about="Of the base: from any scenario"),
    ),
    main=Main(("change", "enters", "leaves"), rows="latest and differs", every_year=True),
)
RETROSPECTIVE = Result(
    "retrospective",
    "How far each headline's latest value lay from today's estimate of the same year, as the last "
    "years are dropped one at a time",
    keys=(_QUANTITY, LAKE),
    values=(
        *estimate("Mohn's rho", "share", "Above 0, first estimates were too high"),
        Column("years", "Years compared"),
        Column("largest", "Largest difference", "share"),
        Column("covered", "Held by the first interval", "years"),
    ),
    main=Main(("years", "largest", "covered")),
)
BRIDGE = Result(
    "bridge",
    "Each headline of the previous archive, as it was issued and after each kind of change",
    keys=(
        *(_QUANTITY, LAKE, YEAR),
        Column("stage", "Stage", about="; ".join(f"`{s}`: {text}" for s, text in STAGES.items())),
    ),
    values=(
        *estimate("Best estimate"),
        Column("change", "Change", about="From the last stage before it that has an estimate"),
        _RECORD,
        Column("target", "Its target"),
        Column("latest", "The last of its series in the archive"),
    ),
    main=Main(("change",), rows="latest and estimate == estimate", every_year=True),
)
