"""Does the dam stop the run, and what does its trap take?"""

from sealamprey.figures import briefing as figures
from sealamprey.report.blocks import Heading, paragraph
from sealamprey.report.briefing import words
from sealamprey.report.briefing.part import Part, Results, basis

_SHARES = {
    "escapement_rate": ("Passed the dam", "{} of the run passed the dam."),
    "exploitation": ("Caught in the trap", "The trap took {} of the run."),
}


def barrier(results: Results) -> Part | None:
    if (table := results["passage_parameters"]) is None:
        return None
    known = table.dropna(subset="estimate").set_index("parameter")
    shares = known.loc[[name for name in _SHARES if name in known.index]]
    if shares.empty:
        return None
    said = [_SHARES[row.Index][1].format(words.percent(row)) for row in shares.itertuples()]
    run = [
        f"The run was {words.amount(known.loc[n])} fish." for n in known.index if n == "abundance"
    ]
    labelled = shares.assign(label=[_SHARES[name][0] for name in shares.index])
    details = [
        Heading("The dam and its trap", 2),
        paragraph(*said, *run),
        results.picture(figures.shares_of_the_run(labelled)),
        *basis(
            "The movements of tagged fish, which are taken to behave as the others do.",
            *map(words.doubt, shares["status"]),
        ),
    ]
    doubts = dict.fromkeys(map(words.doubt, shares["status"]))
    return Part([paragraph(*said, *doubts, lead="Does the dam stop the run?")], None, [*details])
