"""A study's raw files, read and checked as the step's settings ask."""

from contextlib import ExitStack
from dataclasses import replace

from sealamprey.inputs.earlier_years import years_of
from sealamprey.inputs.study import CheckedStudy, check_study
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.loading.issued import issued_tables
from sealamprey.pipeline.archive import unpacked
from sealamprey.pipeline.configuration.reviews import reviews_of
from sealamprey.pipeline.steps.step import Step


def check_raw_files(step: Step) -> CheckedStudy:
    settings, paths = {**step.settings, "through": _last_years(step)}, dict(step.files)
    remembered = {} if step.is_derived else reviews_of(step.study)
    with ExitStack() as held:
        for archive, names in settings["archived"].items():
            paths |= held.enter_context(unpacked(step.files[archive], names))
        study = check_study(settings["inputs"], paths, settings, remembered)
    # An error without a file is of a setting that names what the data lack, as earlier data may.
    of_settings = (study.checks["level"] == "error") & (study.checks["file"] == "")
    return replace(study, checks=study.checks[~of_settings]) if step.is_past else study


def _last_years(step: Step) -> dict[str, int]:
    """With each archive that `through` names replaced by that table's last year in it."""
    through, month = step.settings["through"], step.settings["stream_runs.season_start_month"]
    last = {table: year for table, year in through.items() if isinstance(year, int)}
    for archive in {own for own in through.values() if isinstance(own, str)}:
        with issued_tables(step.files[archive], step.study) as tables:
            for name in through:
                issued = tables(f"inputs/{name}")
                years = [] if issued is None else years_of(TABLES[name], issued, month).dropna()
                last |= {name: int(max(years))} if len(years) else {}
    return last
