"""A column that is not read, but shows that the rows are of several species."""

import re
from collections import Counter

from sealamprey.inputs.parsing.cells import is_missing
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.proposals import yaml_line
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import fold_header, fold_name

_SPECIES = re.compile(
    r"(fish|lamprey)?(species|spp?|spc|taxon|espèce)(name|code|cd|id|no|num|number|abbrev)?"
    r"|(species)?(common|scientific|sci|latin)name[ef]?"
)
_NO_SPECIES = re.compile(r"no(ne|t)?\b|unknown|-+$", re.I)
_SEA_LAMPREY = re.compile(r"sea ?lamp|petromyzon|^(sl|sel|slmp)$", re.I)
#: Their own column of species is read, and a lift has none.
_OF_TROUT = ("trout_lifts", "trout_marks")


def species_positions(header: Header) -> list[int]:
    return [at for at in header.spare if _SPECIES.fullmatch(fold_header(header.cells[at]))]


def check_species(rows: Rows, header: Header, source: Source) -> None:
    """To count several together, the user lists them under `where`.

    Detections get only a warning, since `tagged_fish` may say which fish are meant.
    """
    named = species_positions(header)
    if not named or {at for each in header.filters for at in each}.intersection(named):
        return
    kept = set(rows["_row"][rows.kept])
    body = [cells for number, cells in header.body() if number in kept]
    for at in named:
        counts = Counter(row[at] for row in body if at < len(row))
        cells = Counter({shown(cell): n for cell, n in counts.items() if not is_missing(cell)})
        cells = Counter({name: n for name, n in cells.items() if not _NO_SPECIES.match(name)})
        if len(set(map(fold_name, cells))) < 2 or rows.table.name in _OF_TROUT:
            continue
        names, text = [name for name, _ in cells.most_common(5)], shown(header.cells[at])
        wanted = next(filter(_SEA_LAMPREY.search, cells), names[0])
        rows.report_file(
            "warning" if rows.table.name == "detections" else "error",
            source,
            f"the file has several species ({', '.join(names)}), which would count together",
            row=header.row,
            column=text,
            remedy="Say which to keep, with a line like this in the file's entry in config.yaml: "
            + yaml_line("where", {text: wanted}),
        )
        return
