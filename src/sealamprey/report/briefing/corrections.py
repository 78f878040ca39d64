"""The corrections that were made to a study's data, in a reader's words."""

from sealamprey.headlines import words
from sealamprey.inputs.options import Correction
from sealamprey.report.study import ReportedStudy

MOST_NAMED = 6
_OF_TABLES = {
    "stream_estimates": "Stream runs",
    "index_history": "The published index",
    "river_history": "The published river totals",
    "trout_marks": "Marks on trout",
}
_OF_COLUMNS = {"cv_percent": "CV in percent", "area_ha": "area in hectares", "caught": "catch"}
_OF_COLUMNS |= {"marked": "number marked", "recaptured": "number recaptured"}


def corrections(study: ReportedStudy) -> list[str]:
    """A review of a warning changes nothing, and is left to the report."""
    return [_correction(made, rows, study) for made, rows in study.corrections if not made.reviewed]


def _correction(correction: Correction, count: int, study: ReportedStudy) -> str:
    def column(name: str) -> str:
        return _OF_COLUMNS.get(name, name.replace("_", " "))

    def condition(name: str, values: list[str]) -> str:
        if name == "stream":
            return words.listed(map(study.name_of, values), MOST_NAMED)
        return f"{column(name)} " * (name not in ("year", "lake")) + words.listed(
            values, MOST_NAMED
        )

    table = _OF_TABLES.get(correction.table, correction.table.replace("_", " ").capitalize())
    rows = [table, *(condition(*pair) for pair in correction.where.items())]
    changes = [
        f"the {column(name)} was set to {v or 'nothing'}" for name, v in correction.set.items()
    ]
    done = "left out" if correction.exclude else words.listed(changes)
    done += f", in each of {count:,} records" * bool(correction.set and count > 1)
    return f"{', '.join(rows)}: {done}. Reason: {correction.reason.rstrip('.')}."
