import pandas as pd
import pytest


def _events(*tracks, year=2012):
    """A track lists sites, each for an hour and a day apart, or as (site, hours after the last)."""
    rows = []
    for number, track in enumerate(tracks):
        time = pd.Timestamp(year, 5, 1)
        for event, visit in enumerate(track.split() if isinstance(track, str) else track, start=1):
            site, gap, stay = (visit, 24, 1) if isinstance(visit, str) else (*visit, 0.01)
            first = time + pd.Timedelta(hours=gap)
            time = first + pd.Timedelta(hours=stay)
            rows.append((f"{year}-{number}", event, site, str(first), str(time)))
    return pd.DataFrame(rows, columns=["animal_id", "event", "site", "first", "last"])


@pytest.fixture
def events():
    """Makes the checked table of detections from tracks that are written out."""
    return _events
