# Sea lamprey assessment: every study of config.yaml, from raw files to the report.

import sys

from sealamprey.pipeline import layout
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.rules.graph import Graph
from sealamprey.pipeline.rules.sharing import checked_tables
from sealamprey.pipeline.layout import (
    as_written,
    checked,
    figure,
    fitted,
    raw,
    results,
    shard,
    table,
)
from sealamprey.pipeline.folder.lock import claim_folder
from sealamprey.results.headlines import PLANS, SOURCES
from sealamprey.synthetic.kinds import SIMULATED_TABLES

try:
    graph = Graph(workflow, config)
except InputFault as fault:
    print(fault, file=sys.stderr)
    sys.exit(fault.exit_status)


wildcard_constraints:
    study=graph.study_pattern(),
    shard=r"\d+-of-\d+",


include: "rules/inputs.smk"
include: "rules/larvae/survey.smk"
include: "rules/larvae/surface.smk"
include: "rules/larvae/river.smk"
include: "rules/larvae/model.smk"
include: "rules/larvae/planning.smk"
include: "rules/larvae/maps.smk"
include: "rules/recruitment/compensation.smk"
include: "rules/wounding.smk"
include: "rules/adults/traps.smk"
include: "rules/adults/index.smk"
include: "rules/adults/status.smk"
include: "rules/adults/lake.smk"
include: "rules/adults/bayesian.smk"
include: "rules/adults/design.smk"
include: "rules/telemetry/detections.smk"
include: "rules/telemetry/passage.smk"
include: "rules/telemetry/traps.smk"
include: "rules/telemetry/routes.smk"
include: "rules/recruitment/ricker.smk"
include: "rules/tributaries.smk"
include: "rules/headlines.smk"
include: "rules/report.smk"


graph.leave_retries_to_the_run()


include: "rules/derived.smk"


onstart:
    workflow.globals["folder_lock"] = claim_folder()


rule all:
    """Everything that the inputs allow."""
    default_target: True
    input:
        rules.briefing.output,
        rules.report.output,
        graph.each_study(rules.study_workbook.output.workbook),
    localrule: True
