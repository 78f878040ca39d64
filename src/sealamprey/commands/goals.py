"""The results that the targets of `sealamprey run` ask for."""

import difflib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from sealamprey.inputs.schema import fold_header
from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.plan import BLANK, Plan

#: For a rule that applies only to some studies, whatever their tables.
_BY_SETTING = "a setting that asks for it, or `effort: full`: see its method in the docs"


def goals_of(plan: Plan, target: str, start: Path) -> list[str]:
    """The paths of the results that a typed target means. A study's name goes before a result's."""
    if target in plan.config.studies:
        return [layout.STUDY_REPORT.format(study=target)]
    by_name = (f"{layout.RESULTS}/{target}.{suffix}" for suffix in ("html", "csv"))
    for path in [*layout.result_names(target, start), *by_name]:
        if path in plan.maker:
            return [path]
        if job := plan.writer_of(path):
            return [job.outputs[0]]  # The table that lists its files.
        if (study := path.removeprefix(f"{layout.RESULTS}/")) in plan.config.studies:
            return goals_of(plan, study, start)
        for switched_off in plan.switched_off.values():
            if lack := switched_off.get(path):
                raise InputFault(f"{target} needs the study to have {lack.advice}.")
    if of_all := _called(target, _outputs(plan, None)):
        return [of_all]
    if own := [p for study in plan.config.studies if (p := _called(target, _outputs(plan, study)))]:
        return own
    raise InputFault(_lack(plan, target) or _unknown(plan, target))


def with_companions(plan: Plan, goals: list[str]) -> list[str]:
    """What is handed over with a report or the briefing, which need not wait for it."""
    asked = {plan.maker[path] for path in goals}
    whole = plan.maker[layout.REPORT] in asked
    paths = list(goals)
    if whole or plan.maker[layout.BRIEFING] in asked:
        paths += [layout.BRIEFING, *(job.outputs[0] for job in plan.jobs if _is_handed_over(job))]
    for study in plan.config.studies:
        if whole or layout.STUDY_REPORT.format(study=study) in goals:
            paths.append(layout.WORKBOOK.format(study=study))
    return paths


def _is_handed_over(job: Job) -> bool:
    """It writes the Commission's files, the crews' or the lakes' pages."""
    pages = layout.LAKE_PAGES.format(study=job.recipe.study)
    return bool(job.further) or any(p == pages or layout.kind_of(p) == "maps" for p in job.outputs)


def _outputs(plan: Plan, study: str | None) -> list[str]:
    return [path for job in plan.jobs_of(study) for path in job.outputs]


def _called(name: str, paths: Iterable[str]) -> str | None:
    """The file of a bare name, with or without its ending: a table, or else a figure or another."""
    found = [
        path
        for path in map(PurePosixPath, paths)
        if fold_header(name) in (fold_header(path.stem), fold_header(path.name))
    ]
    found.sort(key=lambda path: (path.parent.name != "tables", path.parent.name != "figures"))
    return str(found[0]) if found else None


def _lack(plan: Plan, name: str) -> str:
    """What would allow a result that no study has."""
    if not _called(name, plan.switched_off[BLANK]):
        return ""
    studies: dict[str, list[str]] = {}
    for study in plan.config.studies:
        lacks = plan.switched_off[study]
        need = lacks[path].advice if (path := _called(name, lacks)) else _BY_SETTING
        studies.setdefault(need, []).append(study)
    if len(studies) == 1:
        return f"{name} needs the study to have {min(studies)}."
    needs = (f"  {', '.join(own)} would need {need}" for need, own in studies.items())
    return "\n".join([f"No study has the tables for {name}.", *needs])


def _unknown(plan: Plan, target: str) -> str:
    paths = [*plan.maker, *plan.switched_off[BLANK]]
    names = {Path(path).stem for path in paths if layout.kind_of(path) in ("tables", "figures")}
    known = [*plan.config.studies, *plan.maker, *names, "briefing", "report", "validation"]
    near = difflib.get_close_matches(target.casefold(), known, n=1)
    hint = (
        f"Did you mean {near[0]}?" if near else f"The studies are {', '.join(plan.config.studies)}."
    )
    return f"{target} is neither a study nor a result of this configuration. {hint}"
