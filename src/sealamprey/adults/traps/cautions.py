"""The seasons' notes, as lines for the screen and the report."""

import pandas as pd

from sealamprey.adults.traps import statuses

MOST_LINES = 8
#: An earlier season's fill gets no line of its own unless it adds this share to the catch.
SLIGHT_FILL = 0.05


def season_cautions(runs: pd.DataFrame, names: dict[tuple[str, str], str]) -> list[str]:
    """The latest year's notes, the weighty ones of earlier years, and how many more there are."""
    noted = runs[runs["note"] != ""].sort_values("year", ascending=False, kind="stable")
    slight = (noted["status"].isin([statuses.WEEKS_FILLED, "no_marks"])) & (
        noted["cut_short"] == ""
    )
    slight &= noted["filled_catch"] < (1 + SLIGHT_FILL) * noted["catch"].astype(float)
    if len(noted) > MOST_LINES:
        shown = noted[(noted["year"] == runs["year"].max()) | ~slight][:MOST_LINES]
    else:
        shown = noted
    several_lakes = runs["lake"].nunique() > 1
    lines = [
        f"{f'{row.lake}, ' * several_lakes}{names.get((row.lake, row.stream), row.stream)} "
        f"{row.year}: {row.note}"
        for row in shown.itertuples()
    ]
    if more := len(noted) - len(shown):
        lines.append(
            f"The column `note` of stream_runs has such notes on {more} more of the seasons."
        )
    return lines
