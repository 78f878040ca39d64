"""The page of result tables and statuses, from their declarations."""

import re

from sealamprey.doubts.statuses.catalog import STATUSES, USE
from sealamprey.reference.markdown import code, generated_from, row
from sealamprey.results.catalog import PARTS, CatalogPart
from sealamprey.results.declaration import Column, Result, estimate

_INTRODUCTION = """\
Each table is a file `results/<study>/tables/<name>.csv`. Its keys identify a row. The report
shows the main results, and links to the rest.

A table of estimates has its keys, then `estimate, se, lower, upper, status, reasons, use`, then
other columns. `se` is the standard error, and `lower` and `upper` are the 95% interval. The other
three say [whether to use the number, and why](#statuses). These are listed below only where a table
needs a note on them. An estimate that cannot be made keeps its row, with an empty value and a
status that says why.

Where a table has a `method`, `published` is the paper's and `commission` the Great Lakes Fishery
Commission's. `recommended` stands beside one that is biased, or whose intervals are too narrow.

`lake` is empty where the inputs give none. A simulated study's tables end in the column
`simulated`."""
_DOUBT = """\
| Column | Holds |
| --- | --- |
| `use` | `yes`: the interval allows for all that is known. `with_care`: the number says little, \
or may be further off. `no`: it is missing, or known to be far off |
| `reasons` | Every status that applies, gravest first, with spaces between |
| `status` | The gravest of them, or `ok` |

A number has the doubts of all that it rests on. A sum, a mean or a trend takes a part's doubt where
that could move it by 5% (the column `in_doubt`), and a fit takes every doubt of its data. Nothing
`recommended` is built on an estimate whose `use` is `no`. The Commission's and the papers' methods
keep their own rules, and inherit the doubt.

The gravest statuses come first here. A row without an estimate says `no`, whatever its status."""
_AFTER_AN_ESTIMATE = [column.name for column in estimate("")[1:]]


def results_page() -> str:
    lines = ["# Result tables", "", generated_from("src/sealamprey/results/"), "", _INTRODUCTION]
    lines += ["", row("Subject", "Tables"), row("---", "---")]
    for part in PARTS:
        links = (f"[`{result.name}`](#{result.name})" for result in part.results)
        lines.append(row(part.title, ", ".join(links)))
    for part in PARTS:
        lines += _part(part)
    lines += ["", "## Statuses", "", _DOUBT, ""]
    lines += [row("Status", "Use", "Meaning", "What to do"), row(*["---"] * 4)]
    lines += [row(f"`{n}`", f"`{USE[n]}`", s.meaning, s.advice) for n, s in STATUSES.items()]
    return "\n".join(lines) + "\n"


def _part(part: CatalogPart) -> list[str]:
    lines = ["", f"## {part.title}", "", f"[Methods]({part.methods_page}). {part.note}".rstrip()]
    for result in part.results:
        lines += ["", f"### `{result.name}`", "", *_result(result)]
    return lines


def _result(result: Result) -> list[str]:
    """A column whose name says all is only named."""
    understood = _AFTER_AN_ESTIMATE if "estimate" in result.columns else ["reasons", "use"]
    columns = [c for c in result.columns.values() if c.name not in understood or c.about]
    meanings = {f"{c.name}{'…' * c.prefix}": _meaning(c) for c in columns}
    plain = [name for name, own in meanings.items() if not own and name not in result.key_names]
    said = f"{result.about}.{' A main result.' * bool(result.main)}"
    for lead, names in (("Keys", result.key_names), ("Also", plain)):
        said += f" {lead}: {code(names, ', ')}." * bool(names)
    explained = [f"- `{name}`: {own}" for name, own in meanings.items() if own]
    return [said, "", *explained] if explained else [said]


def _meaning(column: Column) -> str:
    words = set(re.findall(r"\w+", column.label.lower()))
    is_named = words <= {*column.name.split("_"), "the", "of", "its"}
    label = "" if is_named and not column.unit else column.label
    label += f" ({column.unit})" * bool(column.unit)
    return ". ".join(filter(None, [label, column.about, "Only in some studies" * column.optional]))
