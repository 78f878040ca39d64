"""A Bayesian model follows six ages of larvae in every plot, from recruitment to metamorphosis.

It has natural and treatment mortality. The published likelihood gives small catches the most
weight, which pulls it low. The recommended one fits the raw counts.
"""

from sealamprey.figures.larvae import model as figures
from sealamprey.larvae.model import tables
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.loading.larvae import study_fits, study_river
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), chapter 1"


def main(step: Step) -> None:
    river = study_river(step)
    fits = study_fits(step)
    truth, note = step.optional_table("truth_river"), caveat(step.table("treatments_used"))
    history = tables.history(river, fits)
    abundance = tables.abundance(history, step.table("larval_catches")["year"])
    plot = figures.abundance_series(abundance, truth, note)
    step.save_result("larval_abundance", abundance, plot, source=SOURCE, caption=note)
    step.save_result("larval_history", history, figures.history_series(history), source=SOURCE)
    for name, tabulate, draw in (
        ("larval_parameters", tables.parameters, figures.parameters),
        ("recruit_shares", tables.shares, figures.recruit_shares),
        ("larval_projection", tables.projection, figures.projection),
    ):
        table = tabulate(river, fits)
        step.save_result(name, table, draw(table), source=SOURCE, caption=note)
    residuals = tables.residuals(river, fits)
    step.save_result(
        "larval_residuals",
        residuals,
        figures.residuals(residuals),
        source=SOURCE,
        keys=list(residuals)[:5],
    )
