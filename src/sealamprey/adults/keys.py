"""The columns that name a stream, and one of its trapping seasons."""

STREAM = ["lake", "stream"]
SEASON = [*STREAM, "year"]
