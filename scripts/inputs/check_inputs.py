from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import CheckedStudy, check_study
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.pipeline.configuration.reviews import remember_reviews, reviews_of
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.steps.step import Step

#: A checked table, and the other table whose rows it takes in.
FOLDED_IN = {
    "trap_catches": "mark_releases",
    "recaptures": "mark_releases",
    "trout_marks": "trout_lifts",
}


def main(step: Step) -> None:
    inputs, remembered = step.settings["inputs"], reviews_of(step.study)
    save(step, check_study(inputs, step.files, step.settings, remembered))


def save(step: Step, study: CheckedStudy) -> None:
    """`sealamprey run` checks the files before it touches a result, and then comes in here."""
    inputs = step.settings["inputs"]
    if study.has_errors:
        raise InputFault("\n".join(str(g) for g in grouped(study.checks) if g.level == "error"))
    remember_reviews(step.study, study.reviews)
    step.reviews = study.reviews
    for name, table in study.tables.items():
        sources = [*inputs[name], *inputs.get(FOLDED_IN.get(name), ())]
        files = list(dict.fromkeys(file["path"] for file in sources))
        keys = ["animal_id", "event", "site"] if name == "detections" else TABLES[name].key
        step.save_table(name, table, title=TABLES[name].about, keys=keys, read_from=files)
        if name in study.as_written:
            step.save_as_written(name, study.as_written[name], read_from=files)
    step.save_table(
        "checks", study.checks, title="Checks of the inputs", keys=[], read_from=list(step.files)
    )
