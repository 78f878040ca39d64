"""The briefing: the latest year, for a reader who decides."""
