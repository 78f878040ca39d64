"""The seasons' notes, as lines for the screen and the report."""

import pandas as pd

from sealamprey.adults.traps import statuses

MOST_LINES = 10


def season_cautions(runs: pd.DataFrame, names: dict[tuple[str, str], str]) -> list[str]:
    """The latest year's notes, then the gravest of the others, and how many more there are."""
    noted = runs[runs["note"] != ""]
    noted = noted.assign(
        old=noted["year"] < runs["year"].max(), slight=noted["status"] != statuses.DOUBTFUL_WEEK
    ).sort_values(["old", "slight", "year"], ascending=[True, True, False], kind="stable")
    several_lakes = runs["lake"].nunique() > 1
    lines = [
        f"{f'{row.lake}, ' * several_lakes}{names.get((row.lake, row.stream), row.stream)} "
        f"{row.year}: {row.note}"
        for row in noted.itertuples()
    ]
    if len(lines) <= MOST_LINES + 1:
        return lines
    more = f"{len(lines) - MOST_LINES} more seasons have a note in the table stream_runs."
    return [*lines[:MOST_LINES], more]
