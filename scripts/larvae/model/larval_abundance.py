"""A Bayesian model follows six ages of larvae in every plot, from recruitment to metamorphosis.

It has natural and treatment mortality. The published likelihood gives small catches the most
weight, which pulls it low. The recommended one fits the raw counts, and lets the lengths of the
ages overlap.
"""

from sealamprey.figures.larvae import model as figures
from sealamprey.larvae.model import tables
from sealamprey.larvae.model.doubts import cautions
from sealamprey.larvae.model.stock_recruit import stock_recruit_curve, stock_recruit_points
from sealamprey.larvae.survey.treatments import caveat
from sealamprey.loading.larvae import study_fits, study_key, study_river
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.larvae import model as declared

SOURCE = "Robinson (2013), chapter 1"


def main(step: Step) -> None:
    river = study_river(step, study_key(step))
    fits = study_fits(step)
    truth, note = step.optional_table("truth_river"), caveat(step.table("treatments_used"))
    history = tables.history(river, fits)
    abundance = tables.abundance(history, step.table("larval_catches")["year"])
    plot = figures.abundance_series(abundance, truth, note)
    about = {"caption": note, "cautions": cautions(river, fits)}
    step.save_result(declared.LARVAL_ABUNDANCE, abundance, plot, source=SOURCE, **about)
    step.save_result(
        declared.LARVAL_HISTORY, history, figures.history_series(history), source=SOURCE
    )
    for result, tabulate, draw in (
        (declared.LARVAL_PARAMETERS, tables.parameters, figures.parameters),
        (declared.RECRUIT_SHARES, tables.shares, figures.recruit_shares),
        (declared.LARVAL_PROJECTION, tables.projection, figures.projection),
    ):
        table = tabulate(river, fits)
        step.save_result(result, table, draw(table), source=SOURCE, caption=note)
    points, curve = stock_recruit_points(river, fits), stock_recruit_curve(river, fits)
    plot = figures.stock_recruit(points, curve)
    step.save_result(declared.LARVAL_STOCK_RECRUIT, points, plot, source=SOURCE, caption=note)
    title = "The population model's stock-recruit curve"
    step.save_table(declared.LARVAL_RECRUIT_CURVE, curve, title=title, source=SOURCE)
    residuals = tables.residuals(river, fits)
    step.save_result(
        declared.LARVAL_RESIDUALS, residuals, figures.residuals(residuals), source=SOURCE
    )
