"""A region's density is the mean corrected catch of its samples, over a sample's area.

Each boat's samples with a catch are compared with the other boats' in the same strata.
"""

from sealamprey.commission.comments import survey_comments
from sealamprey.figures.larvae.regions import region_densities
from sealamprey.larvae.survey.boats import boat_catches
from sealamprey.larvae.survey.coverage import survey_cells
from sealamprey.larvae.survey.regions import ST_MARYS_REGIONS, region_density
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import survey as declared

SOURCE = "The Great Lakes Fishery Commission's report of a survey"


def main(step: Step) -> None:
    catches, area = step.table("larval_catches"), step.settings["larvae.sample_area_m2"]
    written = step.as_written("larval_samples")
    strata, plots = step.optional_table("strata"), step.optional_table("plots")
    cells = None if strata is None else survey_cells(catches, strata, area, plots)
    names = ST_MARYS_REGIONS if written is not None and len(written) else None
    regions = region_density(catches, area, cells, names)
    step.save_result(declared.REGION_DENSITY, regions, region_densities(regions), source=SOURCE)
    boats, comments = boat_catches(catches), survey_comments(written, catches)
    step.save_table(declared.BOAT_CATCHES, boats, title="The boats side by side", source=SOURCE)
    step.save_table(declared.SURVEY_COMMENTS, comments, title="The crews' comments", source=SOURCE)
