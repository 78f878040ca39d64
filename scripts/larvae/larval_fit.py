from sealamprey.larvae.population import TABLES, river_of
from sealamprey.larvae.population_fit import fitter
from sealamprey.pipeline.step import Step
from sealamprey.stats.posterior import Posterior

SOURCE = "Robinson (2013), equations 1.3 to 1.12"


def main(step: Step) -> None:
    river = river_of(
        [step.table(name) for name in TABLES],
        step.settings["larvae.sample_area_m2"],
        **step.section("larval_model"),
    )
    method = step.name.removeprefix("fit_")
    fit = fitter(river, method)(river, step.rng()) if river else Posterior.empty()
    for name, frame in zip(("draws", "checks"), fit.to_frames(), strict=True):
        step.save_table(f"{method}_{name}", frame, title=f"MCMC {name}", source=SOURCE, keys=[])
