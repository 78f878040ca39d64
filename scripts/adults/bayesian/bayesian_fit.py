from sealamprey.adults.bayesian.fit import fit_published, fit_recommended
from sealamprey.adults.bayesian.lake_fit import to_frames
from sealamprey.loading.adults import study_lakes
from sealamprey.pipeline.steps.step import Step
from sealamprey.stats.resampling import substream

SOURCE = "Young (2005), chapter 4, equations 1 to 11"


def main(step: Step) -> None:
    method = step.name.removeprefix("bayesian_")
    lakes = [k for k in study_lakes(method, step) if k.status == "ok"]
    fit = fit_published if method == "published" else fit_recommended
    fits = [fit(k, substream(step.rng(), k.lake), **step.section("bayesian")) for k in lakes]
    for name, frame in zip(("draws", "checks"), to_frames(lakes, fits), strict=True):
        step.save_table(f"{step.name}_{name}", frame, title=f"MCMC {name}", source=SOURCE, keys=[])
