from sealamprey.figures.larvae import corrected_lengths
from sealamprey.larvae.gear import SAMPLE, adjusted_catches
from sealamprey.pipeline.step import Step

SOURCE = "Robinson (2013), equation 1.1"


def main(step: Step) -> None:
    lengths = step.table("larval_lengths")
    catches = adjusted_catches(step.table("larval_samples"), lengths)
    columns = ["period", "plot", "adaptive", "catch", "larvae", "measured", "adjusted_catch"]
    title = "Gear-corrected catch of each sample"
    step.save_table(
        "larval_catches", catches[SAMPLE + columns], title=title, source=SOURCE, keys=SAMPLE
    )
    step.save_figure("larval_catches", corrected_lengths(lengths), source=SOURCE)
