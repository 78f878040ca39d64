"""One Ricker curve is fitted to all stream-years together.

Survival that falls as the stock rises is compensation. Where streams repeat, the variation left
over is split into that among streams and that within them.
"""

from functools import partial

from sealamprey.figures.recruitment import compensation as figures
from sealamprey.pipeline.step import Step
from sealamprey.recruitment.compensation import effects as compensation
from sealamprey.results.recruitment import compensation as declared


def main(step: Step) -> None:
    save = partial(step.save_result, source="Jones and others (2003), equations 5 and 12")
    given, highest = (
        step.optional_table("stock_recruit"),
        step.settings["compensation.highest_stock"],
    )
    pairs = compensation.usable(step.table("yearling_recruitment") if given is None else given)
    fitted = compensation.tests(pairs, highest)
    stock = "Effective females on 100 m²" if given is None else "Stock"
    plot = figures.tests(fitted, compensation.survival_points(pairs), highest, stock)
    save(declared.COMPENSATION_TESTS, fitted, plot)
    table = compensation.by_class(pairs)
    save(declared.STREAM_CLASSES, table, figures.classes(table))
    table = compensation.variance_split(pairs, fitted)
    save(declared.RECRUITMENT_VARIANCE, table, figures.variances(table))
