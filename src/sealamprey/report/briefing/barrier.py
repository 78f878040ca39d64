"""Does the dam stop the run, and what does its trap take?"""

from sealamprey.doubts.reasons import joined, usable
from sealamprey.figures import briefing as figures
from sealamprey.headlines import words
from sealamprey.report.blocks import Heading, paragraph
from sealamprey.report.briefing.part import Part, basis, headlines_of, picture
from sealamprey.report.study import ReportedStudy

_SHARES = {
    "dam_passage": ("Passed the dam", "{} of the run passed the dam."),
    "trap_share": ("Caught in the trap", "The trap took {} of the run."),
}


def barrier(study: ReportedStudy) -> Part | None:
    if (shares := headlines_of(study, *_SHARES)).empty:
        return None
    said = [_SHARES[row.quantity][1].format(words.percent(row)) for row in shares.itertuples()]
    whole = usable(study["passage_parameters"]).query("parameter == 'abundance'")
    run = [f"The run was {words.amount(row)} fish." for row in whole.itertuples()]
    labelled = shares.assign(label=[_SHARES[name][0] for name in shares["quantity"]])
    doubts = words.doubts(joined(shares["reasons"]))
    details = [
        Heading("The dam and its trap", 2),
        paragraph(*said, *run),
        picture(study, figures.shares_of_the_run(labelled)),
        *basis("The movements of tagged fish, which are taken to behave as the others do.", doubts),
    ]
    return Part([paragraph(*said, doubts, lead="Does the dam stop the run?")], None, [*details])
