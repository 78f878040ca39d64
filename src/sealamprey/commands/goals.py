"""The results that the targets of `sealamprey run` ask for."""

import difflib
from pathlib import Path

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.rules.plan import Plan


def goal_of(plan: Plan, target: str, start: Path) -> str:
    """The path of the result that a typed target means."""
    if target in plan.config.studies:
        return layout.STUDY_REPORT.format(study=target)
    by_name = (f"{layout.RESULTS}/{target}.{suffix}" for suffix in ("html", "csv"))
    paths = [*layout.result_names(target, start), *by_name]
    for path in paths:
        if path in plan.maker:
            return path
        if job := plan.writer_of(path):
            return job.outputs[0]  # The table that lists its files.
        if (study := path.removeprefix(f"{layout.RESULTS}/")) in plan.config.studies:
            return goal_of(plan, study, start)
        for switched_off in plan.switched_off.values():
            if lack := switched_off.get(path):
                raise InputFault(f"{target} needs the study to have {lack.advice}.")
    near = difflib.get_close_matches(target, [*plan.config.studies, *plan.maker], n=1)
    hint = (
        f"Did you mean {near[0]}?" if near else f"The studies are {', '.join(plan.config.studies)}."
    )
    raise InputFault(f"{target} is neither a study nor a result of this configuration. {hint}")


def with_companions(plan: Plan, goals: list[str]) -> list[str]:
    """A report refers to the workbooks and the briefing, but need not wait for them."""
    paths = [*goals, *[layout.BRIEFING] * (layout.REPORT in goals)]
    for study in plan.config.studies:
        if {layout.REPORT, layout.STUDY_REPORT.format(study=study)} & set(goals):
            paths.append(layout.WORKBOOK.format(study=study))
    return paths
