"""Yearlings are the larvae within a survey's two length cuts.

Their density in the electrofishing plots is expanded over each type of habitat, whose area comes
from the transects. Sterile males reduce the effective females.
"""

from sealamprey.figures.recruitment import compensation as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.compensation.length_cut import with_cut_moved
from sealamprey.recruitment.compensation.yearlings import TABLES, Surveys, recruitment
from sealamprey.results.recruitment import compensation as declared

SOURCE = "Jones and others (2003), equations 2 to 4, 6, 7 and 13 to 15"


def main(step: Step) -> None:
    surveys, cut_mm = Surveys.of(*map(step.table, TABLES)), step.settings["compensation.cut_mm"]
    table = recruitment(surveys)
    plot = figures.yearlings(table, step.optional_table("truth_yearlings"))
    step.save_result(declared.YEARLING_RECRUITMENT, table, plot, source=SOURCE)
    table = with_cut_moved(surveys, cut_mm, step.settings["simulation.runs"], step.rng())
    step.save_result(
        declared.LENGTH_CUT_SENSITIVITY, table, figures.cut_moved(table, cut_mm), source=SOURCE
    )
