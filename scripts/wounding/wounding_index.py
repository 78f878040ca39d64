from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding.rates import as_index

SOURCE = "Young (2005), chapter 5"


def main(step: Step) -> None:
    settings = step.section("wounding_index")
    lakes = step.table("streams")["lake"].unique().tolist()
    if len(lakes) > 1 and settings["lake"] not in lakes:
        raise InputFault(f"{step.study}: set wounding_index.lake to one of {', '.join(lakes)}.")
    lake = settings["lake"] if len(lakes) > 1 else "".join(lakes)
    rates = step.table("wound_rates")
    index = as_index(rates, settings["group"], lake, settings["years_to_spawning"])
    title = "Wounding as an index of abundance"
    step.save_table(declared.WOUNDING_RATES, index, title=title, source=SOURCE)
