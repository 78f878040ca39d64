"""One Bayesian model fits every stream's marks and recaptures together with the tags.

The published model fixes one process variance for all sources. The recommended one estimates it for
each, so that a noisy source counts for less, and it gives each stream a lasting effect. Tags and
wounds sharpen the course of the series, but not its level.
"""

from functools import partial

from sealamprey.adults.bayesian import tables
from sealamprey.figures.adults import bayesian as figures
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.step import Step


def main(step: Step) -> None:
    save = partial(step.save_result, source="Young (2005), chapter 4, equations 1 to 11")
    fits, rng = study_fits(step), step.rng()
    abundance, truth = tables.abundance(fits), step.optional_table("truth_lake")
    save("bayesian_abundance", abundance, figures.abundance_series(abundance, truth))
    decline = tables.decline(fits, rng=rng, **step.section("decline"))
    save("abundance_decline", decline, figures.decline(decline))
    sources = tables.sources(fits, rng)
    save("source_abundance", sources, figures.source_series(sources, abundance))
    agreement = tables.agreement(fits, rng)
    save("source_agreement", agreement, figures.agreement(agreement))
    parameters = tables.parameters(fits)
    save("bayesian_parameters", parameters, figures.parameters(parameters))
    checks = tables.predictive_checks(fits, rng)
    save("bayesian_checks", checks, figures.predictive_checks(checks))
