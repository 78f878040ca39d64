from sealamprey.adults.integration import integrate, sources
from sealamprey.figures.adults import integrated_series, scaling_constants
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 3, equation 7"


def main(step: Step) -> None:
    estimates = sources(step.table("lake_spawners"), step.table("tag_abundance"))
    fit = integrate(estimates)
    step.save_table(
        "integrated_abundance",
        fit.abundance,
        title="Integrated abundance, as transformers",
        source=SOURCE,
    )
    step.save_table(
        "scaling_constants", fit.constants, title="From each source to transformers", source=SOURCE
    )
    plot = integrated_series(estimates, fit, step.optional_table("truth_lake"))
    step.save_figure("integrated_abundance", plot, source=SOURCE)
    step.save_figure("scaling_constants", scaling_constants(fit), source=SOURCE)
