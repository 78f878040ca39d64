import pandas as pd

from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.steps.step import Step
from sealamprey.results import wounding as declared
from sealamprey.wounding import marking, rates

SOURCE = "Young (2005), chapter 5"


def main(step: Step) -> None:
    method = step.settings["wounding_index.marking_method"]
    needed, table = ("marking_rates", "trout_marks") if method else ("wound_rates", "wounds")
    if (found := step.optional_table(needed)) is None:
        raise InputFault(f"{step.study}: the setting wounding_index needs the table {table}.")
    index = marking.as_index(found, method) if method else _of_group(step, found)
    title = "Wounding as an index of abundance"
    step.save_table(declared.WOUNDING_RATES, index, title=title, source=SOURCE)


def _of_group(step: Step, wound_rates: pd.DataFrame) -> pd.DataFrame:
    settings = step.section("wounding_index")
    lakes = step.table("streams")["lake"].unique().tolist()
    if len(lakes) > 1 and settings["lake"] not in lakes:
        raise InputFault(f"{step.study}: set wounding_index.lake to one of {', '.join(lakes)}.")
    lake = settings["lake"] if len(lakes) > 1 else "".join(lakes)
    return rates.as_index(wound_rates, settings["group"], lake, settings["years_to_spawning"])
