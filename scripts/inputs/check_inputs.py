from sealamprey.inputs.problems import grouped
from sealamprey.inputs.study import CheckedStudy
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.loading.raw_files import check_raw_files
from sealamprey.pipeline import layout
from sealamprey.pipeline.configuration.reviews import remember_reviews
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.steps.step import Step

#: A checked table, and the other table whose rows it takes in.
FOLDED_IN = {
    "trap_catches": "mark_releases",
    "recaptures": "mark_releases",
    "trout_marks": "trout_lifts",
}
WITHOUT_BRIDGE = (
    "Those are last year's data, which the bridge computes again. To go on without a bridge, take "
    "`previous` out of config.yaml."
)


def main(step: Step) -> None:
    save(step, check_raw_files(step))


def save(step: Step, study: CheckedStudy) -> None:
    """`sealamprey run` checks the files before it touches a result, and then comes in here."""
    inputs = step.settings["inputs"]
    if study.has_errors:
        said = [f"{step.study}: error: {g}" for g in grouped(study.checks) if g.level == "error"]
        is_stage = layout.derivation_of(step.study) == layout.BRIDGE
        raise InputFault("\n".join(said + [WITHOUT_BRIDGE] * is_stage))
    remember_reviews(step.study, study.reviews)
    step.reviews = study.reviews
    in_archive = {name: own for own, names in step.settings["archived"].items() for name in names}
    for name, table in study.tables.items():
        sources = [*inputs[name], *inputs.get(FOLDED_IN.get(name), ())]
        files = list(dict.fromkeys(in_archive.get(file["path"], file["path"]) for file in sources))
        keys = ["animal_id", "event", "site"] if name == "detections" else TABLES[name].key
        step.save_table(name, table, title=TABLES[name].about, keys=keys, read_from=files)
        if name in study.as_written and not step.is_derived:
            step.save_as_written(name, study.as_written[name], read_from=files)
    step.save_table(
        "checks", study.checks, title="Checks of the inputs", keys=[], read_from=list(step.files)
    )
