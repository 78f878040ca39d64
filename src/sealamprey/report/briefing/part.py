"""What one decision adds to the briefing."""

import io
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from sealamprey.report.blocks import Block, Picture, paragraph
from sealamprey.report.study import ReportedStudy
from sealamprey.results.headlines import HEADLINES

if TYPE_CHECKING:  # Putting the chapters together needs no matplotlib.
    from sealamprey.figures.plot import Plot

RECOMPUTED_YEARS = (
    "The Commission's earlier years are computed afresh, and may differ from those published."
)


@dataclass
class Part:
    #: For the first page.
    answers: list[Block] = field(default_factory=list)
    #: For the first page too, if it has no figure yet.
    overview: Picture | None = None
    details: list[Block] = field(default_factory=list)
    #: The latest year of each kind of data that it tells of.
    years: dict[str, int] = field(default_factory=dict)


def headlines_of(study: ReportedStudy, *quantities: str) -> pd.DataFrame:
    rows = study[HEADLINES.name]
    return rows[rows["quantity"].isin(quantities)]


def picture(study: ReportedStudy, plot: "Plot") -> Picture:
    """Its caption takes the place of its title."""
    plot.without_title("Simulated data" * study.simulated)
    plot.save(png := io.BytesIO(), "png", dpi=170)
    return Picture(png.getvalue(), plot.caption, plot.description)


def basis(*sentences: str) -> list[Block]:
    said = list(dict.fromkeys(filter(None, sentences)))
    return [paragraph(*said, lead="What this rests on.", style="basis")] if said else []
