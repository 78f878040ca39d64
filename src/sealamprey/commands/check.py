"""`sealamprey check`"""

from pathlib import Path

from sealamprey.commands.inspection import Inspection, inspect, is_inspected
from sealamprey.commands.making_way import clear
from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.configuration.reviews import remember_reviews
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance import edits
from sealamprey.pipeline.rules.plan import BLANK, Plan
from sealamprey.results.catalog import PARTS


def check(*, everything: bool = False, more: bool = False) -> None:
    plan = load_plan()
    for notice in plan.config.notices:
        say(notice)
    errors = warnings = 0
    general: dict[str, str] = {}
    for name, study in plan.config.studies.items():
        say(f"Study {name}")
        if study.simulate:
            say("  Simulated: its raw files are written, and then checked, by `sealamprey run`.")
        else:
            inspection = inspect(plan.maker[layout.CHECKS.format(study=name)])
            checks = inspection.checked.checks
            for row in checks.dropna(subset="rows_read").itertuples():
                say(f"  {row.table}: {row.message}")
            inspection.say_problems(("error", "warning", "info"), everything=everything)
            errors += checks["count"][checks["level"] == "error"].sum()
            warnings += checks["count"][checks["level"] == "warning"].sum()
            _save_checks(inspection)
            errors += 0 if inspection.checked.has_errors else _check_scenarios(plan, name)
        _say_results(plan, name)
        general |= _say_own_advice(plan, name) if more else {}
        say()
    if not more and (analyses := _analyses_lacking(plan)):
        say(
            f"More tables would allow more analyses of: {', '.join(analyses)}. "
            "`sealamprey check --more` lists them."
        )
    if general:
        say("Other tables would allow more, in any study:")
        _say_advice(general)
        say()
    summary = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}."
    if errors or warnings:
        summary += f" Each is listed in {layout.CHECKS.format(study='<study>')}."
    if errors:
        raise InputFault(summary)
    say(summary)


def _check_scenarios(plan: Plan, study: str) -> int:
    """Returns the number of errors."""
    errors = 0
    for job in filter(is_inspected, plan.derived_from):
        if layout.base_of(job.recipe.study or "") == study:
            (inspection := inspect(job)).say_problems()
            errors += inspection.checked.checks.query("level == 'error'")["count"].sum()
    return errors


def _save_checks(inspection: Inspection) -> None:
    path = inspection.checks_path
    if not inspection.checked.has_errors:
        remember_reviews(inspection.study, inspection.checked.reviews)
    if files.sha256(path) != inspection.hashes()[path]:
        clear([path], [p for p in edits.edited_results([inspection.job]) if p == path])
        edits.write_unrecorded(path, to_csv(inspection.checked.checks))


def _say_results(plan: Plan, study: str) -> None:
    own = (path for job in plan.jobs if job.recipe.study == study for path in job.outputs)
    allowed = [Path(path).stem for path in own if layout.kind_of(path) == "tables"]
    say(f"  Results: {', '.join(allowed) or 'none'}")


def _analyses_lacking(plan: Plan) -> list[str]:
    """The subjects of the results that no study has."""
    lacking = set.intersection(*(set(_advice(plan, study)) for study in plan.config.studies))
    titles = (part.title for part in PARTS if any(r.name in lacking for r in part.results))
    return list(dict.fromkeys(title.partition(":")[0].lower() for title in titles))


def _say_own_advice(plan: Plan, study: str) -> dict[str, str]:
    """Returns the advice to which none of the study's tables contributes, which is left unsaid."""
    advice, from_nothing = _advice(plan, study), _advice(plan, BLANK)
    general = {
        result: needs for result, needs in advice.items() if needs == from_nothing.get(result)
    }
    _say_advice({result: needs for result, needs in advice.items() if result not in general})
    return general


def _advice(plan: Plan, study: str) -> dict[str, str]:
    """The tables that would allow each result that a study lacks."""
    lacking = plan.switched_off[study].items()
    return {Path(p).stem: lack.advice for p, lack in lacking if Path(p).parent.name == "tables"}


def _say_advice(advice: dict[str, str]) -> None:
    for needs in dict.fromkeys(advice.values()):
        say(f"  For {', '.join(r for r in advice if advice[r] == needs)}: add {needs}")
