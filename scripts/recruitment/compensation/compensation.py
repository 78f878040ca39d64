"""One Ricker curve is fitted to all stream-years together.

Survival that falls as the stock rises is compensation. Where streams repeat, the variation left
over is split into that among streams and that within them.
"""

from sealamprey.figures.recruitment import compensation as figures
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.compensation import curve
from sealamprey.recruitment.compensation.stream_classes import by_class
from sealamprey.recruitment.compensation.variance import variance_split
from sealamprey.results.recruitment import compensation as declared

SOURCE = "Jones and others (2003), equations 5 and 12"


def main(step: Step) -> None:
    given = step.optional_table("stock_recruit")
    pairs = step.table("yearling_recruitment") if given is None else given

    highest_stock = step.settings["compensation.highest_stock"]
    fitted = curve.compensation_tests(pairs, highest_stock)
    stock_label = "Effective females on 100 m²" if given is None else "Stock"
    plot = figures.tests(fitted, curve.survival_points(pairs), highest_stock, stock_label)
    cautions = list(curve.cautions(pairs))
    step.save_result(declared.COMPENSATION_TESTS, fitted, plot, source=SOURCE, cautions=cautions)

    classes = by_class(pairs)
    step.save_result(declared.STREAM_CLASSES, classes, figures.classes(classes), source=SOURCE)
    parts = variance_split(pairs, fitted)
    step.save_result(declared.RECRUITMENT_VARIANCE, parts, figures.variances(parts), source=SOURCE)
