from sealamprey.figures import ricker_checks as figures
from sealamprey.pipeline.step import Step
from sealamprey.recruitment import diagnostics
from sealamprey.recruitment.ricker import fit_models

SOURCE = "Young (2005), chapter 2, Table 2.4 and Figure 2.13"


def main(step: Step) -> None:
    fits = fit_models(step.table("ricker_pairs"))
    residuals = diagnostics.residuals(fits)
    for name, table, draw, keys in (
        ("residuals", residuals, figures.residuals, ["stream", "year"]),
        (
            "autocorrelation",
            diagnostics.autocorrelation(residuals),
            figures.autocorrelation,
            ["lag"],
        ),
        (
            "correlations",
            diagnostics.correlations(fits),
            figures.correlations,
            ["parameter", "other"],
        ),
        ("tests", diagnostics.likelihood_ratios(fits), figures.likelihood_ratios, ["against"]),
    ):
        plot, keys = draw(table), ["lake", "model", *keys]
        step.save_table(f"ricker_{name}", table, title=plot.title, source=SOURCE, keys=keys)
        step.save_figure(f"ricker_{name}", plot, source=SOURCE)
