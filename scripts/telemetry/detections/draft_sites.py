"""A first draft of `sites` is made from the order in which the fish reached the arrays.

Arrays that often hear the same ping are one site. The draft takes the fish to go upstream.
"""

from sealamprey.pipeline.steps.step import Step
from sealamprey.results.telemetry import detections as declared
from sealamprey.telemetry.detections.draft import draft_sites

SOURCE = "The order in which the fish reached the arrays"
ADVICE = (
    "Routes and passage need the table sites. results/{study}/tables/draft_sites.csv is a first "
    "draft: copy it to your data, correct it, mark any dam, and list it in config.yaml."
)


def main(step: Step) -> None:
    events, tagged = step.table("detections"), step.optional_table("tagged_fish")
    table = draft_sites(events, tagged, step.settings["routes.same_ping_s"])
    needed = step.optional_table("sites") is None
    cautions = [ADVICE.format(study=step.study)] * needed
    step.save_table(
        declared.DRAFT_SITES, table, title="A draft of sites", source=SOURCE, cautions=cautions
    )
