"""`sealamprey check`"""

from collections import defaultdict
from pathlib import Path

from sealamprey.commands.inspection import inspect
from sealamprey.commands.screen import counted, say
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.csv_file import to_csv
from sealamprey.pipeline.engine import load_graph
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.graph import Graph


def check() -> None:
    graph = load_graph()
    errors = warnings = 0
    for name, study in graph.config.studies.items():
        say(f"Study {name}")
        if study.simulate:
            say("  Simulated: its raw files are written, and then checked, by `sealamprey run`.")
        else:
            inspection = inspect(graph.maker[layout.CHECKS.format(study=name)])
            checks = inspection.checked.checks
            for row in checks.dropna(subset="rows_read").itertuples():
                say(f"  {row.table}: {row.message}")
            inspection.say_problems(("error", "warning", "info"))
            errors += (checks["level"] == "error").sum()
            warnings += (checks["level"] == "warning").sum()
            if files.sha256(inspection.checks_path) != inspection.hashes()[inspection.checks_path]:
                files.write(inspection.checks_path, to_csv(checks))
        _say_results(graph, name)
        say()
    summary = f"{counted(errors, 'error')} and {counted(warnings, 'warning')}."
    if errors or warnings:
        summary += f" Each is listed in {layout.CHECKS.format(study='<study>')}."
    if errors:
        raise InputFault(summary)
    say(summary)


def _say_results(graph: Graph, study: str) -> None:
    own = (path for job in graph.plan() if job.recipe.study == study for path in job.outputs)
    allowed = [Path(path).stem for path in own if layout.kind_of(path) == "tables"]
    say(f"  Results: {', '.join(allowed) or 'none'}")
    by_need = defaultdict(list)
    for path, lack in graph.switched_off[study].items():
        if layout.kind_of(path) == "tables":
            by_need[lack.advice].append(Path(path).stem)
    for needs, results in by_need.items():
        say(f"  For {', '.join(results)}: add {needs}")
