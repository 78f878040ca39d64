from sealamprey.larvae.model.fit import fitter
from sealamprey.loading.larvae import study_key, study_river
from sealamprey.pipeline.steps.step import Step
from sealamprey.stats.posterior import Posterior

SOURCE = "Robinson (2013), equations 1.3 to 1.12"


def main(step: Step) -> None:
    method = step.name.removeprefix("fit_")
    river = study_river(step, study_key(step) if method == "recommended" else None)
    fit = fitter(river, method)(river, step.rng()) if river else Posterior.empty()
    for name, frame in zip(("draws", "checks"), fit.to_frames(), strict=True):
        step.save_table(f"{method}_{name}", frame, title=f"MCMC {name}", source=SOURCE, keys=[])
