from sealamprey.adults.cpe import cpe_index, gear_cpe
from sealamprey.figures.adults import cpe_series, gear_catchability
from sealamprey.pipeline.step import Step

SOURCE = "Young (2005), chapter 2, equation 1"


def main(step: Step) -> None:
    by_gear = gear_cpe(
        step.table("trap_catches"), step.table("streams"), **step.section("stream_runs")
    )
    fit = cpe_index(by_gear, step.settings["cpe.reference_gear"])
    step.save_table(
        "gear_cpe", by_gear, title="CPE by gear", source=SOURCE, keys=["lake", "year", "gear"]
    )
    step.save_table(
        "gear_catchability", fit.catchability, title="Catchability of each gear", source=SOURCE
    )
    step.save_table("cpe_index", fit.index, title="CPE index", source=SOURCE)
    step.save_figure("cpe_index", cpe_series(by_gear, fit), source=SOURCE)
    step.save_figure("gear_catchability", gear_catchability(fit), source=SOURCE)
