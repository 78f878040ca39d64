"""Trapping seasons whose counts are their expected values, so that the right run is known."""

import numpy as np

from sealamprey.adults.traps.mark_recapture import Season
from sealamprey.adults.traps.season.records import TrapSeason

#: A bell-shaped run of 20,000, of which a trap takes a tenth.
RUN = np.array([400, 950, 1900, 3000, 3750, 3750, 3000, 1900, 950, 400])


def season_of(efficiency=0.1, survival=1.0, effort=1.0, marked=400, run=RUN):
    """Counts without chance: marks from a hatchery pass the trap in the week of their release."""
    effort, marked = (np.full(len(run), value, float) for value in (effort, marked))
    recaptured = np.round(marked * survival * efficiency * effort)
    caught = np.round(run * efficiency * effort) + recaptured
    return TrapSeason.of(Season(caught, marked, np.diag(recaptured)), effort)


def in_weeks(weeks, value, otherwise=1.0):
    return np.where(np.isin(np.arange(len(RUN)) + 1, weeks), value, otherwise)
