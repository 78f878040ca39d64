"""One Bayesian model fits every stream's marks and recaptures together with the tags.

The published model fixes one process variance for all sources. The recommended one estimates it for
each, so that a noisy source counts for less, and it gives each stream a lasting effect. Tags and
wounds sharpen the course of the series, but not its level.
"""

from functools import partial

from sealamprey.adults.bayesian import tables
from sealamprey.adults.bayesian.cautions import fit_cautions
from sealamprey.adults.bayesian.checks import predictive_checks
from sealamprey.figures.adults import bayesian as figures
from sealamprey.loading.adults import study_fits
from sealamprey.pipeline.steps.step import Step
from sealamprey.results.adults import bayesian as declared


def main(step: Step) -> None:
    save = partial(step.save_result, source="Young (2005), chapter 4, equations 1 to 11")
    fits, rng = study_fits(step), step.rng()
    abundance, truth = tables.abundance(fits), step.optional_table("truth_lake")
    plot = figures.abundance_series(abundance, truth)
    save(declared.BAYESIAN_ABUNDANCE, abundance, plot, cautions=fit_cautions(fits))
    decline = tables.decline(fits, rng=rng, **step.section("decline"))
    save(declared.ABUNDANCE_DECLINE, decline, figures.decline(decline))
    sources = tables.sources(fits, rng)
    save(declared.SOURCE_ABUNDANCE, sources, figures.source_series(sources, abundance))
    agreement = tables.agreement(fits, rng)
    save(declared.SOURCE_AGREEMENT, agreement, figures.agreement(agreement))
    parameters = tables.parameters(fits)
    save(declared.BAYESIAN_PARAMETERS, parameters, figures.parameters(parameters))
    checks = predictive_checks(fits, rng)
    save(declared.BAYESIAN_CHECKS, checks, figures.predictive_checks(checks))
