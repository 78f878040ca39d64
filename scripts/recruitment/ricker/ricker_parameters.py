"""The log of recruits over stock is fitted as a straight line in the stock.

Model A has no other effect. Where the tables allow, B adds the area treated, C the spawners'
weight, and D both.
"""

from sealamprey.figures.recruitment.ricker import ricker_curves
from sealamprey.pipeline.steps.step import Step
from sealamprey.recruitment.ricker import pairs
from sealamprey.recruitment.ricker.curves import fitted_curves
from sealamprey.recruitment.ricker.fit import fit_models
from sealamprey.recruitment.ricker.parameters import parameters
from sealamprey.results.recruitment import ricker as declared

SOURCE = "Young (2005), chapter 2, equations 2 to 4"


def main(step: Step) -> None:
    lag = step.settings["ricker.recruitment_lag"]
    biology = step.optional_table("spawner_biology")
    if (given := step.optional_table("stock_recruit")) is not None:
        paired = pairs.pairs_as_given(given)
    else:
        index = pairs.lake_index(
            step.optional_table("lake_abundance"), step.optional_table("lake_spawners")
        )
        paired = pairs.pairs_from_cpe(step.table("cpe_index"), biology, index, lag)
    treatments = step.optional_table("stream_treatments")
    treatment_years = step.settings["ricker.treatment_years"]
    paired = pairs.with_covariates(paired, biology, treatments, lag, treatment_years)
    step.save_table(
        declared.RICKER_PAIRS, paired, title="The data of the Ricker fits", source=SOURCE
    )

    fits = fit_models(paired)
    plot = ricker_curves(fitted_curves(fits))
    step.save_result(
        declared.RICKER_PARAMETERS,
        parameters(fits),
        plot,
        source=SOURCE,
        title="Ricker parameters",
    )
